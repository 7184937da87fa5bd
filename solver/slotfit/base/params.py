"""Tuning values: named, explained and fixed. None can make an answer wrong, as they only move work about.

Work is counted in units of about 5 ns, and never in seconds, so that a run on one thread repeats exactly.
"""

from fractions import Fraction
from typing import Annotated, Any, NoReturn

Share = Fraction | int
Chance = Annotated[float, "from 0 to 1"]


class Params:
    """Named values that cannot change. None may be negative, and no chance above 1.

    Keywords replace the defaults. As dataclasses, these would add a tenth to the command's start-up.
    """

    def __init__(self, **changes: Any) -> None:
        kinds = type(self).__annotations__
        for name in kinds | changes:
            value = changes[name] if name in changes else getattr(self, name)
            values = value if isinstance(value, tuple) else (value,)
            if name not in kinds or min(values) < 0 or (kinds[name] is Chance and max(values) > 1):
                raise ValueError(f"{type(self).__name__}.{name} cannot be {value}")
        vars(self).update(changes)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__}.{name} cannot change")
