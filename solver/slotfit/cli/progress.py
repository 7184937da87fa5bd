"""Shows the bound, the makespan and the gap on a terminal while a long run lasts, and how to end sooner."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from time import perf_counter

from slotfit.base.option_names import option
from slotfit.cli.streams import note
from slotfit.instance.instance import Instance
from slotfit.kernels.delays import compiling_within
from slotfit.methods.solve import Progress
from slotfit.report.readable import reading_scale, span
from slotfit.report.summary import percent, rounded_up
from slotfit.timebase.time_reader import TimeReader

QUIET_SECONDS = 0.5
SLOW_SECONDS = 4.0  # after which a gap is suggested. A run on raw timings has settled by then
_REFRESH_SECONDS = 0.1


@contextmanager
def live_progress(instance: Instance, *, suggests_gap: bool) -> Iterator[Callable[[Progress], None] | None]:
    """Give a callback for `solve`, or None if there is nothing to show."""
    on_terminal = bool(sys.stderr and sys.stderr.isatty())
    if not (on_terminal or (suggests_gap and sys.stderr)):
        yield None
        return
    latest: Progress | None = None
    done, began = threading.Event(), perf_counter()

    def remember(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    def watch() -> None:
        if done.wait(QUIET_SECONDS):
            return
        hint_is_due, compiling_is_news = suggests_gap, True
        with _status_line(on_terminal) as show:
            while not done.is_set() and (on_terminal or hint_is_due):
                progress, seconds = latest, perf_counter() - began
                if compiling_is_news and compiling_within(seconds):
                    compiling_is_news = False
                    show("")
                    note("compiling kernels, which takes some seconds; later runs will reuse them")
                is_slow = seconds >= SLOW_SECONDS and not compiling_within(SLOW_SECONDS)
                if hint_is_due and is_slow and progress and progress.gap:
                    hint_is_due = False
                    show("")
                    note(gap_hint(progress.gap))
                if on_terminal:
                    show(progress_line(progress, seconds, instance))
                done.wait(_REFRESH_SECONDS)

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield remember
    finally:
        done.set()
        thread.join()


@contextmanager
def _status_line(on_terminal: bool) -> Iterator[Callable[[str], None]]:
    """Give a function that writes over the terminal's last line."""
    if not on_terminal:
        yield lambda text: None
        return
    # Importing Rich takes longer than most runs do.
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    console = Console(stderr=True)
    with Live(
        console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
    ) as live:
        yield lambda text: live.update(Text(text), refresh=True)


def gap_hint(gap: float) -> str:
    """Names a round gap that the run has already reached."""
    enough = option("gap", rounded_up(Fraction(str(gap)), 1))
    return f"still searching, within {percent(gap)} of the best possible; with {enough} it would have ended"


def progress_line(progress: Progress | None, seconds: float, instance: Instance) -> str:
    """The state of a run.

    >>> progress_line(Progress(20, 21, 0.05, 1.0), 2.5, Instance(1, [21], unit="h"))
    '2.5 s  bound 20 h  makespan 21 h  gap 5%  (Ctrl-C stops)'
    """
    if progress is None:
        return f"{seconds:.1f} s  looking for a first schedule"
    bound, makespan = map(TimeReader(instance.scale).read, (progress.lower_bound, progress.makespan))
    scale = reading_scale(instance._discrete, makespan)
    return (
        f"{seconds:.1f} s  bound {span(scale, bound)}  makespan {span(scale, makespan)}  "
        f"gap {percent(progress.gap)}  (Ctrl-C stops)"
    )
