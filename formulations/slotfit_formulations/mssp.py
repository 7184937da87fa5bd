"""Multiple subset sum as a MILP in PuLP: how many items of each size go in each bin."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from threading import Event
from typing import Any, NamedTuple

from slotfit_formulations.backends import Engine, Outcome, run_model

# PuLP writes numbers to 12 significant digits.
LARGEST_WRITTEN = 10**12 - 1


class Answer(NamedTuple):
    """The engine's word, unchecked: (size, bin, count) triples, or that the goal cannot be met."""

    counts: list[tuple[int, int, int]]
    infeasible: bool


def count_variables(sizes: Iterable[int], bins: Iterable[int]) -> int:
    """One for each distinct size and each bin that can take it.

    >>> count_variables({3, 5}, [2, 4, 9])
    3
    """
    ascending = sorted(bins)
    return sum(len(ascending) - bisect_left(ascending, size) for size in sizes)


def build_model(supply: Mapping[int, int], bins: Sequence[int], at_least: int | None = None) -> Any:
    """The PuLP problem, given the number of items of each positive size. `x_5_2` counts 5s in bin 2.

    It asks for the greatest packed length, or with `at_least`, for any packing of that length or more.
    """
    import pulp

    model = pulp.LpProblem("mssp", pulp.LpMaximize)
    sizes = sorted(supply)
    uses: dict[int, list[Any]] = {}
    loads = []
    for number, capacity in enumerate(bins, 1):
        terms = []
        for size in sizes[: bisect_right(sizes, capacity)]:
            most = min(supply[size], capacity // size)
            variable = model.add_variable(f"x_{size}_{number}", 0, most, pulp.LpInteger)
            uses.setdefault(size, []).append(variable)
            terms.append(size * variable)
        if terms:
            loads.append(pulp.lpSum(terms))
            model += pulp.lpSum(terms) <= capacity, f"bin_{number}"
    everything = at_least == sum(size * supply[size] for size in uses)
    for size, variables in uses.items():
        used = pulp.lpSum(variables)
        model += used == supply[size] if everything else used <= supply[size], f"supply_{size}"
    if at_least is None:
        model += pulp.lpSum(loads), "packed"
    elif not everything:
        model += pulp.lpSum(loads) >= at_least - 0.5, "packed"
    return model


def solve_mssp(
    supply: Mapping[int, int],
    bins: Sequence[int],
    engine: Engine,
    report: Callable[[Answer], None],
    stop: Event,
    *,
    needed: int = 0,
    at_least: int | None = None,
) -> None:
    """Pack the greatest length, giving up if `needed` looks out of reach; or else pack `at_least`."""

    def translate(outcome: Outcome) -> None:
        counts = []
        for name, count in outcome.values.items():
            _, size, number = name.split("_")
            counts.append((int(size), int(number) - 1, count))
        report(Answer(sorted(counts), outcome.infeasible))

    model = build_model(supply, bins, at_least)
    if not stop.is_set():
        run_model(model, engine, translate, stop, needed=needed)


def write_mssp(supply: Mapping[int, int], bins: Sequence[int], path: str) -> None:
    """Write the model as MPS if the path ends in .mps, and otherwise as LP."""
    model = build_model(supply, bins)
    if path.endswith(".mps"):
        model.writeMPS(path, with_objsense=True)
    else:
        model.writeLP(path)
