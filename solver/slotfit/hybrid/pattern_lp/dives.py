"""Diving (Sadykov et al., 2019) as steps: fix the patterns that the LP uses most, and solve it again."""

from slotfit.hybrid.pattern_lp.shared_lp import LpDecider
from slotfit.hybrid.step import Context, Outcome, Undecided
from slotfit.model.statistics import Meter
from slotfit.pattern_lp.diving import Diver
from slotfit.pattern_lp.relaxation import Relaxation

_DEAD_ENDS = 3  # so many make one failed try


class Dives(LpDecider):
    """A failure refines the LP, since what it left to its volume-relaxed bins may be at fault."""

    def attempt(self, relaxation: Relaxation, meter: Meter) -> Outcome:
        diver = self.lp.diver
        if diver is None or diver.horizon != relaxation.horizon:
            diver = self.lp.diver = Diver(relaxation, relaxation.horizon, self.rng)
        last = (diver.dead_ends // _DEAD_ENDS + 1) * _DEAD_ENDS
        found = diver.advance(meter.allowance, last - diver.dead_ends)
        if found is None and diver.dead_ends < last and not diver.failed_at_root:
            return Undecided.PAUSED
        if found is None:
            self.lp.has_failed = True
            self.lp.refine()
        return self.outcome(diver.horizon, found)


class FirstDives(Dives):
    """The dives at the LP's bound, until they first fail."""

    def horizons(self) -> range:
        return range(0) if self.lp.has_failed else self.lp.open_horizons()


class LaterDives(Dives):
    """Those that follow, which succeed far less often."""

    def horizons(self) -> range:
        return self.lp.open_horizons() if self.lp.has_failed else range(0)


class DivesFromAbove(Dives):
    """They do not wait for the LP's bound. Resplitting gets close by itself, so beside it they start fine."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if context.shape.resplits:
            self.lp.refine()
