"""The pattern LP's master problem, on HiGHS: columns come and go, and the basis stays warm."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from slotfit_formulations.highs import quiet_highs, run

Floats = NDArray[np.float64]
INFINITY = highspy.kHighsInf

# Between two looks at the clock the simplex makes this many pivots times rows, or at least so many pivots.
_PIVOT_ROWS, _LEAST_PIVOTS = 600_000, 300
# Pivots for each row in one solution. Among many near-equal patterns the dual simplex can stall for minutes,
# where the primal one needs a few pivots a row. Past the second limit, that has lost its way too.
_PIVOTS_BEFORE_PRIMAL, _MOST_PIVOTS = 2, 50
_CHOOSE, _PRIMAL = 0, 4  # values of simplex_strategy


class Solution(NamedTuple):
    """An optimum, in floats. It guides a search and proves nothing."""

    values: Floats
    duals: Floats


class Master:
    """Minimise cost · x, where x ≥ 0 and each row reaches its demand."""

    def __init__(self, row_count: int, must_stop: Callable[[], bool]) -> None:
        self._highs, self._must_stop = quiet_highs(), must_stop
        for option, value in (("presolve", "off"), ("simplex_scale_strategy", 0)):
            self._highs.setOptionValue(option, value)
        # Counted in pivots, not seconds, so that a run can be repeated.
        self._highs.setOptionValue("simplex_iteration_limit", max(_LEAST_PIVOTS, _PIVOT_ROWS // row_count))
        nothing = np.zeros(0, np.int32)
        self._highs.addRows(
            row_count, np.zeros(row_count), np.full(row_count, INFINITY), 0, nothing, nothing, np.zeros(0)
        )
        self._demands = np.zeros(row_count)
        self._enabled = np.zeros(0, bool)
        self.pivots = 0

    def add_columns(self, costs: Floats, columns: NDArray[Any]) -> None:
        """Add one column for each row of `columns`."""
        _add_columns(self._highs, costs, columns)
        self._enabled = np.concatenate((self._enabled, np.ones(len(costs), bool)))

    def change_costs(self, columns: NDArray[Any], costs: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), costs)

    def remove_columns(self, unwanted: NDArray[np.bool_]) -> None:
        indices = np.flatnonzero(unwanted).astype(np.int32)
        self._highs.deleteCols(len(indices), indices)
        self._enabled = self._enabled[~unwanted]

    def restrict(self, demands: Floats, enabled: NDArray[np.bool_]) -> None:
        """Set the demands, and hold every column that is not enabled at 0."""
        for row in np.flatnonzero(demands != self._demands).tolist():
            self._highs.changeRowBounds(row, demands[row], INFINITY)
        changed = np.flatnonzero(enabled != self._enabled).astype(np.int32)
        upper = np.where(enabled[changed], INFINITY, 0.0)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), upper)
        self._demands, self._enabled = demands, enabled

    def solve(self) -> Solution | None:
        """None if HiGHS fails, or `must_stop` says so between pivots. The next call starts from scratch."""
        highs, before, rows = self._highs, self.pivots, len(self._demands)
        while True:
            has_stalled = self.pivots - before > _PIVOTS_BEFORE_PRIMAL * rows
            highs.setOptionValue("simplex_strategy", _PRIMAL if has_stalled else _CHOOSE)
            run(highs)
            self.pivots += max(0, highs.getInfoValue("simplex_iteration_count")[1])
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                return Solution(np.array(solution.col_value), np.array(solution.row_dual))
            is_lost = self.pivots - before > _MOST_PIVOTS * rows
            if status != highspy.HighsModelStatus.kIterationLimit or is_lost or self._must_stop():
                highs.clearSolver()
                return None


def _add_columns(highs: Any, costs: Floats, columns: NDArray[Any]) -> None:
    count = len(costs)
    owners, rows = np.nonzero(columns)
    starts = owners.searchsorted(np.arange(count)).astype(np.int32)
    entries = columns[owners, rows].astype(float)
    highs.addCols(
        count,
        costs,
        np.zeros(count),
        np.full(count, INFINITY),
        len(rows),
        starts,
        rows.astype(np.int32),
        entries,
    )


def solve_in_integers(
    columns: NDArray[Any],
    whole: NDArray[np.bool_],
    demands: Floats,
    nodes: int,
    must_stop: Callable[[], bool],
) -> Floats | None:
    """Look for any x ≥ 0 that meets the demands and is whole where asked. None proves nothing."""
    highs, nothing = quiet_highs(), np.zeros(0, np.int32)
    highs.addRows(len(demands), demands, np.full(len(demands), INFINITY), 0, nothing, nothing, np.zeros(0))
    _add_columns(highs, np.zeros(len(columns)), columns)
    indices = np.flatnonzero(whole).astype(np.int32)
    highs.changeColsIntegrality(len(indices), indices, np.ones(len(indices), np.uint8))
    highs.setOptionValue("mip_max_nodes", nodes)
    for heuristic in ("rins", "rens", "root_reduced_cost"):  # each solves a MILP of its own, past the limit
        highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_stop()))
    run(highs)
    solution = highs.getSolution()
    return np.array(solution.col_value) if solution.value_valid else None
