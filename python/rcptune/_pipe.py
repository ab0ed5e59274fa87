"""Runs commands in processes that are kept for the next call."""

from __future__ import annotations

import atexit
import base64
import contextlib
import json
import logging
import os
import shutil
import subprocess
import threading
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Protocol

BINARY = os.path.join(os.path.dirname(__file__), "bin", "rcptune")
BINARY_VARIABLE = "RCPTUNE_BINARY"
log = logging.getLogger("rcptune")


class Error(Exception):
    """A fault that rcptune reports. The file and the line are None where it has none."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None, cause: str = "") -> None:
        super().__init__(message)
        self.file, self.line, self.cause = file or None, line or None, cause or message


def binary() -> str:
    """Return the path of the rcptune command: the one that the environment names, or else the package's own."""
    named = os.environ.get(BINARY_VARIABLE)
    found = shutil.which(named or BINARY)
    if found:
        return os.path.abspath(found)
    if named:
        raise Error(f"{BINARY_VARIABLE} is {named!r}, which is no program that can be run")
    raise Error(
        f"this package has no rcptune binary at {BINARY}, as in a plain copy of its source; "
        f"install it with pip, or set {BINARY_VARIABLE} to a binary of the same version"
    )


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
            [binary(), "pipe"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, start_new_session=True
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

    def judge(self, question: dict[str, Any]) -> dict[str, Any]:
        """Reply whether a configuration is forbidden."""


def _bytes(path: str) -> str:
    """A path need not be UTF-8, which JSON's text must be."""
    return base64.b64encode(os.fsencode(path)).decode()


# Python shows only warnings unless it is told otherwise, and these notes must not be missed.
IMPORTANT = ("warning", "skipped", "resuming")


class Command:
    """One command under way, in a process that it has to itself until it ends."""

    def __init__(
        self, args: list[str], progress: Callable[[Progress], object] | None = None, callee: Callee | None = None
    ) -> None:
        self.process, self._progress, self._callee = _take(), progress, callee
        self._level = logging.INFO
        self.end: dict[str, Any] | None = None
        with self._guard():
            request: dict[str, Any] = {"folder": _bytes(os.getcwd()), "args": [_bytes(arg) for arg in args]}
            self.process.send({**request, "function": callee and callee.definition})

    @contextlib.contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.process.stop()  # a study keeps its finished trials
            raise

    def read(self, *kinds: str) -> dict[str, Any]:
        """Serve the command until a message of one of those kinds comes, and return that."""
        with self._guard():
            while True:
                message = self.process.receive()
                self._serve(message)
                if any(kind in message for kind in kinds):
                    return message

    def _serve(self, message: dict[str, Any]) -> None:
        if "output" in message or "error" in message:
            self.end = message
        elif "note" in message:
            note = message["note"]
            if not note.startswith(" "):  # or else it goes on with the last
                self._level = logging.WARNING if note.startswith(IMPORTANT) else logging.INFO
            log.log(self._level, "%s", note)
        elif "call" in message and self._callee:
            self._callee.start(message["call"], self.process.send)
        elif "forbidden" in message and self._callee:
            self.process.send({"reply": self._callee.judge(message["forbidden"])})
        elif "progress" in message and self._progress:
            self._progress(Progress(**message["progress"]))

    def output(self) -> str:
        """Wait for the end, leave the process to the next command, and return what this one has printed."""
        end = self.end or self.read("output", "error")
        _idle.append(self.process)
        if "error" in end:
            raise Error(**end["error"])
        return str(end["output"])


def run(args: list[str], progress: Callable[[Progress], object] | None = None, callee: Callee | None = None) -> Any:
    """Run a command that prints JSON, and return its value."""
    return json.loads(Command(args, progress, callee).output())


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
