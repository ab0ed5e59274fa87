"""Runs commands in processes that are kept for the next call."""

from __future__ import annotations

import atexit
import base64
import contextlib
import json
import logging
import os
import subprocess
import threading
from dataclasses import dataclass
from typing import Any, Callable, Protocol

BINARY = os.path.join(os.path.dirname(__file__), "bin", "rcptune")
log = logging.getLogger("rcptune")


class Error(Exception):
    """A fault that rcptune reports. The file and the line are None where it has none."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None, cause: str = "") -> None:
        super().__init__(message)
        self.file, self.line, self.cause = file or None, line or None, cause or message


@dataclass(frozen=True)
class Progress:
    """How far a study is."""

    phase: str
    trials: int
    done: float  # from 0 to 1
    seconds_left: float


class _Process:
    """An `rcptune pipe`. It ends when its input closes, so it cannot outlive this process."""

    def __init__(self) -> None:
        self.environment = dict(os.environ)
        # In a session of its own, it does not get the Ctrl-C that is meant for an idle prompt.
        self.child = subprocess.Popen(
            [BINARY, "pipe"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, start_new_session=True
        )
        assert self.child.stdin and self.child.stdout
        self.requests, self.answers, self.unread = self.child.stdin, self.child.stdout, bytearray()
        self.sending = threading.Lock()
        _all.add(self)

    def send(self, message: object) -> None:
        data = memoryview(json.dumps(message).encode() + b"\n")
        with self.sending:
            while data:
                data = data[self.requests.write(data):]

    def receive(self) -> dict[str, Any]:
        # Python's own buffers have locks, which a fork would copy in whatever state they are in.
        while (end := self.unread.find(b"\n")) < 0:
            if not (data := self.answers.read(1 << 16)):
                raise Error(f"rcptune ended with status {self.child.wait()}")
            self.unread += data
        message: dict[str, Any] = json.loads(self.unread[:end])
        del self.unread[:end + 1]
        return message

    def hang_up(self) -> None:
        _all.discard(self)
        self.requests.close()
        self.answers.close()

    def stop(self) -> None:
        self.hang_up()
        try:
            self.child.wait(5)
        except subprocess.TimeoutExpired:
            self.child.kill()
            self.child.wait()


_all: set[_Process] = set()
_idle: list[_Process] = []


def _take() -> _Process:
    """Return a process with today's environment, which the database's drivers and users' runners read."""
    with contextlib.suppress(IndexError):
        while (process := _idle.pop()).child.poll() is not None or process.environment != dict(os.environ):
            process.stop()
        return process
    return _Process()


class Callee(Protocol):
    """A function that a command calls back."""

    definition: dict[str, Any]

    def start(self, call: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> None:
        """Make a run, and send its reply now or later."""


def _bytes(path: str) -> str:
    """A path need not be UTF-8, which JSON's text must be."""
    return base64.b64encode(os.fsencode(path)).decode()


# Python shows only warnings unless it is told otherwise, and these notes must not be missed.
IMPORTANT = ("warning", "skipped", "resuming")


def run(args: list[str], progress: Callable[[Progress], object] | None = None, callee: Callee | None = None) -> Any:
    """Run a command that prints JSON, and return its value."""
    process = _take()
    level = logging.INFO
    try:
        request: dict[str, Any] = {"folder": _bytes(os.getcwd()), "args": [_bytes(arg) for arg in args]}
        process.send({**request, "function": callee and callee.definition})
        while "output" not in (message := process.receive()) and "error" not in message:
            if "note" in message:
                note = message["note"]
                if not note.startswith(" "):  # or else it goes on with the last
                    level = logging.WARNING if note.startswith(IMPORTANT) else logging.INFO
                log.log(level, "%s", note)
            elif "call" in message and callee:
                callee.start(message["call"], process.send)
            elif progress:
                progress(Progress(**message["progress"]))
    except BaseException:
        process.stop()  # a study keeps its finished trials
        raise
    _idle.append(process)
    if "error" in message:
        raise Error(**message["error"])
    return json.loads(message["output"])


@atexit.register
def _stop_all() -> None:
    for process in list(_all):
        process.stop()


def _disown_all() -> None:
    """Leave the parent's processes to the parent."""
    _idle.clear()
    for process in list(_all):
        process.hang_up()
        process.child.returncode = 0


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
