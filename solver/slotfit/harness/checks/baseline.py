"""Stored results, and the regressions that show against them. No timing is stored."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from slotfit.base.account import counted
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.atomic import replacing
from slotfit.files.json_text import dump_json_line, load_json
from slotfit.harness.candidates.candidate import is_candidate_label
from slotfit.harness.number_forms import exact_json, exact_text
from slotfit.harness.plan import Plan
from slotfit.harness.records import Answer, Finding, Record, Verdict
from slotfit.harness.suites.cases import read_time
from slotfit.harness.totals import Totals
from slotfit.instance.file_content import FORMAT_VERSION, check_version

_STATUSES = ("optimal", "approximate", "stopped")
_ABSENT = "is not in the baseline; save the baseline again"


@dataclass(frozen=True)
class _Entry:
    name: str
    digest: str
    optimum: Fraction | None
    answers: dict[str, tuple[str, Fraction]]  # status and makespan, by label


def save_if_deserved(path: Path, report: Totals) -> list[Finding]:
    """Write the baseline, or else give the reason."""
    if report.interrupted or report.verdict == "fail":
        reason = "the campaign failed or did not end"
    elif any(finding.check == "baseline" for finding in report.findings):
        reason = "it would lose what went unchecked"
    else:
        _write(path, report)
        return []
    return [Finding("inconclusive", "baseline", "", f"{path} was not written, since {reason}")]


def _write(path: Path, report: Totals) -> None:
    """One answer a line, in the order of the input, so that a diff shows just what changed."""
    with replacing(path) as stream:
        stream.write(f'{{\n  "format_version": {FORMAT_VERSION},\n  "baseline": {{'.encode())
        for position, record in enumerate(report.records()):
            answers = ",".join(
                f"\n        {dump_json_line(answer.label)}: "
                + dump_json_line({"status": answer.status, "makespan": exact_json(answer.makespan)})
                for answer in record.answers
                if answer.makespan is not None
            )
            entry = (
                f"{',' if position else ''}\n    {dump_json_line(record.name)}: {{\n"
                f'      "digest": "{record.digest}",\n'
                f'      "optimum": {dump_json_line(exact_json(record.optimum))},\n'
                f'      "answers": {{{answers}\n      }}\n    }}'
            )
            stream.write(entry.encode())
        stream.write(b"\n  }\n}\n")


class Baseline:
    """An instance is found by its content, so files may move, and else by its name."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self.path, data = path, load_json(path)
        with located(str(path)):
            check_version(_object(data, "its content"))
        entries = _object(data.get("baseline"), f"{path}: baseline")
        self._by_name = {
            name: _entry(name, entry, f"{path}: {show(name)}") for name, entry in entries.items()
        }
        self._by_digest = {entry.digest: entry for entry in self._by_name.values()}
        self._labels = {variant.label for variant in plan.variants}
        self._excused = {variant.label for variant in plan.unnamed_references}

    def compared(self, record: Record) -> Record:
        """The record with the regressions added to its findings."""
        return replace(record, findings=(*record.findings, *self._regressions(record)))

    def gaps(self, report: Totals) -> Iterator[Finding]:
        """What the baseline has, and the campaign did not. Fewer built-in methods are the user's choice."""
        stored = {label for entry in self._by_name.values() for label in entry.answers}
        for label in filter(is_candidate_label, sorted(stored - self._labels)):
            message = f"the baseline has a candidate that went unchecked: {show(label)}"
            yield Finding("inconclusive", "baseline", "", message)
        seen = {entry.digest for record in report.records() if (entry := self._find(record))}
        if missing := [entry.name for entry in self._by_name.values() if entry.digest not in seen]:
            message = f"{counted(len(missing), 'instance')} of the baseline went unchecked, such as"
            yield Finding("inconclusive", "baseline", "", f"{message} {show(missing[0])}")

    def _find(self, record: Record) -> _Entry | None:
        named = self._by_name.get(record.name)
        return named if named and named.digest == record.digest else self._by_digest.get(record.digest, named)

    def _regressions(self, record: Record) -> Iterator[Finding]:
        entry = self._find(record)
        if entry is None:
            yield Finding("inconclusive", "baseline", "", f"it {_ABSENT}")
            return
        if entry.digest != record.digest:
            message = "it differs from the baseline's instance of that name; if that is meant, save it again"
            yield Finding("fail", "baseline", "", message, "instance")
        old = entry.optimum
        if old is not None and (old < record.lower or (record.upper is not None and record.upper < old)):
            now = "is now ruled out" if record.optimum is None else f"is now {exact_text(record.optimum)}"
            yield Finding("fail", "baseline", "", f"the optimum changed: it was {exact_text(old)}, and {now}")
        if entry.digest != record.digest:
            return
        answers = {answer.label: answer for answer in record.answers}
        shared = [label for label in entry.answers if label in self._labels]
        cut_short = {label for label in self._excused & answers.keys() if answers[label].status == "stopped"}
        for label in shared:
            if label not in cut_short and (change := _change(*entry.answers[label], answers.get(label))):
                yield Finding(change[0], "baseline", label, change[1])
        if new := [a.label for a in record.answers if a.makespan is not None and a.label not in shared]:
            yield Finding("inconclusive", "baseline", new[0], _ABSENT)


def _change(status: str, makespan: Fraction, answer: Answer | None) -> tuple[Verdict, str] | None:
    """What got worse. Where the clock ended either run, the machine's speed may be the cause."""
    if answer is None or answer.makespan is None:
        return "fail", f"gives no answer, and in the baseline it ends at {exact_text(makespan)}"
    changes = []
    if answer.makespan > makespan:
        changes.append(f"got worse: it ends at {exact_text(answer.makespan)}, not {exact_text(makespan)}")
    if status == "optimal" and answer.status != "optimal":
        changes.append(f"lost its proof that {exact_text(makespan)} is optimal")
    if not changes:
        return None
    if "stopped" in (status, answer.status):
        return "inconclusive", f"{', and '.join(changes)}, but the time limit may be the cause"
    return "fail", ", and ".join(changes)


def _object(value: Any, place: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        remedy = f"give a file that {option('save_baseline')} wrote"
        raise InputError(f"{place}: {show(value)} is not an object; {remedy}")
    return value


def _entry(name: str, value: Any, place: str) -> _Entry:
    entry, answers = _object(value, place), {}
    for label, answer in _object(entry.get("answers"), f"{place}: answers").items():
        where = f"{place}: {show(label)}"
        makespan = _object(answer, where).get("makespan")
        if makespan is None or answer.get("status") not in _STATUSES:
            raise InputError(f"{where}: it needs a makespan and a status; save the baseline again")
        answers[label] = answer["status"], read_time(makespan, f"{where}: makespan")
    if not isinstance(entry.get("digest"), str) or "optimum" not in entry:
        raise InputError(f"{place}: it needs a digest and an optimum; save the baseline again")
    optimum = None if entry["optimum"] is None else read_time(entry["optimum"], f"{place}: optimum")
    return _Entry(name, entry["digest"], optimum, answers)
