"""What each of the hybrid's steps did in a run. `solve --trace` prints it."""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Tally:
    """One step's totals. `bounds` and `schedules` count the improvements that it made."""

    calls: int = 0
    work: int = 0
    seconds: float = 0.0
    bounds: int = 0
    schedules: int = 0


@dataclass
class Statistics:
    """A tally for each step that ran, and the names of the steps that gave the best bound and schedule."""

    tallies: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    bound_by: str | None = None
    schedule_by: str | None = None

    def credit_bound(self, step: str) -> None:
        self.tallies[step].bounds += 1
        self.bound_by = step

    def credit_schedule(self, step: str) -> None:
        self.tallies[step].schedules += 1
        self.schedule_by = step


@dataclass
class Meter:
    """One turn of a step. The step goes on for about the `allowance`, and adds what it does to `work`.

    A unit of work takes about 5 ns. Seconds never steer a run, so a run on one thread repeats exactly.
    """

    step: str
    allowance: int
    work: int = 0
