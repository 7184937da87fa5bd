"""How well each family of steps suits an instance: 1 where it is at home, and 0 where it does not apply.

A step's share of the work is its weight in the plan, times the suitability of its family.
"""

from slotfit.base.params import Params
from slotfit.hybrid.shape import Shape


class SuitabilityParams(Params):
    """The suitability of a family away from home."""

    second_choice: float = 1 / 4
    """Where another family is likelier to succeed."""
    unlikely: float = 1 / 32
    """Where the family seldom succeeds."""
    quick_lp_rows: int = 400
    """A larger LP is less suitable, by the square of its rows."""
    lp_set_up: int = 50
    """The work before an LP gives anything, for the square of its rows."""


SUITABILITY = SuitabilityParams()
_SECOND, _UNLIKELY = SUITABILITY.second_choice, SUITABILITY.unlikely


def repacking(shape: Shape) -> float:
    return 0 if shape.resplits else _UNLIKELY if shape.few_per_bin else 1


def local_search(shape: Shape) -> float:
    return 0 if shape.resplits or not shape.fits_64_bits else 1 if shape.few_per_bin else _SECOND


def resplitting(shape: Shape) -> float:
    return shape.resplits


def completion(shape: Shape) -> float:
    """It always applies, since it is the one search that is complete on every instance."""
    return 1 if shape.few_jobs else _UNLIKELY


def pattern_lp(shape: Shape) -> float:
    if not shape.lp_rows:
        return 0
    speed = min(1, SUITABILITY.quick_lp_rows / shape.lp_rows) ** 2
    if shape.crowded or (shape.many_digits and shape.many_splits):
        return speed * _UNLIKELY
    return speed if shape.few_per_bin else speed * _SECOND


def lp_set_up(shape: Shape) -> int:
    return SUITABILITY.lp_set_up * shape.lp_rows**2


def smoothed_lp(shape: Shape) -> float:
    return shape.crowded


def cover(shape: Shape) -> float:
    return 1 if shape.many_digits else _UNLIKELY if shape.long_jobs else 0


def past_64_bits(shape: Shape) -> float:
    return not shape.fits_64_bits


def always(shape: Shape) -> float:
    return 1
