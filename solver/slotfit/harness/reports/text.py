"""A cross-check as tables and sentences, which the terminal and the HTML page share."""

from collections.abc import Iterator, Sequence
from itertools import islice

from slotfit.base.account import counted
from slotfit.base.escaping import plain_text
from slotfit.harness.number_forms import exact_text, ratio_text
from slotfit.harness.records import Failure, Record, Verdict
from slotfit.harness.totals import Figures, Totals
from slotfit.report.columns import aligned

FEW_INSTANCES = 3  # up to so many are shown one by one
_PROMISE_WIDTH = 10  # of its column
FINDINGS_SHOWN = 10  # of each verdict

Table = list[list[str]]


def campaign_text(report: Totals) -> str:
    """Each method's answer for a few instances, each method's figures for more, and then the findings."""
    blocks = []
    if report.size <= FEW_INSTANCES:
        for record in report.records():
            blocks.append([record_heading(record), *answer_lines(record)])
    if report.size > 1:
        blocks.append([*aligned(figure_table(report), left=(0, 9)), *figure_notes(report)])
    return paragraphs(blocks + conclusion(report))


def paragraphs(blocks: Sequence[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(map(plain_text, block)) for block in blocks if block)


def conclusion(report: Totals) -> list[list[str]]:
    """The findings, the saved failures and the verdict, as blocks of lines."""
    blocks = [list(finding_lines(report, verdict)) for verdict in ("fail", "inconclusive")]
    blocks += [failure_lines(failure) for failure in report.failures if failure.path]
    return [*blocks, [verdict_line(report)]]


def record_heading(record: Record) -> str:
    if record.optimum is not None:
        known = f"optimum {exact_text(record.optimum)}"
    elif record.upper is not None:
        known = f"optimum between {exact_text(record.lower)} and {exact_text(record.upper)}"
    else:
        known = "optimum unknown"
    return f"{record.name}: {counted(record.jobs, 'job')} on {counted(record.machines, 'machine')}, {known}"


def answer_lines(record: Record) -> Iterator[str]:
    return aligned(answer_table(record), left=(0, 1))


def answer_table(record: Record) -> Table:
    rows = [["method", "status", "makespan", "bound", "ratio", "guarantee", "seconds"]]
    for answer in record.answers:
        times = ["-", "-"]
        if answer.makespan is not None:
            claims_nothing = answer.makespan and not answer.bound
            times = [exact_text(answer.makespan), "-" if claims_nothing else exact_text(answer.bound)]
        ratio = ratio_text(record.ratio(answer), at_most=record.optimum is None)
        promise = ratio_text(answer.guarantee)
        rows.append([answer.label, answer.status, *times, ratio, promise, f"{answer.seconds:.3f}"])
    return rows


def figure_table(report: Totals) -> Table:
    """The last two columns are there only if a scheme ran."""
    counts = ["runs", "optimal", "proved", "stopped", "failed"]
    heads = ["method", *counts, "mean", "worst", "guarantee", "promise", "seconds", "searched", "LPT stood"]
    rows = [heads, *map(_figure_row, report.methods.values())]
    return rows if _has_schemes(report) else [row[:-2] for row in rows]


def _has_schemes(report: Totals) -> bool:
    return any(figures.searched is not None for figures in report.methods.values())


def _figure_row(figures: Figures) -> list[str]:
    statuses, promise = figures.statuses, figures.variant.promise
    counts = (figures.runs, figures.optimal, statuses["optimal"], statuses["stopped"], figures.failed)
    at_most = bool(figures.against_bound)
    return [
        figures.variant.label,
        *(f"{count:,}" for count in counts),
        ratio_text(figures.mean_ratio, at_most=at_most),
        ratio_text(figures.worst_ratio, at_most=at_most),
        ratio_text(figures.guarantee),
        promise if len(promise) <= _PROMISE_WIDTH else "varies",
        f"{figures.seconds:.2f}",
        *("-" if count is None else f"{count:,}" for count in (figures.searched, figures.lpt_stood)),
    ]


def figure_notes(report: Totals) -> list[str]:
    notes = ["Mean and worst are makespan / optimum. The guarantee is the one for the worst instance."]
    if _has_schemes(report):
        notes.append(
            "The last columns count the runs in which a scheme's search ran, and LPT's schedule stood."
        )
    if any(figures.against_bound for figures in report.methods.values()):
        notes.append("<= marks ratios against a lower bound, where no optimum was proved.")
    for label, figures in report.methods.items():
        if refused := figures.statuses["refused"]:
            notes.append(f"{label} refused {counted(refused, 'instance')}.")
    if report.horizons:
        notes.append(f"The packing oracles were checked at {counted(report.horizons, 'horizon')}.")
    return notes


def finding_lines(report: Totals, verdict: Verdict, most: int | None = FINDINGS_SHOWN) -> Iterator[str]:
    yield from (f"{verdict}: {finding}" for finding in report.findings if finding.verdict == verdict)
    if not report.counts[verdict]:
        return
    lines = (
        f"{verdict}: {record.name}: {finding}"
        for record in report.records()
        if record.verdict == verdict
        for finding in record.findings
        if finding.verdict == verdict
    )
    yield from islice(lines, most)
    if rest := sum(1 for _ in lines):
        yield f"... and {rest:,} more; {report._all_findings} lists them all"


def failure_lines(failure: Failure) -> list[str]:
    jobs = counted(len(failure.instance.job_ticks), "job")
    lines = [f"From {failure.name}, with {jobs}: {failure.finding}"]
    return lines + [
        f"  {line}" for line in (failure.path and f"saved as {failure.path}", failure.command) if line
    ]


def verdict_line(report: Totals) -> str:
    parts = ", ".join(f"{count:,} {verdict}" for verdict, count in report.counts.items() if count)
    return f"Verdict: {report.verdict} ({counted(report.size, 'instance')}{parts and ': '}{parts})"
