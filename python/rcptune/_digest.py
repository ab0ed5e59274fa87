"""Tells instances and functions apart, as far as their data and code can be seen.

That is never all, so the tuner also repeats some stored runs before it trusts them.
"""

from __future__ import annotations

import functools
import hashlib
import os
import types
from typing import Any, Mapping

from ._values import plain

# Objects nest without end if they refer to each other.
DEEPEST = 6


def digest(value: Any) -> str:
    """Hash what can be seen of a value: plain data, arrays, files, attributes and a function's own code."""
    return hashlib.sha256(_text(value, DEEPEST).encode(errors="replace")).hexdigest()[:16]


def _text(value: Any, depth: int, reads_files: bool = True) -> str:
    value = plain(value)
    if reads_files and isinstance(value, (str, os.PathLike)) and os.path.isfile(value):
        with open(value, "rb") as file:
            return hashlib.sha256(file.read()).hexdigest()
    if isinstance(value, (str, bytes, int, float, range, os.PathLike, type(None))):
        return repr(value)
    if depth == 0 or isinstance(value, (type, types.ModuleType)):
        return type(value).__name__
    if isinstance(value, (list, tuple)):
        return repr([_text(item, depth - 1, reads_files) for item in value])
    if isinstance(value, (set, frozenset)):
        return repr(sorted(_text(item, depth - 1, reads_files) for item in value))
    if isinstance(value, Mapping):
        return repr(sorted(_text(item, depth, reads_files) for item in value.items()))
    # A file that a function names may be its own log.
    is_code = isinstance(value, (types.FunctionType, functools.partial))
    return type(value).__name__ + _text(_parts(value), depth - 1, reads_files and not is_code)


def _parts(value: Any) -> Any:
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, types.MethodType):
        return value.__func__
    if isinstance(value, functools.partial):
        return value.func, value.args, value.keywords
    if isinstance(value, types.FunctionType):
        # Lists and the like that it closes over are often its own counters and logs, so only plain values count.
        outer = [cell.cell_contents for cell in value.__closure__ or ()]
        fixed = [item for item in outer if isinstance(item, (str, int, float, tuple))]
        return value.__code__, value.__defaults__, fixed
    if hasattr(value, "to_csv"):
        return hashlib.sha256(value.to_csv().encode(errors="replace")).hexdigest()
    if str(getattr(value, "dtype", "")) == "object":
        return value.tolist()  # its bytes are addresses
    if hasattr(value, "tobytes"):
        return hashlib.sha256(value.tobytes()).hexdigest()
    # Private attributes are often caches.
    return {name: item for name, item in getattr(value, "__dict__", {}).items() if not name.startswith("_")}
