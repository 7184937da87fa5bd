"""Says exactly what a proof has shown."""

from fractions import Fraction
from math import inf

from slotfit.base.account import counted
from slotfit.harness.claim import Claim
from slotfit.harness.counterexamples.scope import Scope
from slotfit.harness.counterexamples.worst_case import Worst
from slotfit.harness.number_forms import ratio_text
from slotfit.harness.proof.prover import Prover
from slotfit.harness.records import Finding, Record


def statement(worst: Worst, prover: Prover, scope: Scope, claim: Claim | None) -> str:
    assert worst.exact_ratio is not None
    assert prover.worst is not None
    subject, ratio = f"the worst-case ratio of {worst.label}", worst.exact_ratio
    if worst.proved:
        lines = [f"Proved: {subject} is {_ratio('exactly', ratio)}, and every schedule is valid."]
        lines += [f"This covers {_instances(scope)}."]
    else:
        lines = [f"Not proved: {subject} is {_ratio('at least', ratio)}, on {_instances(scope)}."]
        if prover.jobs_done:
            jobs, done = counted(prover.jobs_done, "job"), _ratio("exactly", prover.ratio_done)
            lines += [f"For up to {jobs} it is {done}, and every schedule is valid."]
    lines += ["Lengths and times are real numbers in exact arithmetic, and the names are 1, 2 and so on."]
    if claim:
        refuted = breaches(worst.record)
        outcome = "refuted" if refuted else "proved" if worst.proved else "neither proved nor refuted"
        lines += [f"The claim {claim.text} is {outcome}."]
    if worst.ratio == ratio:
        example = "This instance has that ratio"
    elif ratio == inf:
        example = "This instance has a ratio above a million"
    else:
        never = worst.proved and not prover.worst.peak.attained
        example = "No instance reaches that ratio. " * never + "This instance is within a millionth of it"
    return "\n".join([*lines, f"{example}:"])


def breaches(record: Record) -> list[Finding]:
    """The findings that the claim is broken."""
    return [fault for fault in record.faults if fault.check == "guarantee"]


def _ratio(adverb: str, ratio: Fraction | float) -> str:
    if ratio == inf:
        return "unbounded"
    return f"{adverb} {ratio}" + f" ({ratio_text(ratio)})" * (ratio != int(ratio))


def _instances(scope: Scope) -> str:
    jobs = "1 job" if scope.max_jobs == 1 else f"1 to {scope.max_jobs} jobs"
    order = "longest first" if scope.sorted else "in any order"
    text = f"{counted(scope.machines, 'machine')}, {jobs} of positive length, {order}, and "
    if not scope.most_reservations:
        return text + "no reservations"
    limits = []
    if scope.per_machine is not None:
        limits.append(f"at most {scope.per_machine} on a machine")
    if scope.max_down is not None:
        limits.append(f"at most {counted(scope.max_down, 'machine')} down at once")
    if scope.free_machine:
        limits.append("one machine never reserved")
    text += f"up to {counted(scope.most_reservations, 'reservation')} at any times"
    return text + f", with {' and '.join(limits)}" * bool(limits)
