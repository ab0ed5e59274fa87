"""The parameters of a function, and their values as the tuner sees them."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass
from typing import Any, Mapping, Sequence, Union

from ._pipe import Error
from ._values import as_dict, listed, number, plain

# A parameter is active only where each one that is named has that value, or one from that list.
# Text is a condition such as "depth > 3 and rule in {a, b}".
When = Union[Mapping[str, Any], str, None]

# The types that a policy file knows beside text and whole numbers.
LITERAL, FLOAT = "literal", "float"


@dataclass(frozen=True)
class Real:
    """A number from low to high, and with a step only low and whole steps above it."""

    low: float
    high: float
    log: bool = False
    when: When = None
    step: float | None = None


@dataclass(frozen=True)
class Integer:
    """A whole number from low to high, both included."""

    low: int
    high: int
    log: bool = False
    when: When = None
    step: int | None = None


@dataclass(frozen=True)
class Choice:
    """One of some values. They may be any objects that have a name or a lasting repr."""

    values: Sequence[Any]
    when: When = None

    def __post_init__(self) -> None:
        values = [plain(value) for value in listed(self.values, "the values of a Choice")]
        if isinstance(self.values, (set, frozenset)):
            values.sort(key=label)  # its own order changes from process to process
        object.__setattr__(self, "values", values)


class Ordinal(Choice):
    """One of some values in their order, so that neighbours are alike."""


Parameter = Union[Real, Integer, Choice]


def label(value: Any) -> str:
    """Return the text that stands for a choice in the study and the policy."""
    value = plain(value)
    text = value if isinstance(value, str) else getattr(value, "__name__", repr(value))
    if " at 0x" in text:
        raise Error(f"the choice {text} has no lasting name; choose among names, and look it up in the function")
    return text


def _label_among(parameter: Parameter | None, value: Any) -> str:
    """Return the label of the choice that a value stands for, as 2.0 does for 2."""
    choices = parameter.values if isinstance(parameter, Choice) else []
    if label(value) not in map(label, choices) and isinstance(plain(value), (int, float)):
        value = next((choice for choice in choices if isinstance(choice, (int, float)) and choice == value), value)
    return label(value)


def _wanted(parent: Parameter | None, wanted: Any) -> list[str]:
    """Return the labels that a condition asks for. A tuple may be one choice, or several."""
    is_choice = isinstance(parent, Choice) and isinstance(wanted, tuple) and wanted in parent.values
    is_several = isinstance(wanted, (list, tuple, set, frozenset, range)) or getattr(wanted, "ndim", 0) == 1
    if not is_several or is_choice:
        return [_label_among(parent, wanted)]
    labels = [_label_among(parent, value) for value in wanted]
    return sorted(labels) if isinstance(wanted, (set, frozenset)) else labels


def describe(name: str, parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    """Return a parameter as the tuner takes it."""
    parameter = parameters[name]
    if not isinstance(name, str):
        raise Error(f"a parameter's name must be text, and not {name!r}")
    if not isinstance(parameter, (Real, Integer, Choice)):
        raise Error(f"parameter {name} is {parameter!r}, and not a Real, an Integer or a Choice")
    described: dict[str, Any] = {"name": name, **_condition(name, parameters)}
    if isinstance(parameter, Choice):
        described["choices"] = [label(value) for value in parameter.values]
        return {**described, "ordered": True} if isinstance(parameter, Ordinal) else described
    bound = f"a bound of parameter {name}"
    described.update(low=number(parameter.low, bound), high=number(parameter.high, bound))
    described.update(log=bool(parameter.log), integer=isinstance(parameter, Integer))
    if parameter.step is not None:
        described["step"] = number(parameter.step, f"the step of parameter {name}")
    return described


_CONNECTIVES = {"and": "&&", "or": "||"}
_QUOTED_OR_CONNECTIVE = re.compile(r"""'[^']*'|"[^"]*"|(?<=[\s)])(?:and|or)(?=[\s(])""")


def _condition(name: str, parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    when = parameters[name].when
    if isinstance(when, str):
        return {"when": {}, "if": _QUOTED_OR_CONNECTIVE.sub(lambda found: _CONNECTIVES.get(found[0], found[0]), when)}
    if callable(when):
        raise Error(f'the condition of parameter {name} must be a dict, or text such as "depth > 3", and no function')
    conditions = as_dict(when or {}, f"the condition of parameter {name}")
    return {"when": {parent: _wanted(parameters.get(parent), wanted) for parent, wanted in conditions.items()}}


def types_of(parameter: Parameter) -> dict[str, str]:
    """Return what turns each label back into its value, where the label alone is enough. A number's label is ""."""
    if isinstance(parameter, Choice):
        return {label(value): name for value in parameter.values if (name := _type_of(value))}
    return {"": FLOAT} if isinstance(parameter, Real) else {}


def _type_of(choice: Any) -> str:
    if isinstance(choice, str):
        return ""
    if isinstance(choice, float):
        return FLOAT
    try:
        return LITERAL if type(ast.literal_eval(label(choice))) is type(choice) else ""
    except (ValueError, SyntaxError):
        return ""


def typed(value: Any, type_name: str | None) -> Any:
    """Return a stored value as the function took it."""
    if type_name == LITERAL:
        return ast.literal_eval(value)
    return float(value) if type_name == FLOAT else value


def encode(parameters: Mapping[str, Parameter], params: Mapping[str, Any], what: str) -> dict[str, Any]:
    """Return a configuration as the tuner takes it."""
    encoded: dict[str, Any] = {}
    for name, value in as_dict(params, what).items():
        parameter = parameters.get(name)
        is_number = isinstance(parameter, (Real, Integer))
        encoded[name] = number(value, f"{what} of {name}") if is_number else _label_among(parameter, value)
    return encoded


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
