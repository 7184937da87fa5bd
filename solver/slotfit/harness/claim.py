"""A claimed ratio to the optimum: a number, or a formula in m and n. It is exact, and never runs as code."""

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from operator import add, mul, neg, pos, sub, truediv
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.harness.number_forms import exact_text
from slotfit.instance.instance import Instance
from slotfit.methods.options import read_ratio

_MOST_CHARACTERS, _MOST_BITS = 1000, 4000
_TOKEN = re.compile(r"((?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(ceil|floor|[-+*/()mn])|\S")
_SIGNS = str.maketrans({"−": "-", "×": "*", "·": "*", "^": "**"})
_IMPLIED_PRODUCT = re.compile(r"(?<=[0-9mn)]) *(?=[(mncf])")  # written as @, to tell 1/3m from 1/3*m
_REMEDY = "write numbers, m, n, + - * / ^, ceil, floor and brackets, as in 1.5 or 4/3 - 1/(3m)"


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator != 1:
        raise ArithmeticError("has a power that is not whole")
    if abs(exponent) * (_bits(base) - 1) > _MOST_BITS:
        raise ArithmeticError("has too many digits")
    return base**exponent.numerator


def _bits(number: Fraction) -> int:
    return max(part.bit_length() for part in number.as_integer_ratio())


_UNARY: dict[str, Callable[..., Any]] = {"UAdd": pos, "USub": neg, "ceil": ceil, "floor": floor}
_BINARY = {"Add": add, "Sub": sub, "Mult": mul, "Div": truediv, "Pow": _power}

Term = Fraction | str  # a number, "m", "n", or the name of an operation


@dataclass(frozen=True)
class Claim:
    """`place` is the option that gave it, and `postfix` has each operation after its operands."""

    place: str
    text: str
    postfix: tuple[Term, ...]

    @classmethod
    def read(cls, value: object, place: str) -> "Claim":
        """Read a number or a formula exactly.

        >>> Claim.read("4/3 - 1/(3m)", "claim").at(2), Claim.read("6/4", "claim").text
        (Fraction(7, 6), '1.5')
        """
        if isinstance(value, str):
            claim = cls(place, " ".join(value.split()), _parse(value, place))
        else:
            claim = cls(place, show(value), (read_ratio(value, place),))
        return claim if claim.is_formula else cls(place, exact_text(claim.at(1)), (claim.at(1),))

    @property
    def is_formula(self) -> bool:
        return "m" in self.postfix or "n" in self.postfix

    def on(self, instance: Instance) -> Fraction:
        """With no jobs every schedule is optimal, so a formula in n need not be defined there."""
        jobs = len(instance.job_ticks)
        return Fraction(1) if not jobs and "n" in self.postfix else self.at(len(instance.machines), jobs)

    def at(self, machines: int, jobs: int | None = None) -> Fraction:
        """The ratio for so many machines and jobs. Raises InputError if it is none."""
        sizes = {name: size for name, size in (("m", machines), ("n", jobs)) if name in self.postfix}
        if None in sizes.values():
            raise InputError(f"{self.place}: {show(self.text)} depends on n, which varies; leave n out")
        try:
            ratio = self._value(sizes)
        except ArithmeticError as error:
            cause = "divides by 0" if isinstance(error, ZeroDivisionError) else str(error)
        else:
            if ratio >= 1:
                return ratio
            cause = "is below 1"
        where = " and".join(f" at {name} = {size}" for name, size in sizes.items())
        remedy = "give makespan / optimum, such as 1.5 or 4/3" + ", or check other sizes" * self.is_formula
        raise InputError(f"{self.place}: {show(self.text)} {cause}{where}; {remedy}")

    def _value(self, sizes: dict[Any, Any]) -> Fraction:
        stack: list[Fraction] = []
        for term in self.postfix:
            if isinstance(term, Fraction) or term in sizes:
                stack.append(Fraction(sizes.get(term, term)))
            elif term in _UNARY:
                stack[-1] = Fraction(_UNARY[term](stack[-1]))
            else:
                stack[-2:] = [_BINARY[term](*stack[-2:])]
            if _bits(stack[-1]) > _MOST_BITS:
                raise ArithmeticError("has too many digits")
        return stack[0]


def _parse(text: str, place: str) -> tuple[Term, ...]:
    """Python's parser gets each number as its index in a list, since it would round a decimal."""
    numbers: list[Fraction] = []

    def refusal(cause: str, remedy: str = _REMEDY) -> InputError:
        return InputError(f"{place}: {show(text)} {cause}; {remedy}")

    def respelt(token: re.Match[str]) -> str:
        if token[1]:
            numbers.append(read_ratio(token[1], place, zero_allowed=True))
        elif not token[2]:
            raise refusal(f"cannot be read at {show(token[0])}")
        return token[2] or f" {len(numbers) - 1} "

    def postfix(node: ast.expr) -> list[Term]:
        match node:
            case ast.Constant(int(index)):
                return [numbers[index]]
            case ast.Name("m" | "n" as name):
                return [name]
            case ast.Call(ast.Name("ceil" | "floor" as name), [operand]):
                return [*postfix(operand), name]
            case ast.UnaryOp(sign, operand):
                return [*postfix(operand), type(sign).__name__]
            case ast.BinOp(ast.BinOp(op=ast.Div(), col_offset=at), ast.MatMult()) if at == node.col_offset:
                raise refusal("can be read in two ways, as 1/3m can", "write 1/(3m) or (1/3)m")
            case ast.BinOp(left, sign, right) if not isinstance(sign, ast.FloorDiv):
                return [*postfix(left), *postfix(right), type(sign).__name__.removeprefix("Mat")]
        raise SyntaxError

    if len(text) > _MOST_CHARACTERS:
        raise refusal(f"has more than {_MOST_CHARACTERS:,} characters")
    source = _TOKEN.sub(respelt, " ".join(text.translate(_SIGNS).split()))
    try:
        return tuple(postfix(ast.parse(_IMPLIED_PRODUCT.sub("@", source).strip(), mode="eval").body))
    except (SyntaxError, RecursionError, MemoryError):  # the last two are how the parser refuses deep nesting
        raise refusal("cannot be read") from None
