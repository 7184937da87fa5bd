"""Shrinks a campaign's failing instances, and saves each with the command that shows its fault again."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from slotfit.base.errors import InputError, warn
from slotfit.files.atomic import make_folder, write_text
from slotfit.files.json_text import dump_json
from slotfit.harness.candidates.candidate import CANDIDATE, is_candidate_label
from slotfit.harness.counterexamples.shrinking import shrink
from slotfit.harness.execution.journal_settings import command_options, settings_of
from slotfit.harness.execution.pool import Examine
from slotfit.harness.plan import Plan
from slotfit.harness.records import Failure, Finding, Record
from slotfit.harness.suites.cases import SUITE_SUFFIX, Case
from slotfit.instance.instance import Instance
from slotfit.methods.registry import witnesses
from slotfit.model.run import Budget

# One bug often fails thousands of instances, and a few examples of it say all.
EXAMPLES_OF_A_FAULT = 3
SECONDS_EACH, SECONDS_IN_ALL, SECONDS_A_TRIAL = 15, 60, 2
_NOT_SHRUNK = ("time-out", "reference", "baseline")


def small_failures(
    records: Iterable[Record],
    case_named: Callable[[str], Case],
    plan: Plan,
    examine: Examine,
    folder: Path | None,
    baseline: Path | None,
) -> Iterator[Failure]:
    """A few examples of each kind of fault, shrunk, and saved if there is a folder."""
    given, budget = set[tuple[object, ...]](), Budget(SECONDS_IN_ALL)
    for record, fault in _examples(records):
        case, shown, narrow = case_named(record.name), record, plan
        if fault.check not in _NOT_SHRUNK:
            each = Budget(min(SECONDS_EACH, budget.remaining))
            case, shown, narrow = _shrunk(case, fault, plan, examine, each) or (case, record, plan)
            fault = next(again for again in shown.faults if again.kind == fault.kind)
        if (case.digest, fault.kind) in given:
            continue
        given.add((case.digest, fault.kind))
        failure = Failure(record.name, fault, case.instance, shown)
        if folder is not None:
            against = ["--baseline", str(baseline)] if fault.check == "baseline" else []
            try:
                path = _save(case, fault, folder)
            except InputError as error:  # the report is worth more than the file
                warn(str(error))
            else:
                options = command_options(settings_of(narrow))
                command = shlex.join(["slotfit", "crosscheck", path, *options, *against])
                is_whole = all(candidate.fits_command_line for candidate in narrow.candidates)
                failure = failure._replace(path=path, command=command if is_whole else None)
        yield failure


def _examples(records: Iterable[Record]) -> Iterator[tuple[Record, Finding]]:
    """From each instance, the rarest fault of each candidate and the rarest of all the others."""
    examples = Counter[tuple[str, ...]]()
    for record in records:
        by_candidate = defaultdict(list)
        for fault in record.faults:
            by_candidate[fault.label if is_candidate_label(fault.label) else ""].append(fault)
        for faults in by_candidate.values():
            rarest = min(faults, key=lambda fault: examples[fault.kind])
            if examples[rarest.kind] < EXAMPLES_OF_A_FAULT:
                examples[rarest.kind] += 1
                yield record, rarest


def _shrunk(
    case: Case, fault: Finding, plan: Plan, examine: Examine, budget: Budget
) -> tuple[Case, Record, Plan] | None:
    """The smallest failing case found, its record, and the plan under which it shows, if it shows again."""
    for trial_plan in (_narrowed(plan, fault), plan):
        quick = replace(trial_plan, time_limit=min(plan.time_limit, SECONDS_A_TRIAL))
        shown: dict[Instance, Record] = {}

        def fails(instance: Instance, quick: Plan = quick, shown: dict[Instance, Record] = shown) -> bool:
            try:
                quick.require_claims_on(instance)
            except InputError:
                return False
            record = examine(Case(case.name, instance), quick)
            if again := any(other.kind == fault.kind for other in record.faults):
                shown.clear()
                shown[instance] = record
            return again

        if budget.remaining and fails(case.instance):
            shrink(case.instance, fails, budget)
            smallest, record = shown.popitem()  # shrinking takes every instance that fails
            return Case(case.name, smallest), record, trial_plan
    return None


def _narrowed(plan: Plan, fault: Finding) -> Plan:
    """Only the method at fault, and one exact method as its witness."""
    culprit = next((variant for variant in plan.variants if variant.label == fault.label), None)
    if culprit is None:
        return plan
    witness = witnesses(culprit.method)[0]
    if culprit.method == CANDIDATE:
        candidate = plan.candidate(culprit.label)
        claims = {name: claim for name, claim in plan.claims.items() if name in ("", candidate.title)}
        return replace(plan, methods=(witness,), named=True, candidates=(candidate,), claims=claims)
    held = (culprit.method,) if plan.candidates else (culprit.method, "")
    return replace(
        plan,
        methods=(culprit.method, witness),
        named=True,
        epsilons=plan.epsilons if culprit.epsilon is None else (culprit.epsilon,),
        shortcuts=culprit.shortcuts,
        candidates=(),
        claims={name: claim for name, claim in plan.claims.items() if name in held},
    )


def _save(case: Case, fault: Finding, folder: Path) -> str:
    """The name comes from the content, so no other failure is overwritten. Reference values need a suite."""
    make_folder(folder)
    stem = re.sub(r"[^a-z0-9.]+", "-", f"{fault.label} {fault.check} {case.digest[:8]}").strip("-")
    if case.lower is None and case.upper is None:
        path, text = folder / f"{stem}.json", dump_json(case.instance.to_dict())
    else:
        path, text = folder / f"{stem}{SUITE_SUFFIX}", case.suite_line()
    write_text(path, text)
    return str(path)
