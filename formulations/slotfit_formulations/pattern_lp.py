"""The pattern LP's master problem, on HiGHS: columns come and go, and the basis stays warm."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from slotfit_formulations.highs import quiet_highs, run
from slotfit_formulations.lp_solution import Floats, Solution

INFINITY = highspy.kHighsInf

# Between two looks at the clock the simplex makes this many pivots times rows, or at least so many pivots.
_PIVOT_ROWS, _LEAST_PIVOTS = 600_000, 300
# Pivots for each row in one solution. Among many near-equal patterns the dual simplex can stall for minutes,
# where the primal one needs a few pivots a row. Past the second limit, that has lost its way too.
_PIVOTS_BEFORE_PRIMAL, _MOST_PIVOTS = 2, 50
_CHOOSE, _PRIMAL = 0, 4  # values of simplex_strategy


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
        count, (owners, rows) = len(costs), np.nonzero(columns)
        starts, entries = (
            owners.searchsorted(np.arange(count)).astype(np.int32),
            columns[owners, rows].astype(float),
        )
        bounds = np.zeros(count), np.full(count, INFINITY)
        self._highs.addCols(count, costs, *bounds, len(rows), starts, rows.astype(np.int32), entries)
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
