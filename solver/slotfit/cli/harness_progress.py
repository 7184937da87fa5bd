"""Shows on standard error how far a campaign or a proof is: a bar on a terminal, or now and then a line."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from time import perf_counter

from slotfit.base.account import counted
from slotfit.cli.streams import tell
from slotfit.harness.counterexamples.worst_case import supremum_text

_SECONDS_BETWEEN_LINES = 20


@contextmanager
def campaign_progress() -> Iterator[Callable[[int, int, int], None]]:
    """Give a callback for `crosscheck` or `study`."""
    with _progress() as show:

        def advance(done: int, total: int, failed: int) -> None:
            shrinking = ", shrinking" if failed and done == total else ""
            show(f"{done:,} of {total:,} instances done, {failed:,} failed{shrinking}", done, total)

        yield advance


@contextmanager
def proof_progress() -> Iterator[Callable[[int, int, Fraction | float], None]]:
    """Give a callback for `worst`."""
    with _progress() as show:

        def advance(jobs: int, paths: int, ratio: Fraction | float) -> None:
            reached = f"at {counted(jobs, 'job')}, {counted(paths, 'path')} followed"
            show(f"{reached}, worst ratio so far {supremum_text(ratio)}", paths, None)

        yield advance


@contextmanager
def _progress() -> Iterator[Callable[[str, int, int | None], None]]:
    """Give a function of the state in words, the steps that are done, and the steps in all if known."""
    last = perf_counter()

    def log(text: str, done: int, total: int | None) -> None:
        nonlocal last
        if perf_counter() - last >= _SECONDS_BETWEEN_LINES:
            last = perf_counter()
            tell(f"slotfit: {text}")

    if not (sys.stderr and sys.stderr.isatty()):
        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = BarColumn(), "{task.description}", TimeElapsedColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("working", total=None)
        yield lambda text, done, total: bar.update(task, description=text, completed=done, total=total)
