"""A study's figures: gaps and times for each cell and method, and the methods against each other."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from math import expm1, inf, log1p
from statistics import fmean
from typing import NamedTuple

from slotfit.harness.number_forms import rounded
from slotfit.harness.records import Answer, Record
from slotfit.harness.totals import Totals

SHIFT_SECONDS = 1  # of the geometric mean, so that the quickest runs do not dominate it
MEASURES = ["mean gap", "worst gap", "optimal", "seconds"]
_SMALLEST_GAP = 0.01  # per cent; no gap is shown as none

Cell = tuple[str, ...]


@dataclass
class Tally:
    """One method's runs on some instances. A run that was stopped counts with the schedule that it had."""

    gaps: list[float] = field(default_factory=list)  # per cent, of the runs that gave a valid schedule
    seconds: list[float] = field(default_factory=list)
    optimal: int = 0
    against_bound: bool = False

    def add(self, record: Record, answer: Answer) -> None:
        self.seconds.append(answer.seconds)
        if (ratio := record.ratio(answer)) is not None:
            self.gaps.append(rounded(100 * (ratio - 1)) or 0)
            self.optimal += answer.makespan == record.optimum
            self.against_bound |= record.optimum is None

    def texts(self) -> list[str]:
        """The MEASURES. Gaps are marked if some run has none, since they would flatter the method."""
        if not self.seconds:
            return ["-"] * len(MEASURES)
        mark = "*" * (len(self.gaps) < len(self.seconds))
        gaps = [self._gap(f(self.gaps)) + mark if self.gaps else "-" for f in (fmean, max)]
        return [*gaps, f"{self.optimal}/{len(self.seconds)}", f"{shifted_geometric_mean(self.seconds):.4f}"]

    def _gap(self, gap: float) -> str:
        if self.against_bound:
            return f"≤{max(gap, _SMALLEST_GAP):.2f}"
        return f"<{_SMALLEST_GAP}" if 0 < gap < _SMALLEST_GAP else f"{gap:.2f}"


def shifted_geometric_mean(seconds: list[float]) -> float:
    """
    >>> round(shifted_geometric_mean([0, 3]), 9)
    1.0
    """
    return SHIFT_SECONDS * expm1(fmean(log1p(time / SHIFT_SECONDS) for time in seconds))


class Outcome(NamedTuple):
    """A method on one instance: the means over its runs, which are infinite if a run gave no schedule."""

    makespan: Fraction | float
    seconds: float


class Table(NamedTuple):
    """The first row has the headings. The first `names` columns hold names, and the others numbers."""

    title: str
    rows: list[list[str]]
    names: int


class Summary:
    def __init__(self, report: Totals) -> None:
        self.methods = list(report.methods)
        factors = {record.name: report.case(record.name).factors for record in report.records()}
        self.factors = list(dict.fromkeys(factor for cell in factors.values() for factor in cell))
        self.cells: dict[Cell, dict[str, Tally]] = defaultdict(lambda: defaultdict(Tally))
        self.overall: dict[str, Tally] = defaultdict(Tally)
        self.outcomes: list[dict[str, Outcome]] = []  # for each instance, of the methods that apply to it
        for record in report.records():
            cell = self.cells[tuple(str(factors[record.name].get(factor, "-")) for factor in self.factors)]
            runs = defaultdict(list)
            for answer in record.answers:
                cell[answer.label].add(record, answer)
                self.overall[answer.label].add(record, answer)
                runs[answer.label].append(answer)
            self.outcomes.append({method: _outcome(answers) for method, answers in runs.items()})

    def totals(self) -> Table:
        rows = [[method, *self.overall[method].texts()] for method in self.methods]
        return Table("All instances", [["method", *MEASURES], *rows], 1)

    def by_cell(self) -> Table:
        rows = [
            [*cell, method, *tallies[method].texts()]
            for cell, tallies in self.cells.items()
            for method in self.methods
        ]
        return Table("By cell", [[*self.factors, "method", *MEASURES], *rows], len(self.factors) + 1)

    def duels(self) -> Table:
        rows = [[one, *(self._duel(one, other) for other in self.methods)] for one in self.methods]
        return Table("Wins, ties and losses of each row against each column", [["", *self.methods], *rows], 1)

    def _duel(self, one: str, other: str) -> str:
        pairs = [
            (ran[one].makespan, ran[other].makespan) for ran in self.outcomes if {one, other} <= ran.keys()
        ]
        wins, losses = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
        return "-" if one == other else f"{wins}/{len(pairs) - wins - losses}/{losses}"

    def tables(self) -> list[Table]:
        return [
            self.totals(),
            *[self.by_cell()] * bool(self.factors),
            *[self.duels()] * (len(self.methods) > 1),
        ]

    def notes(self) -> list[str]:
        notes = [
            "A gap is the makespan's excess over the proved optimum, in per cent.",
            f"Seconds are geometric means with a shift of {SHIFT_SECONDS} s.",
        ]
        if any(tally.against_bound for tally in self.overall.values()):
            notes.append("≤ marks gaps against a lower bound, where no optimum was proved.")
        if any(len(tally.gaps) < len(tally.seconds) for tally in self.overall.values()):
            notes.append("* marks gaps that leave out runs with no valid schedule.")
        return notes


def _outcome(answers: list[Answer]) -> Outcome:
    makespans = [answer.makespan for answer in answers if answer.makespan is not None]
    if len(makespans) < len(answers):
        return Outcome(inf, inf)
    return Outcome(sum(makespans, Fraction(0)) / len(answers), fmean(answer.seconds for answer in answers))
