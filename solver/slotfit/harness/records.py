"""What a cross-check found: one record an instance, and the figures of each method over all of them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from slotfit.base.escaping import xml_text
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.instance.instance import Instance
from slotfit.solutions.solution import printable_ratio
from slotfit.timebase.scale import Scale

if TYPE_CHECKING:
    from slotfit.harness.suites.cases import Case

Verdict = Literal["pass", "fail", "inconclusive"]
Status = Literal["optimal", "approximate", "stopped", "refused", "faulty"]
VERDICTS: tuple[Verdict, ...] = ("pass", "fail", "inconclusive")
_RATIO_GRID = 10**15  # as fine as the float that shows a mean


class Finding(NamedTuple):
    """A check that did not pass. `cause` tells apart the faults that fail the same check."""

    verdict: Verdict
    check: str
    label: str
    message: str
    cause: str = ""

    def __str__(self) -> str:
        return f"{self.label} {self.message}".lstrip()

    def in_run(self, run: int) -> "Finding":
        """A later run has another seed, so the message names it."""
        return self._replace(message=f"{self.message}, in run {run}") if run > 1 else self

    @property
    def kind(self) -> tuple[str, str, str]:
        """What two instances have in common when they show the same fault."""
        return self.check, self.label, self.cause

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "check": self.check, "label": self.label, "message": str(self)}


@dataclass(frozen=True)
class Answer:
    """What one method, with one set of options, gave for one instance. Times are in the user's unit."""

    label: str
    status: Status
    seconds: float = 0.0
    makespan: Fraction | None = None
    bound: Fraction = Fraction(0)
    certified: bool = False  # `verify` confirmed the bound
    guarantee: Fraction | None = None  # the ratio that the answer is held to
    schedule: Sequence[Sequence[int]] | None = None  # machine numbers and start ticks, if few enough to draw
    # Of a scheme only: whether its costly search began, and whether it found nothing better than LPT.
    searched: bool | None = None
    lpt_stood: bool | None = None
    run: int = 1


@dataclass(frozen=True)
class Record:
    """One instance's outcome. The optimum lies between `lower` and `upper`."""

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
        return _gravest([finding.verdict for finding in self.findings])

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == "fail"]

    @property
    def optimum(self) -> Fraction | None:
        return self.lower if self.lower == self.upper else None

    def ratio(self, answer: Answer) -> Fraction | None:
        """The makespan over the optimum or, where that is not known, over the best bound."""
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
                    "guarantee": _promised(answer.guarantee),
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


@dataclass
class Figures:
    """One variant's totals. Ratios are of the runs that ended before the time limit."""

    variant: Variant
    statuses: Counter[Status] = field(default_factory=Counter)
    failed: int = 0
    optimal: int = 0  # runs whose makespan is the proved optimum
    measured: int = 0
    against_bound: int = 0  # measured runs whose ratio is only an upper limit, for want of an optimum
    ratio_sum: Fraction = Fraction(0)
    worst_ratio: Fraction | None = None
    worst_instance: str | None = None
    guarantee: Fraction | None = None  # on the worst instance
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
            "guarantee": _promised(self.guarantee),
            "promise": self.variant.promise,
            "worst_instance": self.worst_instance,
            "against_bound": self.against_bound,
            "seconds": self.seconds,
            "searched": self.searched,
            "lpt_stood": self.lpt_stood,
        }


class Failure(NamedTuple):
    """A fault on the smallest instance found to show it. If it was saved, `command` shows it again."""

    name: str
    finding: Finding
    instance: Instance
    path: str | None = None
    command: str | None = None
    record: Record | None = None  # the answers for `instance`

    def to_dict(self) -> dict[str, Any]:
        jobs = len(self.instance.job_ticks)
        where = {"jobs": jobs, "file": self.path, "command": self.command}
        return {"name": self.name, **self.finding.to_dict(), **where}


