"""A number that is a linear form in the unknowns, and the record of how such numbers were compared."""

import sys
from collections.abc import Callable
from fractions import Fraction
from math import inf, isfinite, lcm, ulp
from operator import ge, gt
from typing import Any, NoReturn

from slotfit.harness.candidates import calling
from slotfit.harness.proof.linear import Form, Inequality, Point
from slotfit.timebase.scale import Exact

MOST_COMPARISONS = 1000  # different ones on a path. With more, the paths are too many to end
_READER = calling.__name__  # looks through a reply for rows, and so meets its times
_LARGEST_DENOMINATOR = 10**6  # of a fraction that a float constant is taken for
_ROUNDINGS = 4  # units in the last place, by which the float may have strayed from that fraction


class Recorder:
    """Answers each comparison as it comes out at one point, and keeps the inequality that says so."""

    def __init__(self, point: Point, unit: Form, refuse: Callable[[str], NoReturn]) -> None:
        self.point, self.unit, self.refuse = point, unit, refuse
        self.path: dict[Inequality, None] = {}  # in order, and each once
        self.rounds = False  # whether a run on whole numbers would compute with floats
        self.grain = 1  # lengths that are multiples of it keep every product whole

    def decide(self, question: Inequality) -> bool:
        answer = question.holds(self.point)
        fact = question if answer else question.negated()
        if not fact.is_obvious:
            self.path[fact] = None
        if len(self.path) > MOST_COMPARISONS:
            self.refuse(f"is still comparing lengths after {MOST_COMPARISONS:,} comparisons")
        return answer

    def constant(self, value: object) -> Exact:
        """A float is taken for what its author wrote: 1.1 for 11/10, and 1 - 1 / 3 for 2/3."""
        if type(value) is int or type(value) is Fraction or type(value) is bool:
            return value
        if type(value) is not float or not isfinite(value):
            what = value if type(value) is float else f"a {type(value).__name__}"
            self.refuse(f"computes with a length and {what}")
        self.rounds = True
        simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
        return simple if abs(simple - Fraction(value)) <= _ROUNDINGS * ulp(value) else Fraction(repr(value))

    def form(self, value: object) -> Form:
        return value._form if type(value) is Symbolic else self.unit * self.constant(value)


def _is_infinite(value: object) -> bool:
    return type(value) is float and value in (inf, -inf)


def _caller() -> tuple[str, str]:
    """The module and the function that called the caller, other than through an abstract class."""
    frame = sys._getframe(2)
    while frame.f_back and frame.f_globals.get("__name__") == "abc":
        frame = frame.f_back
    return frame.f_globals.get("__name__", ""), frame.f_code.co_name


def _comparison(relation: Callable[[Any, Any], Any], *, negated: bool = False) -> Callable[..., bool]:
    def compare(self: "Symbolic", other: object) -> bool:
        if _is_infinite(other):
            return bool(relation(0, other)) != negated
        return self._recorder.decide(relation(self._form, self._recorder.form(other))) != negated

    return compare


def _refusal(what: str) -> Callable[..., NoReturn]:
    def refuse(self: "Symbolic", *_: object, **__: object) -> NoReturn:
        self._recorder.refuse(what)

    return refuse


class Symbolic:
    """Stands for a length or a time. It does what is linear, and refuses all else that a number can do."""

    __slots__ = ("_form", "_recorder")

    def __init__(self, form: Form, recorder: Recorder) -> None:
        self._form, self._recorder = form, recorder

    def __add__(self, other: Any) -> Any:
        if _is_infinite(other):
            return other
        return Symbolic(self._form + self._recorder.form(other), self._recorder)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        if _is_infinite(other):
            return -other
        return Symbolic(self._form - self._recorder.form(other), self._recorder)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, factor: object) -> "Symbolic":
        if type(factor) is Symbolic:
            self._recorder.refuse("multiplies two lengths")
        form = self._form * self._recorder.constant(factor)
        self._recorder.grain = lcm(self._recorder.grain, *(part.denominator for part in form.coefficients))
        return Symbolic(form, self._recorder)

    __rmul__ = __mul__

    def __truediv__(self, divisor: object) -> "Symbolic":
        if type(divisor) is Symbolic:
            self._recorder.refuse("divides by a length")
        self._recorder.rounds |= type(divisor) is not Fraction
        return self * Fraction(1, self._recorder.constant(divisor))

    def __neg__(self) -> "Symbolic":
        return Symbolic(self._form * -1, self._recorder)

    def __pos__(self) -> "Symbolic":
        return self

    def __abs__(self) -> "Symbolic":
        return self if self >= 0 else -self

    __ge__, __lt__ = _comparison(ge), _comparison(ge, negated=True)
    __gt__, __le__ = _comparison(gt), _comparison(gt, negated=True)

    def __eq__(self, other: object) -> bool:
        """Two comparisons, so that the points of a path stay convex."""
        if other is None or type(other) in (str, tuple, list, object):
            return False
        return self >= other and self <= other

    def __bool__(self) -> bool:
        return self != 0

    def __copy__(self, memo: object = None) -> "Symbolic":
        return self

    __deepcopy__ = __copy__

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` asks for this. A Fraction may, on its way to leaving an operation to this class."""
        module, function = _caller()
        if module not in ("fractions", _READER):
            self._recorder.refuse("asks for the type of a length")
        if function == "__new__":
            self._recorder.refuse("makes a Fraction of a length")
        return Symbolic

    def __getattr__(self, name: str) -> NoReturn:
        if _caller()[0] == _READER:
            raise AttributeError(name)
        self._recorder.refuse(f"asks a length for its {name}")

    __hash__ = _refusal("hashes a length, as a set, a dictionary's key or a cache does")
    __repr__ = __str__ = __format__ = __reduce_ex__ = _refusal("turns a length into text")
    __float__ = __complex__ = _refusal("turns a length into a float")
    __int__ = __index__ = _refusal("takes a length for a whole number")
    __round__ = __trunc__ = __floor__ = __ceil__ = _refusal("rounds a length")
    __floordiv__ = __mod__ = __divmod__ = _refusal("divides a length with a remainder")
    __rtruediv__ = __rfloordiv__ = __rmod__ = __rdivmod__ = _refusal("divides by a length")
    __pow__ = __rpow__ = _refusal("takes a power with a length")
    __and__ = __or__ = __xor__ = __lshift__ = __rshift__ = __invert__ = _refusal("uses the bits of a length")
    __rand__ = __ror__ = __rxor__ = __rlshift__ = __rrshift__ = __and__


def withheld(recorder: Recorder, deed: str) -> Symbolic:
    """A number that may be passed around, but not used. It has no form, and asking for that is refused."""
    number = object.__new__(Symbolic)
    number._recorder = Recorder(recorder.point, recorder.unit, lambda _: recorder.refuse(deed))
    return number
