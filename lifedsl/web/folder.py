"""The only files that the workbench reads and writes: the specs under one folder."""

from __future__ import annotations

import hashlib
import os
import stat
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lifedsl.base.confinement import path_under
from lifedsl.base.errors import InputError, quoted
from lifedsl.base.limits import Limits
from lifedsl.base.reading import decode_source, read_source
from lifedsl.base.writing import write_whole

_ENDING = ".life"
_MOST_FOLDERS, _MOST_LISTED = 2000, 500


class ChangedOnDisk(InputError):
    """A refusal to save over a file that has changed, with the `version` and `text` that are on disk now."""

    def __init__(self, name: str, version: str | None, text: str) -> None:
        super().__init__(f"{name} has changed on disk")
        self.version, self.text = version, text


class Folder:
    """The folder whose specs the workbench may open and save. A file's version is the SHA-256 of the file's bytes."""

    def __init__(self, path: Path, limits: Limits) -> None:
        """Work in the folder `path`, or in the parent folder if `path` is a spec, which need not exist yet."""
        self.limits = limits
        is_folder = os.path.isdir(path)
        self.root = (path if is_folder else path.parent).resolve()
        if not is_folder and (path.suffix.lower() != _ENDING or not os.path.isdir(self.root)):
            raise InputError(f"{path} is no folder, and no {_ENDING} file in one")
        self.first = None if is_folder else path.name  # the spec that the page opens at the start
        if self.first:
            self.spec_path(self.first)

    def names(self) -> list[str]:
        """Return the relative paths of the specs that can be opened, up to a limit, skipping hidden subfolders."""
        names = []
        for folder, subfolders, files in islice(os.walk(self.root), _MOST_FOLDERS):
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            specs = (Path(folder, name) for name in sorted(files) if name.lower().endswith(_ENDING))
            names += [path.relative_to(self.root).as_posix() for path in specs]
        return list(islice(filter(self._can_open, names), _MOST_LISTED))

    def _can_open(self, name: str) -> bool:
        try:
            self.spec_path(name)
        except InputError:
            return False
        return True

    def spec_path(self, name: str) -> Path:
        """Return the real path of a spec, which need not exist yet, from a name relative to the folder.

        Refuse a name that leads out of the folder, or to anything but an ordinary `.life` file.
        """
        path = path_under(self.root, self.root, name)
        if {Path(name).suffix.lower(), path.suffix.lower()} != {_ENDING}:
            raise InputError(f"the workbench opens and saves only {_ENDING} files, and {quoted(name)} is not one")
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{quoted(name)} is not an ordinary file")
        return path

    def read(self, name: str) -> tuple[str, str | None]:
        """Return the text of a spec and the file's version.

        The version is read before the text, so that a change between the two reads is noticed on saving.
        """
        path = self.spec_path(name)
        version = _version_of(path)
        return read_source(path, self.limits).typed, version

    def write(self, name: str, text: str, version: str | None) -> str | None:
        """Save the text as UTF-8 and return the file's new version. A file with Windows line ends keeps them.

        Raise `ChangedOnDisk` if the file exists with other contents and is not at `version`. A `version` of None means
        that the file should not exist yet. Also refuse a read-only file, and a text that could not be opened again.
        """
        path = self.spec_path(name)
        data = text.encode(errors="replace")
        if _has_windows_line_ends(path):
            data = data.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
        decode_source(name, data, self.limits)  # what could not be opened again is not saved
        if (on_disk := _version_of(path)) == hashlib.sha256(data).hexdigest():
            return on_disk
        if on_disk and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
            raise InputError(f"{name} is read-only", hint="save it under another name")
        if on_disk not in (None, version):
            try:
                theirs = read_source(path, self.limits).typed
            except InputError as error:
                theirs = f"({error.message})"
            raise ChangedOnDisk(name, on_disk, theirs)
        write_whole(path, [data])
        return _version_of(path)


def _has_windows_line_ends(path: Path) -> bool:
    """Return whether the file exists and its first line ends in CR LF."""
    with suppress(OSError), path.open("rb") as file:
        return file.readline(1 << 20).endswith(b"\r\n")
    return False


def _version_of(path: Path) -> str | None:
    """Return the SHA-256 of a file's bytes in hexadecimal, or None if there is no such file."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while chunk := file.read(1 << 20):
                digest.update(chunk)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot read {path.name}: {error.strerror}") from None
    return digest.hexdigest()
