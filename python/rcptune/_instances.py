"""The instances of a function, with their names and features."""

from __future__ import annotations

import math
import os
from typing import Any, Iterable, Mapping

from ._digest import digest
from ._pipe import Error
from ._values import as_dict, listed, number, plain


def _name(key: Any) -> str:
    """A file's name may not be UTF-8, and must still come back from the tuner as it was sent."""
    return str(plain(key)).encode(errors="backslashreplace").decode()


class Instances:
    """Names each by its key, by itself if it is a word, a whole number or a path, or else by its position."""

    def __init__(self, instances: Iterable[Any]) -> None:
        self._are_keyed = isinstance(instances, Mapping)
        if isinstance(instances, Mapping):
            self.by_name = {_name(key): instance for key, instance in instances.items()}
            if len(self.by_name) < len(instances):
                raise Error("two instances have keys that read the same")
            return
        items = listed(instances, "the instances")
        names = [_name(each) if isinstance(plain(each), (str, int, os.PathLike)) else None for each in items]
        are_names = None not in names and len(set(names)) == len(names)
        self.by_name = {str(names[i] if are_names else i): each for i, each in enumerate(items)}

    def _names_of(self, keys: list[Any]) -> list[list[str]]:
        """Return the names that each key stands for. Keys are the instances themselves if all are, and else names."""
        by_value: dict[Any, list[str]] = {}
        try:
            for name, instance in self.by_name.items():
                by_value.setdefault(plain(instance), []).append(name)
            are_values = not self._are_keyed and all(plain(key) in by_value for key in keys)
        except TypeError:  # arrays and the like cannot be keys
            are_values = False
        return [by_value[plain(key)] if are_values else [_name(key)] for key in keys]

    def name_of(self, key: Any) -> str:
        """Return the name of an instance that is given by itself or by its name."""
        for name, instance in self.by_name.items():
            if instance is key:
                return name
        return self._names_of([key])[0][0]

    def _features(self, features: Any) -> dict[str, dict[str, float]]:
        table = as_dict(features, "the features")
        by_name = {}
        for names, values in zip(self._names_of(list(table)), table.values()):
            own = as_dict(values, f"the features of the instance {names[0]}")
            numbers = {str(key): number(value, f"the feature {key} of {names[0]}") for key, value in own.items()}
            by_name.update(dict.fromkeys(names, numbers))
        if missing := self.by_name.keys() - by_name.keys():
            raise Error(f"there are no features for the instance {min(missing)}")
        return by_name

    def describe(self, features: Any, test: Iterable[Any]) -> dict[str, Any]:
        """Return them as the tuner takes them. JSON has no NaN, so the gaps in their features are listed apart."""
        table = {} if features is None else self._features(features)
        held_out = {name for names in self._names_of(listed(test, "the test instances")) for name in names}
        if unknown := held_out - self.by_name.keys():
            raise Error(f"the test instance {min(unknown)} is not among the instances")
        described, gaps = [], []
        for name, instance in self.by_name.items():
            own = table.get(name, {})
            known = {feature: value for feature, value in own.items() if not math.isnan(value)}
            described.append({"name": name, "content": digest(instance), "test": name in held_out, "features": known})
            gaps.append(sorted(own.keys() - known.keys()))
        return {"instances": described, "gaps": gaps}
