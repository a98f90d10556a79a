"""What is installed on each system, and what works without Numba."""

import json
import os
import runpy
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from hatchling.metadata.core import load_toml
from helpers import ROOT
from packaging.requirements import Requirement

SHIP = "board 5 x any\nperiod 4 shift (0, -2)"


def compilers_for(system, machine, python, tag, monkeypatch):
    monkeypatch.setattr("packaging.tags.platform_tags", lambda: [tag])
    config = load_toml(str(ROOT / "pyproject.toml"))["tool"]["hatch"]["metadata"]["hooks"]["custom"]
    runpy.run_path(str(ROOT / "hatch_build.py"))["Dependencies"](str(ROOT), config).update(metadata := {})
    environment = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    wanted = map(Requirement, metadata["dependencies"])
    wanted = {each.name: each.specifier for each in wanted if not each.marker or each.marker.evaluate(environment)}
    assert "python-sat" in wanted
    return wanted.get("numba"), wanted.get("llvmlite")


@pytest.mark.parametrize(
    ("system", "machine", "python", "tag", "newest"),
    [
        ("linux", "x86_64", "3.14", "manylinux_2_28_x86_64", "any"),
        ("linux", "aarch64", "3.10", "manylinux_2_28_aarch64", "any"),
        ("win32", "AMD64", "3.12", "win_amd64", "any"),
        ("darwin", "arm64", "3.14", "macosx_14_0_arm64", "any"),
        ("darwin", "x86_64", "3.13", "macosx_13_0_x86_64", "0.62.1"),
        ("darwin", "x86_64", "3.14", "macosx_13_0_x86_64", None),
        ("linux", "x86_64", "3.12", "musllinux_1_2_x86_64", None),
        ("linux", "aarch64", "3.12", "musllinux_1_2_aarch64", None),
        ("linux", "ppc64le", "3.12", "manylinux_2_28_ppc64le", None),
    ],
)
def test_numba_is_asked_for_only_where_it_has_wheels(system, machine, python, tag, newest, monkeypatch):
    numba, llvmlite = compilers_for(system, machine, python, tag, monkeypatch)
    if newest is None:
        assert numba is None and llvmlite is None
    else:
        assert "0.62.1" in numba and "0.45.1" in llvmlite
        assert ("0.63.0" in numba) == ("0.46.0" in llvmlite) == (newest == "any")


@pytest.mark.skipif(sys.platform == "win32", reason="links the packages")
@pytest.mark.slow
def test_an_installation_without_numba_answers_and_says_what_is_missing(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    [site] = tmp_path.glob("lib/*/site-packages")
    for package in Path(sysconfig.get_path("purelib")).iterdir():
        if not package.name.startswith(("numba", "llvmlite")):
            (site / package.name).symlink_to(package)

    def run(*arguments):
        command = [tmp_path / "bin" / "python", "-m", "lifedsl", *arguments]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(command, input=SHIP, env=environment, capture_output=True, text=True)

    answer = json.loads(run("run", "-", "--format", "json").stdout)
    assert (answer["status"], answer["stats"]["engine"]) == ("sat", "sat")
    named = run("run", "-", "--engine", "rows")
    assert named.returncode == 2 and "Numba is not installed" in named.stderr
    assert "`rows`, `cells` and `reactions` are missing" in run("list").stdout
