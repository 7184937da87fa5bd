"""The three ways of choosing horizons: stay at the bound, ascend from it, or descend from the makespan."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt, sqrt

from slotfit.base.params import Params
from slotfit.hybrid.step import Context, Decider, HorizonStep, Outcome, Packed, Refuted, Undecided


class HorizonParams(Params):
    """How far apart the tried horizons are."""

    stride_growth: int = 2
    """After a cheap refutation, an ascent's stride is so many times what that refutation gained."""
    cheap_work: int = 1 << 25
    """A refutation is cheap if it took at most this work, or at most twice that of the one before."""
    retreat: int = 3
    """After a stride that was too long, the next is so many times shorter."""
    patience: int = 5
    """A horizon above the bound is left for a nearer one after so many times the last refutation's work."""
    stride_divisor: int = 32
    """Until that has happened, a stride is at least this part of the gap."""
    most_gain: int = 32
    """A descent aims to narrow the gap at most so many times. With many digits, more would mostly fail."""
    least_gain: float = 1.04
    """Its sweep ends when it would narrow the gap fewer times than this."""


HORIZONS = HorizonParams()


class Stay:
    """Always the first horizon, since the optimum is usually at the bound."""

    _has_failed = False

    def next(self, horizons: range) -> int | None:
        has_failed, self._has_failed = self._has_failed, False
        return horizons.start if horizons and not has_failed else None

    def record(self, horizon: int, outcome: Outcome, work: int) -> None:
        self._has_failed = outcome is Undecided.GAVE_UP


class Ascend:
    """Iterative weakening (Schreiber and Korf, 2014), since a search's cost soars with the slack.

    Only the last refutation counts in the end, so the strides grow while refutations stay cheap.
    Below a horizon at which the decider gave up, it bisects.
    """

    def __init__(self, params: HorizonParams = HORIZONS) -> None:
        self._params, self._horizons = params, range(0)
        self._paused_at: int | None = None
        self._gave_up_at: int | None = None
        self._stride = self._spent = 0
        self._usual_work = params.cheap_work
        self._has_overreached = self._has_packed = False

    def next(self, horizons: range) -> int | None:
        self._horizons = horizons
        if self._paused_at is not None and self._paused_at in horizons:
            return self._paused_at
        self._spent, low, last = 0, horizons.start, horizons.stop - 1
        if self._gave_up_at is not None:
            last = min(last, (low + self._gave_up_at - 1) // 2)
        if last < low:
            self._gave_up_at, self._stride = None, 0
            return None
        return min(low + self._stride, last)

    def record(self, horizon: int, outcome: Outcome, work: int) -> None:
        params, low = self._params, self._horizons.start
        self._spent, self._paused_at = self._spent + work, None
        if isinstance(outcome, Refuted):
            self._stride = self._next_stride(outcome) if outcome.stride is None else outcome.stride
            self._usual_work, self._has_packed = max(self._spent, params.cheap_work), False
        elif isinstance(outcome, Packed):
            # One packing may be the optimum. A second in a row may be the first of countless small gains.
            if self._has_packed:
                self._step_back(horizon)
            self._has_packed = True
        elif outcome is Undecided.GAVE_UP:
            self._gave_up_at = horizon
        elif horizon > low and self._spent > params.patience * self._usual_work:
            self._step_back(horizon)
        else:
            self._paused_at = horizon

    def _next_stride(self, refuted: Refuted) -> int:
        params, gain = self._params, refuted.bound - self._horizons.start
        stride = params.stride_growth * gain - 1 if self._spent <= 2 * self._usual_work else gain - 1
        gap = 0 if self._has_overreached else self._horizons.stop - refuted.bound
        return max(stride, gap // params.stride_divisor)

    def _step_back(self, horizon: int) -> None:
        self._stride, self._has_overreached = (horizon - self._horizons.start) // self._params.retreat, True


class Descend:
    """Aims to narrow the gap by some factor, which a success squares and a failure takes the root of.

    It thus finds how far below the makespan the decider can get. A sweep ends when even a short step fails.
    """

    def __init__(self, params: HorizonParams = HORIZONS) -> None:
        self._params, self._gain, self._failed_at = params, float(params.most_gain), -1
        self._paused_at: int | None = None

    def next(self, horizons: range) -> int | None:
        if self._paused_at is not None and self._paused_at in horizons:
            return self._paused_at
        gap = horizons.stop - horizons.start
        if gap <= 0 or self._gain < self._params.least_gain or self._failed_at >= horizons.stop - 1:
            self._gain, self._failed_at = self._params.most_gain, -1
            return None
        # The optimum is usually near the bound, so the boldest try halves the logarithm of the gap.
        self._gain = min(self._gain, self._params.most_gain, isqrt(gap) + 1)
        return max(horizons.start + int(gap / Fraction(self._gain)), self._failed_at + 1)

    def record(self, horizon: int, outcome: Outcome, work: int) -> None:
        self._paused_at = horizon if outcome is Undecided.PAUSED else None
        if outcome is Undecided.GAVE_UP:
            self._gain, self._failed_at = sqrt(self._gain), horizon
        elif isinstance(outcome, Packed):
            self._gain, self._failed_at = self._gain**2, -1


MakeDecider = Callable[[Context], Decider]


def stay(decider: MakeDecider) -> Callable[[Context], HorizonStep]:
    return lambda context: HorizonStep(context.shared(decider), Stay())


def ascend(decider: MakeDecider) -> Callable[[Context], HorizonStep]:
    return lambda context: HorizonStep(context.shared(decider), Ascend())


def descend(decider: MakeDecider) -> Callable[[Context], HorizonStep]:
    return lambda context: HorizonStep(context.shared(decider), Descend())
