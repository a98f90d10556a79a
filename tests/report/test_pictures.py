import html
import json
import os
import random
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageColor, ImageSequence
from random_specs import EDGES

import lifedsl
from lifedsl.report.sheet import ALIVE

BLINKER = 'board 3x3\nperiod 2\nrequire gen(0) == rle "$3o!"\n'
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


def bars_in(image):
    """For each panel from the left, whether its live pixels make a bar that is wider than tall."""
    pixels = image.convert("RGB").load()
    live = [(x, y) for x in range(image.width) for y in range(image.height) if pixels[x, y] == ImageColor.getrgb(ALIVE)]
    panels = [[]]
    for x, y in live:
        if panels[-1] and x > panels[-1][-1][0] + 5:
            panels.append([])
        panels[-1].append((x, y))
    return [len({x for x, _ in panel}) > len({y for _, y in panel}) for panel in panels]


def test_png_and_gif(cli, tmp_path):
    for name in ("out.png", "out.GIF"):
        assert cli("run", "-", "-o", name, stdin=BLINKER).status == 0
    with Image.open(tmp_path / "out.png") as sheet, Image.open(tmp_path / "out.GIF") as animation:
        assert bars_in(sheet) == [True, False, True]
        assert [bars_in(frame) for frame in ImageSequence.Iterator(animation)] == [[True], [False]]


def test_svg(cli, tmp_path):
    cli("run", "-", "-o", "out.svg", stdin=BLINKER)
    svg = ElementTree.parse(tmp_path / "out.svg").getroot()
    assert [text.text for text in svg.findall("{*}text")] == [f"gen {t}, pop 3" for t in range(3)]
    squares = [
        re.findall(r"M(\d+) (\d+)", path.get("d")) for path in svg.findall("{*}path") if path.get("fill") == ALIVE
    ]
    assert [(len({x for x, _ in found}), len({y for _, y in found})) for found in squares] == [(3, 1), (1, 3), (3, 1)]


def test_text_files(cli, tmp_path):
    for name in ("out.cells", "out.rle", "out.json", "out.txt"):
        ran = cli("run", "-", "--find", "all", "-o", name, stdin="board 3x3\nperiod 2")
        assert ("holds only 1 of the 2" in ran.err) == (name == "out.cells")
    assert (tmp_path / "out.cells").read_text().split("\n")[1:4] in (["...", "OOO", "..."], [".O."] * 3)
    assert sorted((tmp_path / "out.rle").read_text().splitlines()[1::2]) == ["$3o!", "bo$bo$bo!"]
    assert json.loads((tmp_path / "out.json").read_text())["count"] == 2
    assert (tmp_path / "out.txt").read_text() == ran.out


def test_a_live_background_is_drawn_around_a_growing_pattern(cli):
    # Life with its states swapped: a lone dead cell comes alive, like all around it.
    spec = "rule B0123478/S01234678\nboard 1x1 growing\nrequire gen(0) == empty"
    assert [row.split() for row in cli("run", "-", stdin=spec).out.split("\n")[2:5]] == [
        ["ooo", "ooo"],
        ["o.o", "ooo"],
        ["ooo", "ooo"],
    ]


def test_the_page_shows_the_parameters_that_were_used_and_the_conflict(cli, tmp_path):
    spec = "param n = 9\nboard n x n\nperiod 2\nrequire true"
    cli("run", "-", "-D", "n=2", "--explain", "-o", "out.html", stdin=spec)
    page = (tmp_path / "out.html").read_text()
    assert "param n = 2" in page and "n = 9" not in page
    assert re.search(r"This line cannot hold.*\n +3 \| period 2<", page)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such file names")
def test_a_file_name_in_latin_1(cli, tmp_path):
    name = os.fsdecode("größe.life".encode("latin-1"))
    (tmp_path / name).write_text(BLINKER)
    assert cli("run", name, "-o", "out.html").status == 0
    assert "<title>größe.life</title>" in (tmp_path / "out.html").read_text(encoding="utf-8")


