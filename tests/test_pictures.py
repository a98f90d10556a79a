import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageColor, ImageSequence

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
        assert [bars_in(frame) for frame in ImageSequence.Iterator(animation)] == [[True], [False], [True]]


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
        ["gen 1, pop 3", False, True],
        "x = 3, y = 3, rule = B3/S23\n$3o!",
        spec,
        True,
    ]
