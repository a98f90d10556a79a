"""Jobs, tasks and events as bytes, for another process."""

from __future__ import annotations

import io
import pickle
from types import FunctionType
from typing import Any

_IMPORTABLE = ("lifedsl", "builtins", "copyreg")


class _ForeignCode(Exception):
    pass


class _OwnCodePickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, FunctionType | type) and str(value.__module__).partition(".")[0] not in _IMPORTABLE:
            raise _ForeignCode
        return NotImplemented


def packed(value: object) -> bytes:
    """cloudpickle carries an encoding that a plugin, a script or a notebook defined. Only then is it loaded."""
    file = io.BytesIO()
    try:
        _OwnCodePickler(file, pickle.HIGHEST_PROTOCOL).dump(value)
    except (_ForeignCode, pickle.PicklingError, AttributeError):  # the last two for a function without a global name
        import cloudpickle

        data: bytes = cloudpickle.dumps(value)
        return data
    return file.getvalue()
