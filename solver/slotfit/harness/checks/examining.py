"""All the checks of one instance."""

from dataclasses import replace

from slotfit.base.option_names import options_as_flags
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.checks.answers import Attempt, attempt
from slotfit.harness.checks.comparison import Comparison
from slotfit.harness.checks.oracles import OracleCheck
from slotfit.harness.plan import Plan
from slotfit.harness.records import Answer, Finding, Record, Variant
from slotfit.harness.suites.cases import Case
from slotfit.methods.registry import METHODS

SHORT_TURN_SECONDS = 1  # for a reference solver that the user did not name


def examine(case: Case, plan: Plan) -> Record:
    """Run all that applies to the instance, and judge the answers."""
    with options_as_flags(plan.as_flags):
        return _examine(case, plan)


def _examine(case: Case, plan: Plan) -> Record:
    runs = _Runs(case, plan)
    applicable = [variant for variant in plan.variants if plan.applies(variant, case.instance)]
    for variant in applicable:
        runs.make(variant, SHORT_TURN_SECONDS if variant in plan.unnamed_references else plan.time_limit)
    # While nothing confirms the optimum, spend more: first on a certificate, and then on full turns.
    for variant in applicable:
        if variant.method != CANDIDATE and "certify" in METHODS[variant.method].options:
            runs.certify(variant)
    for variant in plan.unnamed_references if plan.time_limit > SHORT_TURN_SECONDS else ():
        if (
            variant in applicable
            and runs.answers[variant].status == "stopped"
            and not runs.compared().confirmed
        ):
            runs.make(variant, plan.time_limit)
    comparison, answers = runs.compared(), tuple(runs.answers.values())
    findings = [*runs.findings, *comparison.findings(excused=plan.unnamed_references)]
    if not findings and all(answer.status == "refused" for answer in answers):
        findings.append(Finding("inconclusive", "refused", "", "none of the methods applies to it"))
    findings.sort(key=lambda finding: finding.verdict != "fail")
    return replace(
        bare_record(case, plan, *findings),
        answers=answers,
        lower=comparison.lower,
        upper=comparison.upper,
        horizons=max(len(runs.oracles.horizons), case.earlier.horizons if case.earlier else 0),
    )


class _Runs:
    """The answers for one instance, and the findings that need no second opinion."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self._case, self._plan = case, plan
        self._kept = _still_valid(case.earlier, plan) if case.earlier else {}
        self.oracles = OracleCheck(case.instance, plan)
        self.answers: dict[Variant, Answer] = {}
        self.findings: list[Finding] = []

    def make(self, variant: Variant, seconds: float) -> None:
        plan = replace(self._plan, time_limit=min(seconds, self._plan.time_limit))
        made = self._kept.pop((variant.label, variant.run), None) or attempt(
            variant, self._case.instance, plan
        )
        self.answers[variant] = made.answer
        self.findings += [*made.findings, *self.oracles.findings(variant, made.steps)]

    def certify(self, variant: Variant) -> None:
        """Seek a certificate for a proof by search. The answer keeps the time of its first run."""
        answer = self.answers[variant]
        if answer.status == "optimal" and not answer.certified and not self.compared().confirmed:
            again, findings, _ = attempt(variant, self._case.instance, self._plan, certify=True)
            self.answers[variant] = replace(answer, certified=again.certified and again.bound >= answer.bound)
            self.findings += findings

    def compared(self) -> Comparison:
        return Comparison(self._case, self.answers)


def _still_valid(earlier: Record, plan: Plan) -> dict[tuple[str, int], Attempt]:
    """The answers of a journal's record that drew no finding, and whose code has not changed since."""
    doubted = {finding.label for finding in earlier.findings}
    return {
        (answer.label, answer.run): Attempt(answer)
        for answer in earlier.answers
        if answer.label not in doubted and earlier.code.get(answer.label) == plan.code.get(answer.label)
    }


def bare_record(case: Case, plan: Plan, *findings: Finding) -> Record:
    jobs, machines = len(case.instance.job_ticks), len(case.instance.machines)
    return Record(case.name, case.digest, jobs, machines, findings=findings, code=plan.code)
