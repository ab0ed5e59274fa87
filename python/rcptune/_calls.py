"""Serves the tuner's calls of a user's function, in this process or in several."""

from __future__ import annotations

import contextlib
import os
import queue
import threading
from typing import Callable

from . import _worker
from ._objective import Message, Objective
from ._pipe import log

Send = Callable[[Message], None]


class InProcess:
    """Calls the function here, so that it can use and change what the caller has.

    A file stands for as long as that goes on. If it is still there at the next start, the process has died.
    """

    def __init__(self, objective: Objective, definition: Message, marker: str) -> None:
        self.objective, self.definition, self._marker = objective, definition, marker
        self.judge = objective.judge
        with contextlib.suppress(OSError):  # the study will say what is wrong with its folder
            open(marker, "w").close()

    def start(self, call: Message, send: Send) -> None:
        send({"reply": self.objective.answer(call)})

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.remove(self._marker)


class InWorkers:
    """Calls the function in other processes. One that dies or runs out of time fails its run, and is replaced."""

    def __init__(self, objective: Objective, definition: Message) -> None:
        self.definition = definition
        self.judge = objective.judge
        self._objective: Objective | bytes = objective if _worker.CAN_FORK else _worker.packed(objective)
        self._calls: queue.SimpleQueue[tuple[Message, Send] | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._workers: set[_worker.Worker] = set()
        self._is_closed = False
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(definition["workers"])]
        for thread in self._threads:
            thread.start()

    def start(self, call: Message, send: Send) -> None:
        def send_while_open(message: Message) -> None:
            with contextlib.suppress(OSError, ValueError):  # the study may be over
                send(message)

        self._calls.put((call, send_while_open))

    def _serve(self) -> None:
        worker = None
        while (job := self._calls.get()) is not None and not self._is_closed:
            call, send = job
            try:
                worker = worker or self._hire(send)
                answer = worker.answer(call, self.definition["timeout"])
                is_lost = "died" in answer
            except Exception as error:  # without a reply, the study would wait for ever
                answer = {"id": call["id"], "failure": f"no worker process could make the call: {error!r}"}
                is_lost = True
            send({"reply": answer})
            if worker is not None and is_lost:
                self._dismiss(worker)
                worker = None
        if worker is not None:
            self._dismiss(worker)

    def _hire(self, send: Send) -> _worker.Worker:
        worker = _worker.Worker(self._objective, send)
        with self._lock:
            self._workers.add(worker)
            if self._is_closed:
                worker.kill()
        return worker

    def _dismiss(self, worker: _worker.Worker) -> None:
        with self._lock:
            self._workers.discard(worker)
        worker.close()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.kill()
        for thread in self._threads:
            self._calls.put(None)
        for thread in self._threads:
            thread.join()


def serve(objective: Objective, definition: Message, marker: str) -> InProcess | InWorkers:
    """Choose where the function runs. The marker is the path of InProcess's file."""
    if definition["workers"] > 1 or definition["timeout"]:
        return InWorkers(objective, definition)
    if os.path.exists(marker):
        log.warning("Python died while it last tuned this function, so the function now runs in a process of its own")
        return InWorkers(objective, definition)
    return InProcess(objective, definition, marker)
