"""Projects that are built in memory."""

from __future__ import annotations

import contextlib
import json
import os
import re
import tempfile
from dataclasses import dataclass
from typing import Any, Iterable, Iterator, Mapping, Sequence, Union

from ._pipe import Error


@dataclass(frozen=True)
class Project:
    """Demands are by activity, and successors count from 0, as in exported policies."""

    durations: Sequence[int]
    demands: Sequence[Sequence[int]]
    capacities: Sequence[int]
    successors: Sequence[Sequence[int]]

    def as_json(self) -> dict[str, Any]:
        """Return the project in rcptune's JSON format, where successors count from 1."""
        count = len(self.durations)
        if len(self.demands) != count or len(self.successors) != count:
            raise Error("durations, demands and successors must each have an entry for every activity")
        for j, after in enumerate(self.successors):
            for s in after:
                if not 0 <= s < count or s == j:
                    raise Error(f"activity {j} has successor {s}, but here activities count from 0 to {count - 1}; "
                                "do yours count from 1?")
        rows = zip(self.durations, self.demands, self.successors)
        activities = [{"duration": d, "demands": r, "successors": [s + 1 for s in after]} for d, r, after in rows]
        return {"capacities": self.capacities, "activities": activities}


# A path, a Project, or a dict with the fields of a Project or of the JSON format.
Source = Union[str, "os.PathLike[str]", Project, Mapping[str, Any]]
Sources = Union[Source, Iterable[Source]]


def _plain(value: Any) -> Any:
    """Take NumPy's and pandas' arrays and numbers, and any other collection."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _counts_from_zero(source: Source) -> bool:
    return isinstance(source, Project) or isinstance(source, Mapping) and "durations" in source


def _from_zero(cause: str) -> str:
    """Renumber the activities and resources in a message, which counts them from 1."""
    places = r"(?:(?<=activity )|(?<=resource )|(?<=cycle: )|(?<=→ ))\d+"
    return re.sub(places, lambda number: str(int(number[0]) - 1), cause)


def _encode(source: Project | Mapping[str, Any]) -> str:
    try:
        if isinstance(source, Mapping) and "durations" in source:
            source = Project(**source)
        return json.dumps(source.as_json() if isinstance(source, Project) else dict(source), default=_plain)
    except (TypeError, ValueError) as error:
        raise Error(f"this is not a project: {error}") from None


@contextlib.contextmanager
def as_paths(sources: Sources) -> Iterator[list[str]]:
    """Give each source a path, for as long as the context lasts."""
    listed = [sources] if isinstance(sources, (str, os.PathLike, Project, Mapping)) else list(sources)
    with contextlib.ExitStack() as stack:
        paths, folder = [], ""
        for i, source in enumerate(listed):
            if isinstance(source, (str, os.PathLike)):
                paths.append(os.fspath(source))
                continue
            folder = folder or stack.enter_context(tempfile.TemporaryDirectory(prefix="rcptune-"))
            paths.append(os.path.join(folder, f"project{i}.json"))
            with open(paths[-1], "w", encoding="utf-8") as file:
                file.write(_encode(source))
        try:
            yield paths
        except Error as error:
            if folder and error.file in paths and error.file.startswith(folder):
                at = paths.index(error.file)
                cause = _from_zero(error.cause) if _counts_from_zero(listed[at]) else error.cause
                raise Error(f"project {at}: {cause}", cause=cause) from None
            raise