@dataclass(repr=False)
class Report:
    """The outcome of `crosscheck`. It is true only if the verdict is "pass".

    Records stay on disk and are read back on demand, so a campaign's size costs no memory.

    Attributes:
        verdict: "fail" if a check failed, else "inconclusive" if one was not settled, else "pass".
        counts: The number of instances with each verdict.
        size: The number of instances checked.
        methods: The Figures of each variant that ran, by its label, such as "lpt" or "ptas(0.1)".
        variants: Each method with its options, and each candidate.
        records: Call it for each instance's Record, in the order of the input.
        findings: Those about the campaign as a whole.
        failures: A few shrunk examples of each kind of fault.
        horizons: At how many trial makespans the packing oracles were checked.
        seconds: How long the campaign took.
        interrupted: Whether Ctrl-C ended it.

    Example:
        >>> from slotfit import crosscheck
        >>> report = crosscheck(Instance(2, [3, 3, 2, 2, 2]), methods="dp,lpt")
        >>> report
        <Report pass pass=1 fail=0 inconclusive=0>
        >>> [(record.name, record.optimum) for record in report.records()]
        [('instance 1', Fraction(6, 1))]
    """

    variants: Sequence[Variant]
    records: Callable[[], Iterator[Record]]
    case: Callable[[str], "Case"]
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
        return _gravest(overall + [verdict for verdict in VERDICTS if self.counts[verdict]])

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def instance(self, name: str) -> Instance:
        """The Instance of a record's name. An unknown name raises KeyError."""
        return self.case(name).instance

    def runs(self) -> list[dict[str, Any]]:
        """A row for each run, with the instance's factors, as `pandas.DataFrame` takes them.

        Where no optimum was proved, `optimum` is None, and `ratio` is against `lower_bound`.
        """
        factors = dict.fromkeys(key for record in self.records() for key in self.case(record.name).factors)
        rows = []
        for record in self.records():
            levels = factors | dict(self.case(record.name).factors)
            for answer in record.answers:
                run: dict[str, Any] = {"method": answer.label, "run": answer.run, "status": answer.status}
                run |= {"makespan": answer.makespan, "optimum": record.optimum, "lower_bound": record.lower}
                run |= {"ratio": rounded(record.ratio(answer)), "seconds": answer.seconds}
                cell = {f"suite {key}" if key in run else key: level for key, level in levels.items()}
                rows.append(
                    {key: _number(value) for key, value in {"instance": record.name, **cell, **run}.items()}
                )
        return rows

    def summary(self) -> dict[str, Any]:
        """All of `to_dict` but the part that grows with the campaign."""
        return {
            "format_version": FORMAT_VERSION,
            "verdict": self.verdict,
            "counts": dict(self.counts),
            "interrupted": self.interrupted,
            "seconds": self.seconds,
            "horizons": self.horizons,
            "methods": [figures.to_dict() for figures in self.methods.values()],
            "findings": [finding.to_dict() for finding in self.findings],
            "failures": [failure.to_dict() for failure in self.failures],
        }

    def to_dict(self) -> dict[str, Any]:
        """The whole report, as the command prints it in JSON."""
        return self.summary() | {"instances": [record.to_dict() for record in self.records()]}

    def __str__(self) -> str:
        from slotfit.harness.reports.text import campaign_text

        return campaign_text(self)

    def _repr_html_(self) -> str:
        from slotfit.harness.reports.text import conclusion

        lines = [xml_text(line) for block in conclusion(self) for line in block]
        return f"{self._tables_html()}<p>{'<br>'.join(lines)}</p>"

    def _tables_html(self) -> str:
        from slotfit.harness.reports.tables import figures_html

        return figures_html(self)

    def __repr__(self) -> str:
        return f"<Report {self.verdict} {' '.join(f'{key}={count}' for key, count in self.counts.items())}>"


def _number(value: Any) -> Any:
    """An exact number as an int or a float, with which pandas can compute."""
    if isinstance(value, Fraction | Decimal):
        return int(value) if value == int(value) else float(value)
    return value


def _gravest(verdicts: Sequence[Verdict]) -> Verdict:
    return "fail" if "fail" in verdicts else "inconclusive" if "inconclusive" in verdicts else "pass"


def exit_status(verdict: Verdict, *, strict: bool = False) -> int:
    return {"pass": 0, "fail": 1, "inconclusive": 1 if strict else 3}[verdict]


def exact_json(number: Fraction | None) -> Any:
    return None if number is None else Scale(number.denominator).to_json(number.numerator)


def exact_text(number: Fraction) -> str:
    """Plain digits, or a fraction where they would never end.

    >>> exact_text(Fraction(5, 4)), exact_text(Fraction(4, 3))
    ('1.25', '4/3')
    """
    return Scale(number.denominator).to_text(number.numerator)


def rounded(ratio: Fraction | None) -> float | None:
    """A ratio for display. One too large for a float is cut to 1e300."""
    return None if ratio is None else float(min(ratio, Fraction(10**300)))


def _promised(ratio: Fraction | None) -> float | None:
    return None if ratio is None else printable_ratio(ratio)
