"""The guard of a folder, against what the system itself makes of each name."""

import os
import random
import sys
from pathlib import Path

import pytest

import lifedsl
from lifedsl.base.confinement import path_under
from lifedsl.base.limits import DEFAULT_LIMITS
from lifedsl.web.folder import Folder

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="makes links")

PARTS = ["a", "b", "loop", "x.life", "y.life", "..", "..", ".", "work", "outside"]
INSIDE, OUTSIDE = "2o$2o!\n", "3o!\n"


def random_name(chance):
    return "/".join([*chance.choices(PARTS, k=chance.randint(0, 3)), chance.choice(PARTS)])


def random_tree(top, chance):
    """Folders, files, and links that lead in, out, nowhere and round."""
    folders = [top / "work", top / "outside"]
    for folder in folders:
        folder.mkdir()
        (folder / "loop").symlink_to("loop")
        for name in ("a", "b", "x.life", "y.life"):
            path, kind = folder / name, chance.random()
            if kind < 0.3 and name.endswith(".life"):
                path.write_text(INSIDE if path.is_relative_to(top / "work") else OUTSIDE)
            elif kind < 0.3 and len(folders) < 6:
                folders.append(path)
            elif kind < 0.9:
                side = chance.choice([top / "work", top / "outside"])
                path.symlink_to(chance.choice([random_name(chance), side, side / chance.choice(PARTS)]))


def files_in(folder):
    paths = (Path(place, name) for place, _, names in os.walk(folder) for name in names)
    return {path: path.read_text() for path in paths if not path.is_symlink()}


def unless_refused(action, *arguments, **keywords):
    try:
        return action(*arguments, **keywords)
    except lifedsl.InputError:
        return None


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_no_name_reads_or_writes_outside_and_none_inside_is_refused(seed, tmp_path):
    chance, top = random.Random(seed), tmp_path / "1" / "2"
    top.mkdir(parents=True)
    random_tree(top, chance)
    root, folder = top / "work", Folder(top / "work", DEFAULT_LIMITS)
    outside = {path: text for path, text in files_in(tmp_path).items() if not path.is_relative_to(root)}
    assert all(unless_refused(folder.spec_path, name) for name in folder.names())
    for _ in range(60):
        name = f"{chance.choice(['', 'loop/../', 'nowhere/../'])}{random_name(chance)}{chance.choice(['', '/x.life'])}"
        opened = unless_refused(folder.read, name)
        assert opened is None or opened[0] == INSIDE, name
        spec = unless_refused(lifedsl.parse, f'board 3x3\nhint file "{name}"', confined_to=root)
        is_inside = os.path.isfile(root / name) and (root / name).read_text() == INSIDE
        assert (spec is not None) == is_inside, name
        unless_refused(folder.write, name, INSIDE, opened and opened[1])
    assert {path: text for path, text in files_in(tmp_path).items() if not path.is_relative_to(root)} == outside


def test_a_loop_does_not_hide_a_link_that_leads_out(tmp_path):
    (root := tmp_path / "work").mkdir()
    (tmp_path / "outside").mkdir()
    (tmp_path / "outside" / "x.life").write_text(OUTSIDE)
    (root / "loop").symlink_to("loop")
    (root / "linkdir").symlink_to("../outside")
    with pytest.raises(lifedsl.InputError, match="a link is broken or loops"):
        path_under(root, root, "loop/../linkdir/x.life")
    assert path_under(root, root, "linkdir/../work/new.life") == root.resolve() / "new.life"


def test_a_link_in_the_place_of_the_draft_is_not_written_through(tmp_path):
    (root := tmp_path / "work").mkdir()
    (root / f".x.life.{os.getpid()}.part").symlink_to(tmp_path / "victim")
    Folder(root, DEFAULT_LIMITS).write("x.life", INSIDE, None)
    assert (root / "x.life").read_text() == INSIDE and not (tmp_path / "victim").exists()
