"""Runs the kernels: interpreted while that is cheap, and compiled once it pays, without missing a deadline.

Numba takes a third of a second to load and, the first time on a machine, several seconds to compile.
Compiling cannot be interrupted, so a child process does it and fills Numba's cache. It finishes even if
this run ends first, so that the next run finds the kernel ready. While a run lacks one kernel, spare cores
compile those that it may want next.
"""

import atexit
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import perf_counter, sleep
from types import FrameType
from typing import Any, ClassVar

from slotfit.base.child_process import Process, kill, start_detached
from slotfit.base.cores import usable_cores
from slotfit.base.params import Params
from slotfit.kernels import completion, knapsack, pareto, simplex
from slotfit.kernels.delays import record_delay
from slotfit.model.run import Budget

_COMPILE_SECONDS = 60  # where no child can compile, this process does if the run has so long left


class KernelParams(Params):
    """When a kernel is compiled, and how often it looks at the clock."""

    interpreted_seconds: tuple[float, float] = 0.1, 0.005
    """A kernel is interpreted for about a third of what loading it takes: with Numba itself, and without."""
    interpreted_work: int = 20_000
    """A single call with more work waits for the compiled kernel."""
    interpreted_slice: int = 1000
    """Work between two looks at the clock, when interpreted."""
    compiled_slice: int = 1_000_000
    """And when compiled."""
    poll_seconds: float = 0.02
    """How often a waiting call asks whether the compiler has finished."""
    most_compilers: int = 4
    """No kernel is compiled ahead of need while so many compilers run. Each takes about 200 MB."""


KERNEL = KernelParams()


