"""What a cross-check found: one record for each instance, with its answers and findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from slotfit.harness.number_forms import exact_json, exact_text, promised, rounded
from slotfit.instance.instance import Instance

Verdict = Literal["pass", "fail", "inconclusive"]
Status = Literal["optimal", "approximate", "stopped", "refused", "faulty"]
VERDICTS: tuple[Verdict, ...] = ("pass", "fail", "inconclusive")


class Finding(NamedTuple):
    """A check that did not pass. It prints as a sentence.

    Attributes:
        verdict: "fail" if the check found a fault, and "inconclusive" if it could not be settled.
        check: The name of the check or the reason, such as "schedule", "guarantee" or "time-out".
        label: The method or candidate, or "" if the finding is about the instance or the campaign.
        message: What happened.
        cause: A word that tells apart the faults that fail the same check, or "".
    """

    verdict: Verdict
    check: str
    label: str
    message: str
    cause: str = ""

    def __str__(self) -> str:
        return f"{self.label} {self.message}".lstrip()

    def in_run(self, run: int) -> "Finding":
        # A later run has another seed, so the message names it.
        return self._replace(message=f"{self.message}, in run {run}") if run > 1 else self

    @property
    def kind(self) -> tuple[str, str, str]:
        # What two instances have in common when they show the same fault.
        return self.check, self.label, self.cause

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "check": self.check, "label": self.label, "message": str(self)}


@dataclass(frozen=True)
class Answer:
    """What one method or candidate gave for one instance of a campaign. Times are in the instance's unit.

    Attributes:
        label: The method with its options, such as "ptas(0.1)", or the candidate's name.
        status: As for a `Result`, or "refused" if the method declined the instance, or "faulty" if it gave
            no valid schedule.
        seconds: The time of the run.
        makespan: When the last job ends, or None without a valid schedule.
        bound: The lower bound that the method or candidate stated, or 0.
        certified: Whether `verify` confirmed that bound from a certificate.
        guarantee: The ratio to the optimum that the answer is held to, if any.
        run: The number of the run, from 1, where a study runs a candidate with several seeds.
    """

    label: str
    status: Status
    seconds: float = 0.0
    makespan: Fraction | None = None
    bound: Fraction = Fraction(0)
    certified: bool = False
    guarantee: Fraction | None = None
    schedule: Sequence[Sequence[int]] | None = None  # machine numbers and start ticks, if few enough to draw
    # Of a scheme only: whether its costly search began, and whether it found nothing better than LPT.
    searched: bool | None = None
    lpt_stood: bool | None = None
    run: int = 1


@dataclass(frozen=True)
class Record:
    """The outcome for one instance of a campaign. Times are exact, in the instance's unit.

    Attributes:
        name: The instance's name, which `Report.instance` takes.
        verdict (Literal["pass", "fail", "inconclusive"]): The gravest verdict among the findings.
        optimum (Fraction | None): The least makespan, or None if it was not proved.
        lower: The best lower bound on the optimum.
        upper: The best makespan that is known, or None.
        jobs: The number of jobs.
        machines: The number of machines.
        answers: The answer of each method and candidate that ran.
        findings: The checks that did not pass.
    """

    name: str
    digest: str
    jobs: int
    machines: int
    answers: tuple[Answer, ...] = ()
    findings: tuple[Finding, ...] = ()
    lower: Fraction = Fraction(0)
    upper: Fraction | None = None
    horizons: int = 0  # at how many the packing oracles were checked
    code: Mapping[str, str] = field(default_factory=dict)  # each candidate's fingerprint, by its label

    @property
    def verdict(self) -> Verdict:
        return gravest([finding.verdict for finding in self.findings])

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == "fail"]

    @property
    def optimum(self) -> Fraction | None:
        return self.lower if self.lower == self.upper else None

    def ratio(self, answer: Answer) -> Fraction | None:
        """An answer's makespan over the optimum or, where that is not known, over the best lower bound."""
        if answer.makespan is None or (answer.makespan and not self.lower):
            return None
        return answer.makespan / self.lower if self.lower else Fraction(1)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "jobs": self.jobs,
            "machines": self.machines,
            "optimum": exact_json(self.optimum),
            "lower_bound": exact_json(self.lower),
            "answers": [
                {
                    "label": answer.label,
                    "status": answer.status,
                    "makespan": exact_json(answer.makespan),
                    "lower_bound": None if answer.makespan is None else exact_json(answer.bound),
                    "ratio": rounded(self.ratio(answer)),
                    "guarantee": promised(answer.guarantee),
                    "seconds": answer.seconds,
                }
                for answer in self.answers
            ],
            "findings": [finding.to_dict() for finding in self.findings],
        }


@dataclass(frozen=True)
class Variant:
    """A method with its options, or one run of a candidate. Each label has one row in the report."""

    method: str
    promise: str
    epsilon: Fraction | None = None
    shortcuts: bool = True
    name: str = ""  # tells several candidates apart
    run: int = 1  # a study may run a candidate with several seeds

    @cached_property
    def label(self) -> str:
        if self.epsilon is None:
            return self.name or self.method
        return f"{self.method}({exact_text(self.epsilon)}{'' if self.shortcuts else ', no shortcuts'})"


class Failure(NamedTuple):
    """A fault, with the smallest instance that was found to show it.

    Attributes:
        name: The name of the campaign's instance on which the fault first showed.
        finding: The fault, as it shows on the shrunk instance.
        instance: The shrunk instance.
        record: All answers for the shrunk instance.
        path: The file in which that instance was saved, or None.
        command: A command that shows the fault again, or None if there is no file or the candidate's options
            do not fit a command line.
    """

    name: str
    finding: Finding
    instance: Instance
    record: Record
    path: str | None = None
    command: str | None = None

    def to_dict(self) -> dict[str, Any]:
        jobs = len(self.instance.job_ticks)
        where = {"jobs": jobs, "file": self.path, "command": self.command}
        return {"name": self.name, **self.finding.to_dict(), **where}


def gravest(verdicts: Sequence[Verdict]) -> Verdict:
    return "fail" if "fail" in verdicts else "inconclusive" if "inconclusive" in verdicts else "pass"