RULES = ["B3/S23", "B0123478/S01234678", "B02/S3", "B2-a3ijk/S1e24-qz", "B03a/S28"]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("edge", [*EDGES, *(f'{edge}\nbackground rle "o$b!"' for edge in ("plane", "walled"))])
@pytest.mark.slow
def test_what_is_written_reads_back_as_the_same_solution(tmp_path, edge, rule):
    chance = random.Random(edge + rule)
    rule = RULES[0] if "background" in edge else rule
    world = f"rule {rule}\nboard 4x4 {edge}\ntime 0..2\n"
    cell = f"alive({chance.randrange(4)}, {chance.randrange(4)}, 0)"
    result = lifedsl.parse(f"{world}require {cell} or gen(0) == empty").solve(jobs=1, seed=chance.randrange(99), find=2)
    for solution in result.solutions[::-1]:
        result.solutions = [solution]
        for name in ("out.rle", "out.cells"):
            result.save(tmp_path / name)
            again = lifedsl.parse(f'{world}require gen(0) == file "{tmp_path / name}"')
            known = 1 if edge == "open" else 3  # what lies around an open window is free again
            assert again.solve(jobs=1).solutions[0].generations[:known] == solution.generations[:known]
            assert again.warnings == lifedsl.parse(world).warnings
        as_text = solution.as_json()
        assert [set(map(tuple, cells)) for cells in as_text["generations"]] == list(solution.generations)
    assert result.count > 0


def test_a_spaceship_under_b0_and_s8_reads_back(cli):
    spec = "rule B0123478/S01234678\nboard 4x4\nperiod 4 shift (1, 1)\n"
    assert cli("run", "-", "-o", "ship.rle", stdin=spec).status == 0
    assert cli("run", "-", "--count", stdin=spec + 'require gen(0) == file "ship.rle"').out == "1\n"


DRIVER = """<script>
(async () => {
  const part = selector => document.querySelector(selector), log = [];
  const note = () => {
    const canvas = part("canvas"), size = (canvas.width - 1) / 3;
    const dark = (x, y) => canvas.getContext("2d").getImageData((x + .5) * size, (y + .5) * size, 1, 1).data[0] < 100;
    log.push([part(".generation").textContent, dark(0, 1), dark(1, 0)]);
  };
  const pause = time => new Promise(done => setTimeout(done, time));
  note();
  part(".step").click(); note();
  part(".back").click(); part(".back").click(); note();
  part(".play").click(); await pause(900); part(".play").click(); await pause(900); note();
  navigator.clipboard.writeText = async text => log.push(text);
  part(".copy").click(); await pause(10);
  log.push(part("#spec").textContent, window.attacked === undefined);
  document.body.innerHTML = "<output></output>";
  part("output").textContent = JSON.stringify(log);
})();
</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium")
@pytest.mark.slow
def test_the_page_works_in_a_browser(cli, tmp_path):
    spec = BLINKER + "# </pre></script><script>window.attacked = 1</script> & $title"
    cli("run", "spec.life", "-o", "out.html", spec=spec)
    page = (tmp_path / "out.html").read_text()
    assert not re.search(r"\b(src|href)=|https?:", page)
    (tmp_path / "out.html").write_text(page.replace("</body>", DRIVER + "</body>"))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync dump-dom virtual-time-budget=5000"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [CHROMIUM, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    dom = subprocess.run(
        [*command, (tmp_path / "out.html").as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    assert json.loads(html.unescape(re.search("<output>(.*)</output>", dom)[1])) == [
        ["gen 0, pop 3", True, False],
        ["gen 1, pop 3", False, True],
        ["gen 2, pop 3", True, False],
        ["gen 0, pop 3", True, False],
        "x = 3, y = 3, rule = B3/S23\n$3o!",
        spec,
        True,
    ]
