"""Calls functions in a child process, so that a crash or a hang costs one call and nothing else."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NoReturn, TypeVar

from slotfit.base.child_process import (
    Process,
    can_start_python,
    describe_exit,
    kill,
    kill_self,
    start_server,
    take_pipes,
)
from slotfit.base.errors import InputError

T = TypeVar("T")

_EXIT_SECONDS = 1  # for a child that closed its pipe to end with a status of its own
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SAME_SET_ORDER = {"PYTHONHASHSEED": "0"}  # or a candidate that walks a set of names would differ in each run


class Died(Exception):
    """The child ended during a call. The message says how."""


class Hung(Exception):
    """The call took too long, and the child was killed."""


class Child:
    """A process that starts on the first call, and again on the call after its death."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._lock = threading.Lock()
        self._retired = False

    def call(self, seconds: float, function: Callable[..., T], *arguments: Any) -> T:
        """Return what the function returns, or raise what it raises."""
        process = self._running()
        assert process.stdin and process.stdout  # noqa: PT018
        overdue = threading.Event()

        def expire() -> None:
            overdue.set()
            kill(process)

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX / 2), expire)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(pickle.dumps((function, arguments)), process.stdin)
            process.stdin.flush()
            value, error = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(_EXIT_SECONDS)
            self.close()
            raise Hung if overdue.is_set() else Died(describe_exit(process.returncode)) from None
        except BaseException:
            self.close()
            raise
        finally:
            timer.cancel()
        if error is not None:
            raise error
        result: T = value
        return result

    def _running(self) -> Process:
        if not can_start_python():
            raise InputError(
                "candidates and workers run in processes of their own, and this application has no Python "
                "to start; leave them out, or run the check from Python itself"
            )
        if self._process is not None and self._process.poll() is not None:
            self.close()
        with self._lock:
            if self._retired:
                raise Died("was stopped")
            if self._process is None:
                environment = _ONE_THREAD | _SAME_SET_ORDER | dict(os.environ)
                self._process = start_server(serve, environment, quiet=False)
            return self._process

    def retire(self) -> None:
        """From any thread, end the call under way and refuse further ones."""
        with self._lock:
            self._retired = True
            if self._process is not None:
                kill(self._process)

    def close(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            kill(process)
            with suppress(OSError), process:
                pass  # closes the pipes
            process.wait()


def serve() -> NoReturn:
    """The child's side. It ends when the parent does, even in the middle of a call."""
    requests, replies = take_pipes()
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                waiting.put(pickle.load(requests))
        kill_self()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(waiting.get())
            reply = pickle.dumps((function(*arguments), None))
        except Exception as error:
            reply = pickle.dumps((None, error))
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        with suppress(OSError):  # the parent is gone, and the listener is about to notice
            replies.write(reply)
            replies.flush()
