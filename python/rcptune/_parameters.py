"""The parameters of a function, and their values as the tuner sees them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Mapping, Sequence, Union

from ._pipe import Error

# A parameter is active only where each Choice that is named has that value, or one from that list.
When = Union[Mapping[str, Any], None]


@dataclass(frozen=True)
class Real:
    """A number from low to high."""

    low: float
    high: float
    log: bool = False
    when: When = None


@dataclass(frozen=True)
class Integer:
    """A whole number from low to high, both included."""

    low: int
    high: int
    log: bool = False
    when: When = None


@dataclass(frozen=True)
class Choice:
    """One of some values. They may be any objects that have a name or a lasting repr."""

    values: Sequence[Any]
    when: When = None


Parameter = Union[Real, Integer, Choice]


def label(value: Any) -> str:
    """Return the text that stands for a choice in the study and the policy."""
    text = value if isinstance(value, str) else getattr(value, "__name__", repr(value))
    if " at 0x" in text:
        raise Error(f"the choice {text} has no lasting name; choose among names, and look it up in the function")
    return text


def describe(name: str, parameter: Parameter) -> dict[str, Any]:
    """Return a parameter as the tuner takes it."""
    if not isinstance(parameter, (Real, Integer, Choice)):
        raise Error(f"parameter {name} is {parameter!r}, and not a Real, an Integer or a Choice")
    when = {
        parent: [label(value) for value in (wanted if isinstance(wanted, list) else [wanted])]
        for parent, wanted in (parameter.when or {}).items()
    }
    if isinstance(parameter, Choice):
        return {"name": name, "when": when, "choices": [label(value) for value in parameter.values]}
    return {
        "name": name, "when": when, "low": float(parameter.low), "high": float(parameter.high),
        "log": bool(parameter.log), "integer": isinstance(parameter, Integer),
    }


def encode(parameters: Mapping[str, Parameter], params: Mapping[str, Any]) -> dict[str, Any]:
    """Return a configuration as the tuner takes it."""
    return {
        name: float(value) if isinstance(parameters.get(name), (Real, Integer)) else label(value)
        for name, value in params.items()
    }


def decode(parameters: Mapping[str, Parameter], params: Mapping[str, Any]) -> dict[str, Any]:
    """Return a configuration as the function takes it."""
    decoded: dict[str, Any] = {}
    for name, parameter in parameters.items():
        if name not in params:
            continue
        if isinstance(parameter, Choice):
            decoded[name] = next(value for value in parameter.values if label(value) == params[name])
        else:
            decoded[name] = int(params[name]) if isinstance(parameter, Integer) else float(params[name])
    return decoded
