"""The data folders, which lie inside an installed package and beside a checked-out one."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent

STANDARD_FOLDER = PACKAGE / "std"  # of `include "std/..."`


def data_folder(name: str) -> Path:
    installed = PACKAGE / name
    return installed if installed.is_dir() else PACKAGE.parent / name


def gallery() -> dict[str, str]:
    """The text of each example spec, by name."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(data_folder("specs").glob("*.life"))}
