"""Shows on standard error how far a proof is."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from functools import cache
from time import perf_counter

from slotfit.base.account import counted
from slotfit.cli.progress import status_line
from slotfit.cli.streams import tell
from slotfit.harness.counterexamples.worst_case import supremum_text

_SECONDS_ON_TERMINAL, _SECONDS_IN_LOG = 0.25, 10  # between two lines


@contextmanager
def proof_progress() -> Iterator[Callable[[int, int, Fraction | float], None]]:
    """Give a callback for `worst`: one changing line on a terminal, and in a log a line now and then."""
    on_terminal = bool(sys.stderr and sys.stderr.isatty())
    began = last = perf_counter()
    with ExitStack() as stack:
        line = cache(lambda: stack.enter_context(status_line(on_terminal)))  # a search never needs it

        def show(jobs: int, paths: int, ratio: Fraction | float) -> None:
            nonlocal last
            if perf_counter() - last < (_SECONDS_ON_TERMINAL if on_terminal else _SECONDS_IN_LOG):
                return
            last = perf_counter()
            text = f"{last - began:.0f} s, at {counted(jobs, 'job')}, {counted(paths, 'path')} followed"
            text += f", worst ratio so far {supremum_text(ratio)}"
            if on_terminal:
                line()(f"{text}  (Ctrl-C stops)")
            else:
                tell(f"slotfit: {text}")

        yield show
