"""Calls a user's function, in this process or in several."""

from __future__ import annotations

import contextlib
import math
import multiprocessing
import signal
import traceback
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, Callable, Mapping

from ._parameters import Parameter, decode

Message = dict[str, Any]


@dataclass(frozen=True)
class Objective:
    """A function with what its calls refer to."""

    function: Callable[..., float]
    parameters: Mapping[str, Parameter]
    instances: Mapping[str, Any]

    def answer(self, call: Message) -> Message:
        arguments = [decode(self.parameters, call["params"]), self.instances[call["instance"]], call["seed"]]
        if call["bound"]:
            arguments.append(call["bound"])
        try:
            cost = float(self.function(*arguments))
        except Exception:
            return {"id": call["id"], "failure": "\n  ".join(["an exception", *traceback.format_exc().splitlines()])}
        if math.isnan(cost) or cost == -math.inf:
            return {"id": call["id"], "failure": f"the function returned {cost}"}
        return {"id": call["id"], "cost": None if cost == math.inf else cost}


_objective: Objective  # of a worker process


def _adopt(objective: Objective) -> None:
    global _objective
    _objective = objective
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers


def _answer(call: Message) -> Message:
    return _objective.answer(call)


class Calls:
    """Serves the tuner's calls."""

    def __init__(self, objective: Objective, definition: Message) -> None:
        self.objective = objective
        self.definition = definition
        self.pool = self._new_pool() if definition["workers"] > 1 else None

    def _new_pool(self) -> ProcessPoolExecutor:
        # A fork needs no pickling, so it also takes a notebook's functions.
        method = "fork" if "fork" in multiprocessing.get_all_start_methods() else None
        context = multiprocessing.get_context(method)
        return ProcessPoolExecutor(self.definition["workers"], context, _adopt, (self.objective,))

    def start(self, call: Message, reply: Callable[[Message], None]) -> None:
        if self.pool is None:
            reply(self.objective.answer(call))
            return

        def finish(future: Future[Message]) -> None:
            # If a worker has died, nobody knows whose fault it was, so no run is judged. The study stops instead.
            answer = {"id": call["id"], "abort": True} if future.cancelled() or future.exception() else future.result()
            with contextlib.suppress(OSError, ValueError):  # the study may be over
                reply(answer)

        try:
            self.pool.submit(_answer, call).add_done_callback(finish)
        except BrokenProcessPool:
            reply({"id": call["id"], "abort": True})

    def close(self) -> None:
        if self.pool is not None:
            for worker in list(self.pool._processes.values()):  # before Python 3.14 there is no public way
                worker.kill()
            self.pool.shutdown(cancel_futures=True)
