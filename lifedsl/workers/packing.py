"""Jobs, tasks and events as bytes, for another process."""

from __future__ import annotations

import io
import marshal
import pickle
from types import CodeType, FunctionType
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
        file = io.BytesIO()
        _foreign_code_pickler()(file).dump(value)
    return file.getvalue()


def _foreign_code_pickler() -> Any:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> Any:
            """cloudpickle drops the name of the file that code came from, which an error in it should give."""
            if isinstance(value, CodeType):
                return marshal.loads, (marshal.dumps(value),)
            return super().reducer_override(value)

    return Pickler
