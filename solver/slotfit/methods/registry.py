"""Every method, in one table. The command line, the harness and the shared tests read it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from slotfit.base.errors import InputError, NotApplicableError, show, suggest
from slotfit.model.problem import Problem
from slotfit.model.run import Solver
from slotfit.results.result import MethodName

Option = Literal["backend", "certify", "epsilon", "gap", "initial", "seed", "shortcuts", "threads"]


# What a problem may have beyond jobs and reservations, by name, and how to tell. A method that does not list
# a feature would ignore it, so it is refused.
FEATURES: dict[str, Callable[[Problem], bool]] = {"pauses": lambda problem: bool(problem.pauses)}


def _always(problem: Problem) -> str | None:
    return None


def _needs_free_machine(problem: Problem) -> str | None:
    if problem.free_machine is None:
        return "it needs a machine with no reservation, and every machine has one"
    return None


def _needs_two_machines_one_reservation(problem: Problem) -> str | None:
    if problem.machine_count > 2:
        return f"it needs one machine or two, and there are {problem.machine_count}"
    reservations = sum(map(len, problem.downtime))
    if reservations > 1:
        return f"it needs at most one reservation, and there are {reservations}"
    return None


@dataclass(frozen=True)
class Method:
    """A row of the table.

    Attributes:
        name: What the user calls it.
        function: Its Solver, as "module:function", imported on first use.
        promise: Its guarantee in words, for display only.
        condition: Gives the reason why it cannot take a problem, if there is one.
        exact: It aims to prove the optimum.
        ratio: The guarantee that every finished run keeps, from the number of machines and ε.
        options: The keywords of `solve` that it reads, beyond those that `solve` handles for all.
        features: The names in FEATURES that it supports.
        by_ranges: It knows nothing of pauses or of a floor, and meets them through `solve_by_ranges`.
        oracle: The packing oracle of its bisection, which the harness checks too.
    """

    name: MethodName
    function: str
    promise: str
    condition: Callable[[Problem], str | None] = _always
    exact: bool = False
    ratio: Callable[[int, Fraction], Fraction] | None = None
    options: tuple[Option, ...] = ()
    features: tuple[str, ...] = ()
    by_ranges: bool = False
    oracle: Literal["greedy", "scheme"] | None = None

    def obstacle(self, problem: Problem) -> str | None:
        """Why the method does not apply to the problem, if it does not."""
        for feature, is_in in FEATURES.items():
            if feature not in self.features and is_in(problem):
                return f"it does not support {feature}"
        return self.condition(problem)

    def load(self) -> Solver:
        from pkgutil import resolve_name

        solver: Solver = resolve_name(self.function)
        return solver


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method(
            "hybrid",
            "slotfit.hybrid.driver:hybrid",
            "optimal",
            exact=True,
            options=("certify", "gap", "initial", "seed", "threads"),
            features=("pauses",),
            by_ranges=True,
        ),
        Method(
            "cpsat",
            "slotfit.exact.cpsat:cpsat",
            "optimal",
            exact=True,
            options=("seed", "threads"),
            features=("pauses",),
        ),
        Method(
            "milp",
            "slotfit.exact.milp:milp",
            "optimal",
            exact=True,
            options=("backend", "seed", "threads"),
            features=("pauses",),
            by_ranges=True,
        ),
        Method(
            "dp",
            "slotfit.exact.dp:dp",
            "optimal",
            _needs_two_machines_one_reservation,
            exact=True,
            options=("shortcuts",),
        ),
        Method(
            "ptas",
            "slotfit.approximation.ptas:ptas",
            "1 + ε",
            _needs_free_machine,
            ratio=lambda machines, epsilon: 1 + epsilon,
            options=("epsilon", "seed", "shortcuts"),
            oracle="scheme",
        ),
        Method(
            "fptas",
            "slotfit.approximation.fptas:fptas",
            "1 + ε",
            _needs_two_machines_one_reservation,
            ratio=lambda machines, epsilon: 1 + epsilon,
            options=("epsilon", "seed", "shortcuts"),
        ),
        Method(
            "greedy",
            "slotfit.approximation.greedy:greedy",
            "1 + m/2",
            _needs_free_machine,
            ratio=lambda machines, epsilon: 1 + Fraction(machines, 2),
            options=("shortcuts",),
            oracle="greedy",
        ),
        Method("lpt", "slotfit.approximation.lpt:lpt", "depends on the reservations", features=("pauses",)),
        Method(
            "single",
            "slotfit.approximation.single:single",
            "m",
            _needs_free_machine,
            ratio=lambda machines, epsilon: Fraction(machines),
        ),
    )
}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"method: {show(name)} is unknown; {suggest(name, METHODS)}")
    return METHODS[name]


def applicable_methods(problem: Problem) -> list[Method]:
    return [method for method in METHODS.values() if method.obstacle(problem) is None]


def witnesses(other_than: str) -> list[str]:
    """The exact methods with no condition, the default first, that can check the named one.

    >>> witnesses("hybrid")
    ['cpsat', 'milp']
    """
    return [m.name for m in METHODS.values() if m.exact and m.condition is _always and m.name != other_than]


def require_option(method: Method, keyword: Option) -> None:
    """Refuse an option that the method would ignore, with the methods that read it."""
    if keyword not in method.options:
        others = ", ".join(other.name for other in METHODS.values() if keyword in other.options)
        raise InputError(f"{keyword}: this is an option of {others}, not of {method.name}; leave it out")


def require_applicable(method: Method, problem: Problem, *, has_fixed: bool = False) -> None:
    """Refuse a method outside its conditions, with the condition that fails and the methods that apply."""
    obstacle = method.obstacle(problem)
    if obstacle is not None:
        if has_fixed and obstacle == method.condition(problem):
            obstacle += " (fixed jobs and the time before now count as reservations)"
        others = ", ".join(other.name for other in applicable_methods(problem))
        remedy = f"use one of {others}" if others else "no other method applies either"
        raise NotApplicableError(f"method {method.name} does not apply: {obstacle}; {remedy}")