class Kernel:
    """Runs one kernel function, whose annotations are its Numba signature."""

    defined: ClassVar[list["Kernel"]] = []

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._compiled: Callable[..., Any] | None = None
        self._compiler: Process | None = None
        self._folder: Path | None = None  # which the compiler fills
        self._stranded = False  # neither a cache nor a child will give the compiled kernel
        self._interpreted_for = 0.0
        self._lock = threading.Lock()
        self.defined.append(self)

    def call(self, work: int, arguments: tuple[Any, ...], budget: Budget) -> Any:
        """Run once. If the `work` is too much for the interpreter, wait for the compiler."""
        return self._run(self._ready(work, budget), work, arguments, budget)

    def advance(
        self, until: int, state: Any, arguments: tuple[Any, ...], budget: Budget, *, huge: bool, step: int = 0
    ) -> int:
        """Run a kernel that can resume, until `state[0]` reaches `until` or it returns other than 0.

        Arrays of `huge` numbers hold Python integers, which only the interpreter can take. `step` is the most
        work that the kernel does between two places at which it can pause. If that is too much for the
        interpreter, the deadline may end a step halfway, and the state must not be used again.
        """
        while state[0] < until:
            budget.check()
            compiled = None if huge else self._ready(step, budget)
            pause = min(until, state[0] + (KERNEL.compiled_slice if compiled else KERNEL.interpreted_slice))
            outcome: int = self._run(compiled, step, (pause, state, *arguments), budget)
            if outcome:
                return outcome
        return 0

    def compile(self) -> None:
        """Load the kernel, or else compile it in this process, however long that takes."""
        from slotfit.kernels import numba_cache

        if self._compiled is None and not numba_cache.is_disabled():
            folder = numba_cache.writable_folder(self.function)
            self._compiled = self._cached() or numba_cache.compile_into(self.function, folder)

    def is_compiled(self, budget: Budget) -> bool:
        """Wait for any compiler, so that the answer does not depend on the cache."""
        while self._compiled is None and self._poll(budget) is None and not self._stranded:
            budget.check()
            sleep(KERNEL.poll_seconds)
        return self._compiled is not None

    def _ready(self, work: int, budget: Budget) -> Callable[..., Any] | None:
        """The compiled kernel, or None if this call is to be interpreted."""
        if self._compiled is None:
            is_numba_loaded = any(kernel._compiled for kernel in self.defined)
            if work > KERNEL.interpreted_work:
                self.is_compiled(budget)
            elif self._interpreted_for > KERNEL.interpreted_seconds[is_numba_loaded]:
                self._poll(budget)
        return self._compiled

    def _run(
        self, compiled: Callable[..., Any] | None, work: int, arguments: tuple[Any, ...], budget: Budget
    ) -> Any:
        if compiled is not None:
            return compiled(*arguments)
        if work > KERNEL.interpreted_work:
            with _checked_at_each_line(budget):
                return self.function(*arguments)
        began = perf_counter()
        outcome = self.function(*arguments)
        self._interpreted_for += perf_counter() - began
        return outcome

    def _poll(self, budget: Budget) -> Callable[..., Any] | None:
        """The compiled kernel, if it is there by now."""
        self._load_or_start()
        if self._is_compiling():
            record_delay()
            _compile_ahead()
        elif self._stranded and budget.remaining > _COMPILE_SECONDS:
            with self._lock:
                self.compile()
        return self._compiled

    def _load_or_start(self) -> None:
        from slotfit.kernels import numba_cache

        with self._lock:
            if numba_cache.is_disabled():
                self._stranded = True
            elif self._compiled is None and not self._stranded and not self._is_compiling():
                self._compiled = self._cached()
                if self._compiled is None:
                    self._stranded = self._compiler is not None or not self._start_compiler()

    def _is_compiling(self) -> bool:
        return self._compiler is not None and self._compiler.poll() is None

    def _cached(self) -> Callable[..., Any] | None:
        from slotfit.kernels import numba_cache

        folders = [self._folder] if self._folder else numba_cache.cache_folders(self.function)
        loaded = (numba_cache.load(self.function, folder) for folder in folders)
        return next(filter(None, loaded), None)

    def _start_compiler(self) -> bool:
        from slotfit.kernels import numba_cache

        with suppress(OSError):
            self._folder = numba_cache.writable_folder(self.function) or self._temporary_folder()
            kernel = self.function.__module__, self.function.__name__
            self._compiler = start_detached(numba_cache.__name__, *kernel, str(self._folder))
        return self._compiler is not None

    def _temporary_folder(self) -> Path:
        """A cache for this process alone. No later run would find it, so its compiler ends with this one."""
        from tempfile import TemporaryDirectory

        folder = TemporaryDirectory(prefix="slotfit-", ignore_cleanup_errors=True)

        @atexit.register
        def clean_up() -> None:
            if self._compiler is not None and self._is_compiling():
                kill(self._compiler)
                self._compiler.wait()
            folder.cleanup()

        return Path(folder.name)


def _compile_ahead() -> None:
    """Give each spare core a kernel that is not in the cache, in the order of their definitions."""
    most = min(usable_cores(), KERNEL.most_compilers)
    for kernel in Kernel.defined:
        if sum(other._is_compiling() for other in Kernel.defined) < most:
            kernel._load_or_start()


def await_compilers() -> None:
    """Wait for the compilers that this process has started."""
    for kernel in Kernel.defined:
        if kernel._compiler is not None:
            kernel._compiler.wait()


@contextmanager
def _checked_at_each_line(budget: Budget) -> Iterator[None]:
    """Let the deadline end interpreted code that cannot pause. A debugger's own tracing is left alone."""

    def check(_frame: FrameType, _event: str, _argument: object) -> Any:
        budget.check()
        return check

    before = sys.gettrace()
    sys.settrace(before or check)
    try:
        yield
    finally:
        sys.settrace(before)


SIMPLEX = Kernel(simplex.simplex)  # first, since it takes the longest to compile
COMPLETE = Kernel(completion.complete)
PRICE = Kernel(knapsack.price)
PARETO = Kernel(pareto.heaviest_patterns)
