"""A campaign's records added up, which is what its text and tables are made from."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from slotfit.harness.number_forms import exact_json, promised, rounded
from slotfit.harness.records import (
    VERDICTS,
    Answer,
    Failure,
    Finding,
    Record,
    Status,
    Variant,
    Verdict,
    gravest,
)
from slotfit.harness.suites.cases import Case

_RATIO_GRID = 10**15  # as fine as the float that shows a mean


@dataclass
class Figures:
    """The totals of one method or candidate in a report.

    A ratio is a makespan over the optimum, or over the best lower bound where no optimum was proved. Only
    the runs that gave a valid schedule before the time limit have one.

    Attributes:
        runs (int): The number of runs, apart from those that the method refused.
        optimal: The number of runs whose makespan is the proved optimum.
        failed: The number of runs that failed a check.
        statuses: The number of runs with each status of an `Answer`.
        mean_ratio (float | None): The mean ratio, or None if no run has one.
        worst_ratio: The greatest ratio, or None if no run has one.
        worst_instance: The name of the instance with the greatest ratio.
        guarantee: The ratio that was promised or claimed on that instance, if any.
        against_bound: The number of ratios that are against a lower bound.
        seconds: The total time of the runs.
    """

    variant: Variant
    statuses: Counter[Status] = field(default_factory=Counter)
    failed: int = 0
    optimal: int = 0
    measured: int = 0
    against_bound: int = 0
    ratio_sum: Fraction = Fraction(0)
    worst_ratio: Fraction | None = None
    worst_instance: str | None = None
    guarantee: Fraction | None = None
    seconds: float = 0.0
    searched: int | None = None
    lpt_stood: int | None = None

    @property
    def runs(self) -> int:
        return self.statuses.total() - self.statuses["refused"]

    @property
    def mean_ratio(self) -> float | None:
        return rounded(self.ratio_sum / self.measured) if self.measured else None

    def add(self, record: Record, answer: Answer) -> None:
        self.statuses[answer.status] += 1
        self.seconds += answer.seconds
        self.failed += any(fault.label == answer.label for fault in record.faults)
        self.optimal += answer.makespan is not None and answer.makespan == record.optimum
        if answer.searched is not None:
            self.searched = (self.searched or 0) + answer.searched
            self.lpt_stood = (self.lpt_stood or 0) + bool(answer.lpt_stood)
        ratio = record.ratio(answer)
        if ratio is None or answer.status == "stopped":
            return
        self.measured += 1
        self.against_bound += record.optimum is None
        # An exact sum would gain digits with every instance.
        self.ratio_sum += Fraction(round(ratio * _RATIO_GRID), _RATIO_GRID)
        if self.worst_ratio is None or ratio > self.worst_ratio:
            self.worst_ratio, self.worst_instance, self.guarantee = ratio, record.name, answer.guarantee

    def to_dict(self) -> dict[str, Any]:
        return {
            "label": self.variant.label,
            "method": self.variant.method,
            "epsilon": exact_json(self.variant.epsilon),
            "shortcuts": self.variant.shortcuts,
            "runs": self.runs,
            "optimal": self.optimal,
            "proved": self.statuses["optimal"],
            "stopped": self.statuses["stopped"],
            "refused": self.statuses["refused"],
            "failed": self.failed,
            "mean_ratio": self.mean_ratio,
            "worst_ratio": rounded(self.worst_ratio),
            "guarantee": promised(self.guarantee),
            "promise": self.variant.promise,
            "worst_instance": self.worst_instance,
            "against_bound": self.against_bound,
            "seconds": self.seconds,
            "searched": self.searched,
            "lpt_stood": self.lpt_stood,
        }


@dataclass(repr=False)
class Totals:
    """The data of a `Report`, which describes these attributes."""

    _all_findings: ClassVar[str] = "the JSON form of the report"  # where a reader finds them

    variants: Sequence[Variant]
    records: Callable[[], Iterator[Record]]
    case: Callable[[str], Case]
    seconds: float = 0.0
    interrupted: bool = False
    findings: list[Finding] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    def __post_init__(self) -> None:
        figures = {variant.label: Figures(variant) for variant in self.variants}
        self.counts = dict.fromkeys(VERDICTS, 0)
        self.horizons = 0
        for record in self.records():
            self.counts[record.verdict] += 1
            self.horizons += record.horizons
            for answer in record.answers:
                figures[answer.label].add(record, answer)
        self.methods = {label: totals for label, totals in figures.items() if totals.statuses}

    @property
    def size(self) -> int:
        return sum(self.counts.values())

    @property
    def verdict(self) -> Verdict:
        overall = [finding.verdict for finding in self.findings]
        return gravest(overall + [verdict for verdict in VERDICTS if self.counts[verdict]])
