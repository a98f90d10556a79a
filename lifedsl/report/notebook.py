"""A progress bar for Jupyter and its relatives."""

from __future__ import annotations

import sys
from html import escape
from typing import Any

from lifedsl.search.progress import Progress

_FIRST_SHOWN = 0.7


def in_notebook() -> bool:
    """A notebook has loaded IPython already, and its shell has a kernel, which a terminal's lacks."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class NotebookBar:
    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, progress: Progress) -> None:
        if progress.seconds < _FIRST_SHOWN:
            return
        value = "" if progress.share_done is None else f' value="{progress.share_done}"'
        content = {"text/html": f"<progress{value}></progress><pre>{escape(str(progress))}</pre>"}
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/html": ""}, raw=True)
