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
