"""Users' own encodings and counters."""

from __future__ import annotations

import runpy

from lifedsl.base.errors import InputError, unexpected
from lifedsl.encodings.interface import Encoding
from lifedsl.encodings.registry import ENCODINGS
from lifedsl.sat.counters import COUNTERS, Counter


def register_encoding(encoding: Encoding) -> None:
    ENCODINGS.register(encoding)


def register_counter(counter: Counter) -> None:
    COUNTERS.register(counter)


def load_plugin(path: str) -> None:
    """Run a Python file, which registers what it offers."""
    try:
        runpy.run_path(path)
    except OSError as error:
        raise InputError(f"cannot run the plugin {path}: {error.strerror}") from None
    except SyntaxError as error:
        raise InputError(f"the plugin {path} is not valid Python: {error}") from None
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the plugin {path} failed: {unexpected(error)}") from None
