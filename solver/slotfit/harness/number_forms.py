"""How the harness writes exact times and ratios, as text and in JSON."""

from fractions import Fraction
from typing import Any

from slotfit.solutions.solution import printable_ratio
from slotfit.timebase.scale import Scale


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


def promised(ratio: Fraction | None) -> float | None:
    return None if ratio is None else printable_ratio(ratio)


def ratio_text(ratio: Fraction | float | None, *, at_most: bool = False) -> str:
    """Four decimals. A ratio above 1 never reads as 1.

    >>> ratio_text(Fraction(4, 3)), ratio_text(1.000001), ratio_text(1.2, at_most=True)
    ('1.3333', '1.0001', '<=1.2000')
    """
    if ratio is None:
        return "-"
    shown = max(rounded(Fraction(ratio)) or 0, 1.0001 if ratio > 1 else 0)
    return "<=" * at_most + (f"{shown:.4f}" if shown < 1e6 else f"{shown:.3e}")
