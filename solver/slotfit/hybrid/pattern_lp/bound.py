"""The lower bound of the pattern LP (Gilmore and Gomory, 1961), proved by weights in integers.

If the LP is infeasible at a horizon, its duals give each job a weight such that the jobs weigh more than the
bins can hold: Σ weight(job) > Σ max {weight(pattern): the pattern fits the bin}. Exact knapsacks check that.
"""

from fractions import Fraction

from slotfit.hybrid.pattern_lp.shared_lp import LpDecider
from slotfit.hybrid.step import Outcome, Refuted, Undecided
from slotfit.model.statistics import Meter
from slotfit.pattern_lp.relaxation import Relaxation, Relaxed

_CLOSE_GAP = 64  # in a gap of so few ticks, the optimum is probably near the makespan
_GUESSED_RISES = Fraction(3, 4), Fraction(1, 4)  # parts of a linear guess at how far some weights refute


class LpBound(LpDecider):
    """Looks for the first horizon at which the LP is feasible, and gives up wherever it is."""

    def horizons(self) -> range:
        return self.lp.unknown_horizons()

    def attempt(self, relaxation: Relaxation, meter: Meter) -> Outcome:
        state, horizon, until = self.state, relaxation.horizon, relaxation.work + meter.allowance
        counts = relaxation.counts_without_small_jobs()
        relaxed = relaxation.solve(counts, relaxation.bins, until, strictly=True)
        if relaxed is None:
            return Undecided.PAUSED
        if relaxed.spare < 0:
            relaxed.weights[counts == 0] = 0  # the jobs that were left out had no part in the knapsacks
            state.prove(horizon + 1, relaxation.proof(horizon, relaxed.weights), meter.step)
            self._refute_later(relaxation, relaxed, meter.step)
        elif relaxed.fits:
            self.lp.feasible_at = state.lp_fits_at = horizon
            return Undecided.GAVE_UP
        self.lp.infeasible_below = max(self.reduced.next_change(horizon), state.bound)
        gap = state.makespan - self.lp.infeasible_below
        return Refuted(
            self.lp.infeasible_below, None, stride=gap - 1 - gap // 3 if 0 < gap <= _CLOSE_GAP else None
        )

    def _refute_later(self, relaxation: Relaxation, relaxed: Relaxed, step: str) -> None:
        """The weights that refute one horizon mostly refute some later ones too."""
        state, reduced, weights, horizon = self.state, self.reduced, relaxed.weights, relaxation.horizon
        if not relaxation.is_expensive:
            grain = 1 + self.lp.resolution
            state.raise_while(lambda later: relaxation.refute(later, weights), horizon + 1, step, grain)
            return
        # A bisection would take too long. The missing weight shrinks about as fast as the bins gain room.
        worth = int(weights @ relaxation.counts) * reduced.problem.machine_count
        guess = -relaxed.spare * reduced.total * reduced.unit // worth
        for part in _GUESSED_RISES:
            later = min(horizon + int(guess * part), state.makespan - 1)
            if later >= state.bound and (proof := relaxation.refute(later, weights)):
                state.prove(later + 1, proof, step)
