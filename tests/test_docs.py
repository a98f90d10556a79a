"""Each page of the manual is followed from top to bottom, in an empty folder.

A block marked `file=NAME` is saved. A `life` block is checked, and tested if it has an `expect` line. A `python`
block with no name is run. In a `console` block each `$` line is run, and its output must match the lines after it,
where `…` stands for anything and `[exit N]` gives the status. The other blocks set things up.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, answer_of

import lifedsl
from lifedsl.lsp.vocabulary import BUILT_INS, KEYWORDS, STATEMENTS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FROM_LLS = (ROOT / "docs" / "from-lls.md").read_text(encoding="utf-8")


def without_times(text):
    """Times vary, and so does the winner of a race."""
    return re.sub(r"\(compile [\d.]+ s, .*\)", "(TIMES)", text)


def follow_transcript(transcript):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("COLUMNS", None)
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.M):
        shown, _, status = shown.partition("[exit ")
        ran = subprocess.run(f"{{ {command}; }} 2>&1", shell=True, env=environment, capture_output=True, text=True)
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^…\n|…", without_times(shown))))
        assert re.fullmatch(pattern, without_times(ran.stdout), re.S), f"{command}\n{ran.stdout}"
        assert ran.returncode == int(status.rstrip("]\n") or 0), command


@pytest.mark.skipif(sys.platform == "win32", reason="the transcripts are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_page(cli, page):
    text = page.read_text(encoding="utf-8")
    for kind, name, body in re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", text, re.M | re.S):
        assert kind in ("life", "python", "console", "text", "sh", "lua", "elisp", "toml")
        if name:
            Path(name).write_text(body, encoding="utf-8")
        elif kind == "life":
            ran = cli("test" if "\nexpect" in body else "check", "-", stdin=body)
            assert (ran.status, ran.err) == (0, ""), body
        elif kind == "python":
            subprocess.run([sys.executable, "-c", body], check=True)
        elif kind == "console":
            follow_transcript(body)
    for command in re.findall(r"`lifedsl (\w+ grid\.life[^`]*|--version)`", text):
        assert cli(*shlex.split(command)).status == 0, command


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], anchor


@pytest.mark.parametrize(("flags", "lines", "count"), re.findall(r"^\| `(-b.*?)` \| (.*) \| (\d+) \|$", FROM_LLS, re.M))
@pytest.mark.slow
def test_each_lls_flag_has_the_count_that_lls_gives(flags, lines, count):
    spec = lines.replace("`", "").replace("<br>", "\n").replace("\\|", "|")
    assert answer_of(spec, find="all")[1] == int(count)


def test_the_reference_has_an_example_of_each_form():
    text = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    examples = set(re.findall(r"\w+", "".join(re.findall(r"^```life.*?^```", text, re.M | re.S))))
    assert {*STATEMENTS, *BUILT_INS, *KEYWORDS} - examples == {"circuit"}  # which has its own section elsewhere


def test_the_limits_and_the_public_names_are_documented():
    limits = (ROOT / "docs" / "limits.md").read_text()
    for name, value in lifedsl.Limits()._asdict().items():
        assert re.search(rf"\| {value:,}\b.*\| `{name}` \|", limits)
    api = "".join((ROOT / "docs" / page).read_text() for page in ("api.md", "plugins.md"))
    assert [name for name in lifedsl.__all__ if f"`{name}" not in api] == ["__version__"]
