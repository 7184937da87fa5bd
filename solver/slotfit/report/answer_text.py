"""The answer of `fit` or `machines` as text for people."""

from collections.abc import Iterator
from functools import partial

from slotfit.base.account import counted
from slotfit.base.option_names import option
from slotfit.report.readable import reading_scale, span
from slotfit.report.summary import WAS_COMPILING, without_certificate
from slotfit.report.text import PAGE_WIDTH, schedule_lines, sentence_lines
from slotfit.solutions.by_deadline import (
    DeadlineSolution,
    FitSolution,
    MachinesSolution,
    machines_of_fixed_jobs,
)

_NAMES_SHOWN = 20


def answer_text(answer: DeadlineSolution) -> str:
    return "\n".join(answer_lines(answer, width=PAGE_WIDTH))


def answer_lines(
    answer: DeadlineSolution, *, width: int | None = None, encoding: str = "utf-8", every_row: bool = False
) -> Iterator[str]:
    """The summary, then the chart and the table of the machines that are taken."""
    yield from answer_summary(answer, width=width, encoding=encoding, every_row=every_row)
    count = answer.machines if isinstance(answer, MachinesSolution) else len(answer.instance.machines)
    yield from schedule_lines(answer.plan, count, width, encoding, every_row)


def answer_summary(
    answer: DeadlineSolution, *, width: int | None = None, encoding: str = "utf-8", every_row: bool = False
) -> Iterator[str]:
    if isinstance(answer, FitSolution):
        sentences = _about_work(answer, every_row)
    else:
        assert isinstance(answer, MachinesSolution)
        sentences = _about_machines(answer, every_row)
    if answer.plan.compiling:
        sentences.append(WAS_COMPILING)
    if answer.certificate is None:
        sentences.append(without_certificate(can_certify=True))
    if placed := len(answer.instance.placed):
        unnamed = counted(placed, "reservation")
        sentences.append(f"{unnamed} named no machine. The answer is for the reservations as placed.")
    return sentence_lines(answer.plan, sentences, width, encoding, every_row)


def _about_work(answer: FitSolution, every_row: bool) -> list[str]:
    instance = answer.instance
    length = partial(span, reading_scale(instance, answer.work_ticks, exact=every_row), largest="hours")
    deadline, left_out = instance.scale.format_moment(answer.deadline_ticks), answer.left_out
    if not left_out:
        return [f"Everything ends by {deadline}: {length(answer.work_ticks)} of work."]
    verdict = (
        "Not everything can end" if answer.left_over_ticks else "It is still open whether everything can end"
    )
    work = f"{length(answer.work_ticks)} of {length(sum(instance.job_ticks))}"
    if answer.status == "optimal":
        quality = f"The most work that can is {work}, proved optimal."
    else:
        quality = f"{_stopped(answer)}: {work} does, and at most {length(answer.bound_ticks)} can."
    ticks = dict(zip(instance.job_names, instance.job_ticks, strict=True))
    shown = [f"{name} ({length(ticks[name])})" for name in left_out[: None if every_row else _NAMES_SHOWN]]
    if more := len(left_out) - len(shown):
        shown.append(f"and {more:,} more, which {option('format', 'json')} lists")
    names = f"{counted(len(left_out), 'job')} left out: {', '.join(shown)}."
    return [f"{verdict} by {deadline}.", quality, names]


def _about_machines(answer: MachinesSolution, every_row: bool) -> list[str]:
    scale, fewer = answer.instance.scale, answer.lower_bound - 1
    enough = f"Everything ends by {scale.format_moment(answer.deadline_ticks)}"
    enough += f" on {counted(answer.machines, 'machine')}"
    if answer.status == "optimal":
        sentences = [f"{enough}, proved the fewest."]
    else:
        sentences = [f"{enough}.", f"{_stopped(answer)}: it takes at least {answer.lower_bound:,}."]
    if 0 < fewer < machines_of_fixed_jobs(answer.instance):
        sentences.append(f"A job is fixed on the last of the first {answer.lower_bound:,}.")
    elif fewer > 0:
        ticks = answer.left_over_ticks
        work = (
            f"at least {span(reading_scale(answer.instance, ticks, exact=every_row), ticks, 'hours')} of work"
        )
        sentences.append(f"On {counted(fewer, 'machine')}, {work} would be left over.")
    return sentences


def _stopped(answer: DeadlineSolution) -> str:
    return "Stopped by Ctrl-C" if answer.plan.interrupted else "Stopped at the time limit"
