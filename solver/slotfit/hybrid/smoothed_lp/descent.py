"""L-BFGS (Liu and Nocedal, 1989) on the smoothed dual, a step at a time so that the caller can pause it."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from slotfit.hybrid.smoothed_lp.dual import Floats, Point, SmoothedDual
from slotfit.hybrid.smoothed_lp.params import DESCENT, DescentParams

Move = tuple[Floats, Floats, float]  # a change of the weights, that of the uses, and their product


class Descent:
    """`point` is the lowest so far."""

    def __init__(
        self, lp: SmoothedDual, weights: Floats, moves: Iterable[Move] = (), params: DescentParams = DESCENT
    ) -> None:
        self.lp, self.point, self.params = lp, lp.at(weights), params
        self._moves = deque(moves, maxlen=self.params.memory)
        self._values = deque([self.point.value], maxlen=self.params.steady_steps + 1)
        self._stalled = False

    def moved_to(self, lp: SmoothedDual) -> "Descent":
        """A warm start for the same items in slightly different bins."""
        return Descent(lp, self.point.weights, self._moves, self.params)

    @property
    def overfull(self) -> bool:
        """Whether the items do not fit, as far as floats can tell."""
        return self.point.value < -self.params.clearly_negative

    def settled(self, tolerance: float) -> bool:
        """Whether it is overfull, or the value is steady and at most this share of the items is misused."""
        if self.overfull or self._stalled:
            return True
        counts, fall = self.lp.counts, self._values[0] - self.point.value
        return bool(
            len(self._values) > self.params.steady_steps
            and fall <= tolerance * self.params.steady_fall * self.lp.bin_count
            and np.abs(self.point.uses - counts).sum() <= tolerance * counts.sum()
        )

    def step(self) -> None:
        old = self.point
        gradient = old.uses - self.lp.counts
        new = self._line_search(self._direction(gradient), gradient)
        if new is None:
            self._stalled = not self._moves
            self._moves.clear()
            return
        move, change = new.weights - old.weights, new.uses - old.uses
        if (curvature := float(move @ change)) > self.params.least_curvature:
            self._moves.append((move, change, curvature))
        self.point = new
        self._values.append(new.value)

    def _direction(self, gradient: Floats) -> Floats:
        """The two-loop recursion. It is scaled by the variance of each type's use, which is near its mean."""
        direction, factors = -gradient, []
        for move, change, curvature in reversed(self._moves):
            factors.append(move @ direction / curvature)
            direction -= factors[-1] * change
        direction /= np.maximum(self.lp.counts, (self.lp.counts + self.point.uses) / 2)
        for move, change, curvature in self._moves:
            direction += (factors.pop() - change @ direction / curvature) * move
        return direction

    def _line_search(self, direction: Floats, gradient: Floats) -> Point | None:
        """Shorten the step until the value falls, each time to the low point of a parabola."""
        start, slope = self.point, float(gradient @ direction)
        if not slope < 0:
            return None
        reach = self.params.least_reach + self.params.reach * np.abs(start.weights).max()
        size = min(1.0, reach / np.abs(direction).max())
        for _ in range(self.params.trials):
            trial = self.lp.at(start.weights + size * direction)
            rise = trial.value - start.value
            if rise <= self.params.least_fall * size * slope:
                return trial
            size *= max(self.params.least_shrink, size * slope / (2 * (size * slope - rise)))
        return None
