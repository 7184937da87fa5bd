"""Holds the answers for one instance against each other, against reference values and against guarantees."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from slotfit.checking.downtime import Downtime
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.checks.answers import promised_ratio
from slotfit.harness.number_forms import exact_text, ratio_text
from slotfit.harness.records import Answer, Finding, Variant
from slotfit.harness.suites.cases import Case
from slotfit.instance.instance import Instance
from slotfit.methods.registry import METHODS
from slotfit.model.proof import Proof
from slotfit.results.claims import check_claims
from slotfit.timebase.time_reader import TimeReader


class Comparison:
    """What all the answers together prove: `lower` ≤ optimum ≤ `upper`.

    A checked schedule is a fact. A bound is a claim, which never settles a check of the method that made
    it, unless its certificate was confirmed.
    """

    def __init__(self, case: Case, answers: Mapping[Variant, Answer]) -> None:
        self._case = case
        self._scheduled = {v: (a, a.makespan) for v, a in answers.items() if a.makespan is not None}
        ranked = sorted(self._scheduled.values(), key=lambda pair: pair[1])
        self._best: Answer | None = ranked[0][0] if ranked else None
        self._shortest: Fraction | None = ranked[0][1] if ranked else None
        certified = max(
            (answer.bound for answer in answers.values() if answer.certified), default=Fraction(0)
        )
        plain = _plain_bound(case.instance, certified)
        claims: list[tuple[str | None, Fraction]] = [(None, plain), (None, case.lower or Fraction(0))]
        for variant, (answer, _) in self._scheduled.items():
            if variant.method != CANDIDATE:
                claims.append((None if answer.certified else variant.method, answer.bound))
        self._bounds = [claim for claim in claims if self._shortest is None or claim[1] <= self._shortest]
        self.lower = max(bound for _, bound in self._bounds) if self._bounds else Fraction(0)
        reference = case.upper if case.upper is not None and case.upper >= self.lower else None
        self.upper = min((time for time in (self._shortest, reference) if time is not None), default=None)

    @property
    def confirmed(self) -> bool:
        """Whether the optimum rests on more than one method's word."""
        sources = {source for source, bound in self._bounds if bound == self.upper}
        return None in sources or len(sources) > 1

    def findings(self, excused: Collection[Variant] = ()) -> Iterator[Finding]:
        """Once the optimum is confirmed, an excused variant may end without a proof. It may not be wrong."""
        known = self._case.lower
        if self._best and self._shortest is not None and known is not None and self._shortest < known:
            message = f"ends at {exact_text(self._shortest)}, under the reference bound {exact_text(known)}"
            yield Finding("fail", "reference", self._best.label, message)
        for variant, (answer, makespan) in self._scheduled.items():
            faults = [*self._false_bound(answer), *self._broken_guarantee(answer, makespan)]
            if faults:
                yield from (fault.in_run(variant.run) for fault in faults)
            elif variant in excused and self.confirmed:
                continue
            elif doubt := self._doubt(variant, answer, makespan):
                yield Finding("inconclusive", doubt[0], answer.label, doubt[1])

    def _false_bound(self, answer: Answer) -> Iterator[Finding]:
        assert self._best is not None
        assert self._shortest is not None
        if answer.bound > self._shortest:
            message = f"{_claim(answer)}, but {self._best.label} ends at {exact_text(self._shortest)}"
            yield Finding("fail", "bound", answer.label, message)
        elif self._case.upper is not None and answer.bound > self._case.upper:
            message = f"{_claim(answer)}, above the reference makespan {exact_text(self._case.upper)}"
            yield Finding("fail", "reference", answer.label, message)

    def _broken_guarantee(self, answer: Answer, makespan: Fraction) -> Iterator[Finding]:
        assert self.upper is not None
        if answer.guarantee is not None and makespan > answer.guarantee * self.upper:
            best = "the optimum" if self.lower == self.upper else "the best known makespan"
            ratio = f" (ratio {ratio_text(makespan / self.upper)})" if self.upper else ""
            message = (
                f"ends at {exact_text(makespan)}, more than {exact_text(answer.guarantee)} times {best} "
                f"{exact_text(self.upper)}{ratio}"
            )
            yield Finding("fail", "guarantee", answer.label, message)

    def _doubt(self, variant: Variant, answer: Answer, makespan: Fraction) -> tuple[str, str] | None:
        """Why an answer that nothing contradicts has still not passed, if it has not."""
        bound = max((time for source, time in self._bounds if source != variant.method), default=Fraction(0))
        exact = variant.method != CANDIDATE and METHODS[variant.method].exact
        machines = len(self._case.instance.machines)
        ratio = Fraction(1) if exact else answer.guarantee or promised_ratio(variant, machines)
        settled = bound == self.upper if ratio is None else makespan <= ratio * bound
        state = f"makespan {exact_text(makespan)}, and the best independent bound is {exact_text(bound)}"
        if answer.status == "stopped" and not (settled and (ratio is not None or makespan == bound)):
            return "time-out", f"ran out of time at {state}; raise the time limit"
        if answer.bound > bound:
            remedy = "add an exact method, or raise the time limit"
            return "unconfirmed", f"{_claim(answer)}, which nothing else confirms; {remedy}"
        if settled:
            return None
        if exact:
            return "unproved", f"ended without a proof at {state}"
        return (
            "no optimum",
            f"has {state}, and no optimum was proved; add an exact method, or give it more time",
        )


def _plain_bound(instance: Instance, certified: Fraction) -> Fraction:
    """The longest job, or the volume bound if the checker confirms it: methods start from that one too."""
    ticks, volume = max(instance.job_ticks, default=0), instance._discrete.problem.volume_bound
    if volume > ticks and volume > certified * instance.scale.ticks_per_unit:
        claims = {"certificate": Proof("volume").certificate(volume)}
        downtime, reader = Downtime(instance._discrete, volume), TimeReader(instance.scale, None)
        ticks = max(ticks, check_claims(instance._discrete, downtime, claims, volume, reader, []) or 0)
    return Fraction(ticks, instance.scale.ticks_per_unit)


def _claim(answer: Answer) -> str:
    bound = exact_text(answer.bound)
    return f"calls {bound} optimal" if answer.status == "optimal" else f"claims the bound {bound}"
