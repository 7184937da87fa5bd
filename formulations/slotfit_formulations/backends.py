"""Runs a PuLP model on a back end, under PuLP 3 and 4 alike, and reads what the engine really proved."""

import warnings
from collections.abc import Callable, Sequence
from inspect import signature
from math import floor, isfinite
from threading import Event
from time import perf_counter
from typing import Any, NamedTuple

DEFAULT_BACKEND = "highs"
# Under PuLP 3 CBC comes bundled, and under PuLP 4 it is installed apart.
_ALIASES = {"cbc": ("COIN_CMD", "PULP_CBC_CMD")}
# These solve only the relaxation of an integer model.
_LINEAR_ONLY = ("GLOP", "CLARABEL")
# These take no gap from PuLP, but their own default is 0.
_GAPLESS = ("GLPK_CMD", "PYGLPK", "CPSAT")
# Up to this many variables, HiGHS's start-up heuristics take longer than its whole search.
_TINY_MODEL = 60


class Engine(NamedTuple):
    """Which back end runs, and how."""

    backend: str = DEFAULT_BACKEND
    threads: int = 1
    seed: int = 0
    seconds: float = float("inf")


class Outcome(NamedTuple):
    """The engine's word, unchecked: values by variable name, and a limit on the objective if it has one."""

    values: dict[str, int]
    bound: int | None


def known_backends() -> list[str]:
    """PuLP's names for the back ends that take integer models, installed or not."""
    import pulp

    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return [name for name in dict.fromkeys(pulp.listSolvers()) if name not in _LINEAR_ONLY]


def spellings(name: str) -> list[str]:
    """PuLP's names for what the user typed, in any case and with or without a suffix such as `_CMD`."""
    wanted = name.lower()
    return [
        known
        for known in known_backends()
        if wanted in (known.lower(), known.lower().split("_")[0]) or known in _ALIASES.get(wanted, ())
    ]


def is_installed(backend: str) -> bool:
    return bool(_solver(backend).available())


def maximise(
    model: Any, engine: Engine, report: Callable[[Outcome], None], stop: Event, *, needed: int = 0
) -> None:
    """Maximise a whole objective of at least 0, and report solutions as they come.

    HiGHS ends early when `stop` is set, or when it has proved that `needed` is out of reach.
    """
    if engine.backend == DEFAULT_BACKEND:
        _run_highs(model, engine, report, stop, needed)
    else:
        _run_other(model, engine, report)


def _run_highs(
    model: Any, engine: Engine, report: Callable[[Outcome], None], stop: Event, needed: int
) -> None:
    import highspy
    import pulp

    kinds, statuses = highspy.cb.HighsCallbackType, highspy.HighsModelStatus
    names = [variable.name for variable in model.variables()]

    def listen(kind: int, _message: str, found: Any, orders: Any, _data: None) -> None:
        if kind == int(kinds.kCallbackMipImprovingSolution):
            report(Outcome(_whole_values(names, found.mip_solution), None))
        else:
            bound = _whole_bound(found.mip_dual_bound)
            orders.user_interrupt = stop.is_set() or (bound is not None and bound < needed)

    solver = pulp.HiGHS(
        msg=False,
        gapRel=0,
        threads=engine.threads,
        timeLimit=engine.seconds if isfinite(engine.seconds) else None,
        callbackTuple=(listen, None),
        callbacksToActivate=[kinds.kCallbackMipImprovingSolution, kinds.kCallbackMipInterrupt],
        random_seed=engine.seed % 2**31,
        mip_heuristic_run_feasibility_jump=len(names) > _TINY_MODEL,
    )
    try:
        model.solve(solver)
    finally:
        # HiGHS keeps a pool for each calling thread, and refuses a later run that asks for another size.
        highspy.Highs.resetGlobalScheduler(False)
    highs = model.solverModel
    solution = highs.getSolution()
    searched = highs.getModelStatus() in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt)
    report(
        Outcome(
            _whole_values(names, solution.col_value) if solution.value_valid else {},
            _whole_bound(highs.getInfo().mip_dual_bound) if searched and solution.value_valid else None,
        )
    )


def _run_other(model: Any, engine: Engine, report: Callable[[Outcome], None]) -> None:
    import pulp

    seconds = max(1, int(engine.seconds)) if isfinite(engine.seconds) else None
    solver = _solver(engine.backend, gapRel=0, threads=engine.threads, timeLimit=seconds)
    began = perf_counter()
    answer = model.solve(solver)
    # After a time limit PuLP 3 says "Optimal". For most back ends `sol_status` tells; for the rest, the clock.
    if isinstance(answer, int):
        optimal = model.sol_status == pulp.LpSolutionOptimal
    else:
        optimal = answer.status == pulp.LpSolveStatus.Optimal
    in_time = seconds is None or perf_counter() - began < 0.9 * seconds
    no_gap = "gapRel" in signature(type(solver)).parameters or engine.backend in _GAPLESS
    variables = model.variables()
    values = _whole_values([v.name for v in variables], [v.varValue or 0 for v in variables])
    objective = model.objective.value() if optimal and in_time and no_gap else None
    report(Outcome(values, None if objective is None else _whole_bound(objective)))


def _solver(backend: str, **options: object) -> Any:
    """Set the back end up with those of the options that it takes."""
    import pulp

    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        kind = type(pulp.getSolver(backend, msg=False))
        taken = signature(kind).parameters
        return kind(msg=False, **{name: value for name, value in options.items() if name in taken})


def _whole_values(names: Sequence[str], values: Sequence[float]) -> dict[str, int]:
    return {name: round(value) for name, value in zip(names, values, strict=True) if value > 0.5}


def _whole_bound(bound: float) -> int | None:
    """Leave half a unit for the engine's rounding. PuLP 3 hands HiGHS the objective with its sign turned."""
    return floor(abs(bound) + 0.5) if isfinite(bound) else None
