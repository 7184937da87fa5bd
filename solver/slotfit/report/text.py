"""A result as text for people: a summary, a chart and the schedule."""

from collections.abc import Iterator
from itertools import repeat
from textwrap import wrap

from slotfit.base.account import counted
from slotfit.base.escaping import display_width, padded, shorten, terminal_text
from slotfit.report.changes import change_sentences
from slotfit.report.chart_range import WHOLE_PLAN, ChartRange
from slotfit.report.lanes import jobs_by_machine, jobs_in_order
from slotfit.report.pieces import pieces_text
from slotfit.report.readable import reading_scale, span
from slotfit.report.summary import summary_sentences
from slotfit.report.text_gantt import gantt_lines
from slotfit.solutions.solution import Solution, placed_spans
from slotfit.timebase.scale import Scale

MOST_JOBS, MOST_MACHINES, MOST_PLACED = 60, 20, 20
PAGE_WIDTH, _WIDEST_PADDING, _NARROWEST_NAME = 80, 120, 7


def result_text(result: Solution) -> str:
    return "\n".join(result_lines(result, width=PAGE_WIDTH))


def result_lines(
    result: Solution,
    *,
    width: int | None = None,
    encoding: str = "utf-8",
    every_row: bool = False,
    shown: ChartRange = WHOLE_PLAN,
) -> Iterator[str]:
    """The whole text. With a width, sentences are wrapped and names are shortened to fit it."""
    yield from summary_lines(result, width=width, encoding=encoding, every_row=every_row)
    yield from schedule_lines(result, len(result.instance.machines), width, encoding, every_row, shown)


def schedule_lines(
    result: Solution,
    machine_count: int,
    width: int | None,
    encoding: str,
    every_row: bool,
    shown: ChartRange = WHOLE_PLAN,
) -> Iterator[str]:
    """The chart and table of the first so many machines. A large one is summarised, unless `every_row`."""
    instance = result.instance
    if not instance.job_names:
        return
    lanes = jobs_by_machine(result, _machines_to_draw(result, machine_count))
    chart = list(gantt_lines(result, lanes, width or PAGE_WIDTH, encoding, shown))
    if chart:
        yield from ("", *chart)
    listed = every_row or len(instance.job_names) <= MOST_JOBS
    if len(lanes) < machine_count and (chart or not listed):
        some = f"{len(lanes)} of {machine_count:,} machines are shown, the last to finish among them."
        yield from _wrapped(some, width)
    yield ""
    scale = reading_scale(instance, result.makespan_ticks, exact=every_row)
    if listed:
        yield from _schedule_table(result, scale, width, encoding)
        yield from _paused_jobs(result, scale, width, encoding)
    else:
        yield from _machine_table(result, scale, lanes, width, encoding)
        advice = f"To list all {len(instance.job_names):,} jobs, use --format csv or --output plan.csv."
        if instance.scale.has_clock and shown == WHOLE_PLAN:
            advice += " To chart a few days, use --chart-range FROM..TO."
        yield from ("", *_wrapped(advice, width))


def summary_lines(
    result: Solution, *, width: int | None = None, encoding: str = "utf-8", every_row: bool = False
) -> Iterator[str]:
    return sentence_lines(result, summary_sentences(result, exact=every_row), width, encoding, every_row)


def sentence_lines(
    result: Solution, sentences: list[str], width: int | None, encoding: str, every_row: bool
) -> Iterator[str]:
    """A summary, where the reservations that named no machine went, and what has moved."""
    for sentence in sentences:
        yield from _wrapped(terminal_text(sentence, encoding), width)
    placed, moment = placed_spans(result.instance), result.instance.scale.format_moment
    for machine, start, end in placed if every_row else placed[:MOST_PLACED]:
        line = f"  {moment(start)} to {moment(end)}: on machine {terminal_text(machine, encoding)}"
        yield from _wrapped(line, width)
    if len(placed) > MOST_PLACED and not every_row:
        yield from _wrapped(f"  and {len(placed) - MOST_PLACED:,} more, which --format json lists", width)
    for sentence in change_sentences(result, every_row=every_row):
        yield from _wrapped(terminal_text(sentence, encoding), width)


def _wrapped(sentence: str, width: int | None) -> list[str]:
    return wrap(sentence, width, break_on_hyphens=False) if width else [sentence]


