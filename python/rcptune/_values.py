"""Takes NumPy's and pandas' values as the plain ones, without importing either."""

from __future__ import annotations

import math
import numbers
import os
from typing import Any, Iterable, Mapping

from ._pipe import Error


def plain(value: Any) -> Any:
    """Return a NumPy scalar as Python's own, and anything else as it is."""
    is_scalar = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return value.item() if is_scalar else value


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def listed(values: Iterable[Any], what: str) -> list[Any]:
    """Return a collection's items. Text would give its letters, and a data frame its headings."""
    if isinstance(values, (str, bytes, os.PathLike)):
        raise Error(f"{what} must be a list, and not the text {values!r}; for one item write [{values!r}]")
    if is_frame(values):
        raise Error(f"{what} must be a list, and not a data frame; give one of its columns, or a list of its rows")
    try:
        return list(values)
    except TypeError:
        raise Error(f"{what} must be a list, and not {values!r}") from None


def as_dict(value: Any, what: str) -> dict[Any, Any]:
    """Take a mapping, a series, or a data frame's rows by their index."""
    if is_frame(value):
        value = {name: row for name, row in value.iterrows()}
    if not isinstance(value, Mapping) and not hasattr(value, "items"):
        raise Error(f"{what} must be a dict, and not a {type(value).__name__}")
    return {plain(key): plain(item) for key, item in value.items()}


def number(value: Any, what: str) -> float:
    """Return NaN for a missing value."""
    if value is None or str(value) == "<NA>":
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise Error(f"{what} must be a number, and not {value!r}") from None


def count(value: Any, what: str) -> int:
    if not isinstance(plain(value), numbers.Real) or not float(value).is_integer() or value < 1:
        raise Error(f"{what} must be a whole number from 1, and not {value!r}")
    return int(value)
