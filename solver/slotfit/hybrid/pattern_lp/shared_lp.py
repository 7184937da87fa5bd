"""The pattern LP that the deciders of one thread share, so that its columns and its basis stay warm."""

from abc import abstractmethod

from slotfit.hybrid.step import Context, Decider, Outcome
from slotfit.model.statistics import Meter
from slotfit.pattern_lp.diving import Diver
from slotfit.pattern_lp.params import LP
from slotfit.pattern_lp.relaxation import Relaxation, relaxing_limit


class SharedLp:
    """The LP, and what floats say about the first horizon at which it is feasible."""

    def __init__(self, context: Context) -> None:
        self._state, self._reduced, self._near_misses = context.state, context.reduced, context.near_misses
        self._is_fine = False
        self.infeasible_below = 0
        self.has_failed = False  # whether a dive on it has failed
        self._build()

    def _build(self) -> None:
        reduced, horizon = self._reduced, self._state.bound
        widest = int(reduced.capacities(horizon).max()) * reduced.unit
        self.resolution = widest >> LP.precision_bits  # floats cannot tell horizons so many ticks apart
        limit = relaxing_limit(reduced, horizon, finely=self._is_fine)
        self.relaxation = Relaxation(reduced, horizon, limit, self._state)
        self.relaxation.move_to(horizon)
        for contents in self._near_misses.values():
            self.relaxation.seed(contents())
        self.feasible_at = self._state.makespan
        self.diver: Diver | None = None

    def refine(self) -> None:
        """Build it again with at most one volume-relaxed bin, which is slower and stronger."""
        if not self._is_fine and self.relaxation.is_relaxed.any():
            self._is_fine = True
            if self._state.lp_fits_at == self.feasible_at:  # the finer LP may not be feasible there
                self._state.lp_fits_at = self._state.makespan
            self._build()

    def unknown_horizons(self) -> range:
        """Those among which the LP first becomes feasible. There are none once that place is known."""
        low, high = (
            max(self._state.target, self.infeasible_below),
            min(self.feasible_at, self._state.makespan),
        )
        return range(low, high if high - low > self.resolution else low)

    def open_horizons(self) -> range:
        """Those that the LP leaves to a search. There are none while its own bound may yet rise."""
        target, makespan = self._state.target, self._state.makespan
        if self.unknown_horizons():
            return range(0)
        return range(max(target, min(self.infeasible_below, makespan - 1)), makespan)


class LpDecider(Decider):
    """Moves the shared LP to the horizon, and charges the meter with the work that the LP then does."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.lp = context.shared(SharedLp)

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        relaxation = self.lp.relaxation
        before = relaxation.work
        try:
            relaxation.move_to(horizon)
            return self.attempt(relaxation, meter)
        finally:
            meter.work += relaxation.work - before

    @abstractmethod
    def attempt(self, relaxation: Relaxation, meter: Meter) -> Outcome:
        """Try the horizon that the relaxation is at."""
