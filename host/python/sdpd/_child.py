"""The engine's process, and the messages on its pipes. internal/tools/bridge is the other end."""

from __future__ import annotations

import json
import os
import signal
import struct
import subprocess
import tempfile
import threading
import weakref
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, Callable, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, RunError, UnknownName, warn

Array = NDArray[np.float64]

_MAGIC = b"sdpd\0\0\0\1"
_PREFIX = struct.Struct("=8s3Q")  # the magic; the bytes of the JSON header, the values and the rest
_GRACE = 5  # seconds for a child to end by itself


def program() -> str:
    """Give the path of the program: the package's own, unless SDPD_PROGRAM names another."""
    return os.environ.get("SDPD_PROGRAM") or str(Path(__file__).with_name("bin") / "sdpd")


@dataclass
class Reply:
    """The three parts of an answer."""

    result: Any
    values: Array
    rest: bytes


class _Process:
    """The child, and a thread that talks to it.

    KeyboardInterrupt reaches only the main thread, so it never cuts a message in two.
    """

    def __init__(self) -> None:
        self.log = tempfile.TemporaryFile()
        try:
            self.popen = subprocess.Popen(
                [program(), "bridge"], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.log)
        except OSError as error:
            self.log.close()
            raise RunError(f"cannot start {program()}: {error.strerror}") from None
        self.requests, self.replies = cast(IO[bytes], self.popen.stdin), cast(IO[bytes], self.popen.stdout)
        self.ended = ""  # why it answers no more
        self.warnings: deque[str] = deque()
        self.jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        _processes.add(self)
        threading.Thread(target=self._work, name="sdpd", daemon=True).start()

    def _work(self) -> None:
        for job in iter(self.jobs.get, None):
            job()
            del job  # and with it the arrays
        self.replies.close()
        self.log.close()

    def exchange(self, header: bytes, values: Array) -> Reply | Exception:
        """Send a request, and give its reply or the error to raise."""
        if self.ended:
            return RunError(self.ended)
        try:
            self._write(memoryview(_PREFIX.pack(_MAGIC, len(header), values.nbytes, 0) + header))
            self._write(values.view(np.uint8).data)
            magic, *sizes = _PREFIX.unpack(self._read(_PREFIX.size).data)
            if magic != _MAGIC:
                raise ValueError(f"{program()} is not the program of this version of the package")
            head, body, rest = map(self._read, sizes)
            answer = json.loads(head.tobytes())
        except Exception as error:  # whatever it was, the messages are out of step
            self.ended = self.ended or self._explain(error)
            return RunError(self.ended)
        self.warnings.extend(answer.get("warnings", ()))
        if failure := answer.get("error"):
            kind = UnknownName if failure["unknown_name"] else InputError
            return kind(failure["message"], failure["key"]) if failure["bad_input"] else RunError(failure["message"])
        return Reply(answer["result"], body.view(np.float64), rest.tobytes())

    def _write(self, data: memoryview) -> None:
        while data:
            data = data[self.requests.write(data):]

    def _read(self, size: int) -> NDArray[np.uint8]:
        whole = np.empty(size, np.uint8)
        rest = whole.data
        while rest:
            count = self.replies.readinto(rest)  # type: ignore[attr-defined]
            if not count:
                raise EOFError
            rest = rest[count:]
        return whole

    def _explain(self, error: Exception) -> str:
        status = self._stop()
        if not isinstance(error, (EOFError, BrokenPipeError)):
            return f"the engine was given up: {error!r}"
        self.log.seek(0)
        how = f"by a signal: {signal.strsignal(-status)}" if status < 0 else f"with status {status}"
        return f"the engine's process has ended {how}\n{self.log.read()[-4000:].decode(errors='replace')}".strip()

    def _stop(self) -> int:
        self.requests.close()  # the child ends with its input
        try:
            return self.popen.wait(_GRACE)
        except subprocess.TimeoutExpired:
            self.popen.kill()
            return self.popen.wait()

    def close(self) -> None:
        """End the child and the thread."""
        if not self.requests.closed:
            self.ended = self.ended or "the simulation is closed"
            self._stop()
        self.jobs.put(None)


_processes: weakref.WeakSet[_Process] = weakref.WeakSet()


def _disown() -> None:
    """In a fork, let go of the pipes, which would keep a child alive after its parent."""
    for process in _processes:
        process.ended = "the simulation belongs to the process that this one was forked from; make a new one here"
        process.requests.close()
        process.replies.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


class Child:
    """A lasting process of the program. It ends at `close`, with this object, or with the interpreter."""

    def __init__(self) -> None:
        self._process = _Process()
        self._lock = threading.RLock()  # no job may follow the thread's last
        self._finalizer = weakref.finalize(self, self._process.close)

    @property
    def pid(self) -> int:
        """The id of the process."""
        return self._process.popen.pid

    @property
    def alive(self) -> bool:
        """Whether it can still answer."""
        return not self._process.ended and self._process.popen.poll() is None

    def ask(self, do: str, values: ArrayLike = (), **arguments: object) -> Reply:
        """Make a request. If Ctrl-C ends the wait, the request still runs its course."""
        process = self._process
        header = json.dumps({"do": do, **arguments}, ensure_ascii=False).encode()
        numbers = np.array(values, np.float64).ravel()
        answers: SimpleQueue[Reply | Exception] = SimpleQueue()
        with self._lock:
            if not self._finalizer.alive:
                raise InputError("the simulation is closed")
            if process.ended:  # a fork has no thread to tell it
                raise RunError(process.ended)
            process.jobs.put(lambda: answers.put(process.exchange(header, numbers)))
        answer = answers.get()
        while process.warnings:
            warn(process.warnings.popleft())
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self) -> None:
        """End the process, and wait for that."""
        with self._lock:
            self._finalizer()
