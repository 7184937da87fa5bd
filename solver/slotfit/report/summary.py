"""What a result means, in plain words."""

from decimal import ROUND_CEILING, Context
from fractions import Fraction

from slotfit.base.account import counted
from slotfit.base.option_names import option
from slotfit.report.readable import reading_scale, span
from slotfit.solutions.solution import Solution, reason_in
from slotfit.timebase.scale import Scale

WAS_COMPILING = "Compiling kernels slowed this run, as it does after installing. Later runs are faster."


def headline(result: Solution, scale: Scale) -> str:
    """The makespan, when the last job ends, and how good that provably is."""
    ticks = result.makespan_ticks
    makespan = f"Makespan {span(scale, ticks)}"
    if scale.has_clock:
        makespan += f", ending {scale.format_moment(ticks)}"
    elif span(scale, ticks) != scale.format(ticks):  # which the axis and the rows count in
        makespan += f" ({scale.format(ticks)})"
    if result.status == "optimal":
        return f"{makespan}, proved optimal."
    status: str = result.status
    if status == "stopped":
        status += " by Ctrl-C" if result.interrupted else " at the time limit"
    gap = percent(Fraction(result.makespan_ticks, result.bound_ticks) - 1)
    return f"{makespan}, {status}: at most {gap} above the best possible."


def summary_sentences(result: Solution, *, exact: bool = False) -> list[str]:
    """The headline, what was solved and how, and why nothing can finish sooner."""
    instance = result.instance
    scale = reading_scale(instance, result.makespan_ticks, exact=exact)
    sentences = [headline(result, scale)]
    if result.settled:
        sentences.append(f"That is closer than such timings are measured; {option('gap', 0)} goes on.")
    if scale.origin is not None:
        zone = f" ({scale.origin.tzinfo})" if scale.origin.tzinfo else ""
        sentences.append(f"The plan starts {scale.format_moment(0)}{zone}.")
    size = f"{counted(len(instance.job_names), 'job')} on {counted(len(instance.machines), 'machine')}"
    seconds = f"{result.seconds:.2f} s" if result.seconds >= 0.01 else "under 0.01 s"
    sentences.append(f"{size}, scheduled by {result.method} in {seconds}.")
    if result.compiling:
        sentences.append(WAS_COMPILING)
    if result.status != "optimal":
        bound = f"The lower bound is {span(scale, result.bound_ticks)}"
        if result.guarantee is not None:
            bound += f", and the method guarantees a ratio of {rounded_up(result.guarantee, 8)}"
        sentences.append(bound + ".")
    sentences.append(reason_in(result, scale))
    if result.proof.kind in ("search", "engine"):
        sentences.append(without_certificate(can_certify=result.method == "hybrid"))
    if instance.placed:
        placed = counted(len(instance.placed), "reservation")
        sentences.append(f"{placed} named no machine. The answer is for the reservations as placed.")
    if scale is not instance.scale:
        sentences.append("Times are rounded here, and exact in files.")
    return sentences


def without_certificate(*, can_certify: bool) -> str:
    remedy = f"; {option('certify', True)} looks longer for one" if can_certify else ""
    return f"The proof was a search, so there is no certificate for verify to confirm{remedy}."


def percent(share: Fraction | float) -> str:
    """Three digits, rounded up, so that a gap never reads smaller than it is.

    >>> percent(Fraction(2, 21)), percent(Fraction(1, 10**6)), percent(0)
    ('9.53%', '0.0001%', '0%')
    """
    return rounded_up(100 * Fraction(str(share)), 3) + "%"


def rounded_up(number: Fraction, digits: int) -> str:
    context = Context(digits, ROUND_CEILING)
    value = context.divide(number.numerator, number.denominator).normalize(context)
    return f"{value:f}" if -9 < value.adjusted() < 9 else f"{value:e}"