def _machines_to_draw(result: Solution, count: int) -> list[int]:
    """All of them, or else the first few and one that ends at the makespan."""
    if count <= MOST_MACHINES:
        return list(range(count))
    last = result.ticks.machines[result.ticks.ends.index(result.makespan_ticks)]
    return [*range(MOST_MACHINES - 1), max(last, MOST_MACHINES - 1)]


def _schedule_table(result: Solution, scale: Scale, width: int | None, encoding: str) -> Iterator[str]:
    instance = result.instance
    jobs = jobs_in_order(result)
    machines = [terminal_text(name, encoding) for name in instance.machines]
    starts = [result.ticks.starts[job] for job in jobs]
    ends = [result.ticks.ends[job] for job in jobs]
    names = [
        ["job", *(terminal_text(instance.job_names[job], encoding) for job in jobs)],
        ["machine", *(machines[result.ticks.machines[job]] for job in jobs)],
    ]
    about = "" if scale is instance.scale else "~"  # so that verify does not take rounded times for a plan
    times = [[f"{about}start", *map(scale.to_text, starts)], [f"{about}end", *map(scale.to_text, ends)]]
    if scale.has_clock:
        clock = [
            _left_aligned(["clock at start", *map(scale.format_moment, starts)]),
            _left_aligned(["clock at end", *map(scale.format_moment, ends)]),
        ]
        if width is None or _total_width(names + times + clock) <= width:
            times += clock
        elif _total_width(clock) + len(names) * (_NARROWEST_NAME + 2) <= width:
            times = clock
    return _table(names, times, width)


def _paused_jobs(result: Solution, scale: Scale, width: int | None, encoding: str) -> Iterator[str]:
    if not result.paused:
        return
    yield from ("", "These jobs pause, and run in pieces:")
    for job in filter(result.paused.__contains__, jobs_in_order(result)):
        name = terminal_text(result.instance.job_names[job], encoding)
        name = shorten(name, width // 2, "~") if width else name
        line = f"  {name}: {pieces_text(scale, result.paused[job])}"
        yield from wrap(line, width, subsequent_indent="    ") if width else [line]


def _machine_table(
    result: Solution, scale: Scale, lanes: dict[int, list[int]], width: int | None, encoding: str
) -> Iterator[str]:
    instance = result.instance
    names, counts, busy, done = ["machine"], ["runs"], ["busy for"], ["done at"]
    for machine, jobs in lanes.items():
        lengths = [instance.job_ticks[job] for job in jobs]
        ends = (result.ticks.ends[job] for job in jobs)
        names.append(terminal_text(instance.machines[machine], encoding))
        counts.append(counted(len(jobs), "job"))
        busy.append(span(scale, sum(lengths), "hours") if scale.has_clock else scale.format(sum(lengths)))
        done.append(scale.format_moment(max(ends)) if jobs else "-")
    figures = [counts, busy, _left_aligned(done) if scale.has_clock else done]
    if width is not None and _total_width(figures) + _NARROWEST_NAME + 2 > width:
        figures.remove(busy)
    return _table([names], figures, width)


def _widest(column: list[str]) -> int:
    return max(map(display_width, column))


def _total_width(columns: list[list[str]]) -> int:
    return sum(_widest(column) + 2 for column in columns) - 2


def _left_aligned(column: list[str]) -> list[str]:
    return list(map(str.ljust, column, repeat(_widest(column))))


def _table(names: list[list[str]], figures: list[list[str]], width: int | None) -> Iterator[str]:
    """Columns of names, shortened where the width demands it, then columns of figures, which never are."""
    name_widths, figure_widths = list(map(_widest, names)), list(map(_widest, figures))
    if width is None:  # one very long name must not pad a million rows
        name_widths = [min(widest, _WIDEST_PADDING) for widest in name_widths]
    else:
        room = max(width + 2 - sum(figure_widths) - 2 * len(names + figures), _NARROWEST_NAME * len(names))
        name_widths = [min(widest, room) for widest in name_widths]
        while sum(name_widths) > room:
            name_widths[name_widths.index(max(name_widths))] -= 1
        names = [
            [shorten(name, widest, "~") for name in column]
            for column, widest in zip(names, name_widths, strict=True)
        ]
    cells = [map(padded, column, repeat(widest)) for column, widest in zip(names, name_widths, strict=True)]
    cells += [
        map(str.rjust, column, repeat(size)) for column, size in zip(figures, figure_widths, strict=True)
    ]
    return map(str.rstrip, map("  ".join, zip(*cells, strict=True)))
