"""The pattern LP's master problem on the simplex kernel. Its methods are those of the one on HiGHS.

Patterns of many items make a dense basis, on which an explicit inverse beats sparse factors several times
over. The kernel also tells a tick from none in a bin of 10⁷, which HiGHS's tolerance does not.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import simplex as kernel
from slotfit.kernels.compiled import SIMPLEX
from slotfit.model.run import Budget
from slotfit_formulations.lp_solution import Floats, Solution

_CACHE_LINE = 8  # in floats
_MOST_PIVOTS_PER_ROW = 50  # in one solution, after which the kernel has lost its way


class DenseMaster:
    """Minimise cost · x, where x ≥ 0 and each row reaches its demand."""

    def __init__(self, row_count: int, budget: Budget) -> None:
        self._size, self._budget = row_count, budget
        self._starts, self._places = np.zeros(1, np.uint32), np.zeros(0, np.uint32)
        self._entries = np.zeros(0)
        self._columns, self._status = np.zeros((kernel.COLUMN_FIELDS, 0)), np.zeros((2, 0), np.int64)
        self._basis, self._state = np.arange(row_count), np.zeros(4, np.int64)
        self._inverse, self._rows = _aligned(row_count, row_count), _aligned(kernel.ROW_FIELDS, row_count)
        self.add_columns(np.zeros(row_count), -np.eye(row_count))
        self._forget_basis()

    @property
    def work(self) -> int:
        return int(self._state[kernel.WORK])

    def add_columns(self, costs: Floats, columns: NDArray[Any]) -> None:
        """Add one column for each row of `columns`."""
        owners, places = np.divmod(np.flatnonzero(columns != 0), self._size)
        ends = len(self._entries) + owners.searchsorted(np.arange(len(costs)), "right")
        self._starts = np.append(self._starts, ends.astype(np.uint32))
        self._places = np.append(self._places, places.astype(np.uint32))
        self._entries = np.append(self._entries, columns[owners, places])
        fields, status = np.zeros((kernel.COLUMN_FIELDS, len(costs))), np.ones((2, len(costs)), np.int64)
        fields[kernel.COST], status[kernel.PLACE] = costs, -1
        self._columns, self._status = np.hstack((self._columns, fields)), np.hstack((self._status, status))

    def change_costs(self, columns: NDArray[Any], costs: Floats) -> None:
        self._columns[kernel.COST, self._size + columns] = costs

    def remove_columns(self, unwanted: NDArray[np.bool_]) -> None:
        kept, sizes = np.append(np.ones(self._size, bool), ~unwanted), np.diff(self._starts)
        if not kept[self._basis].all():
            self._state[kernel.PHASE] = kernel.INVERTING
        self._starts = np.append(0, sizes[kept].cumsum()).astype(np.uint32)
        self._places, self._entries = self._places[kept.repeat(sizes)], self._entries[kept.repeat(sizes)]
        self._columns, self._status = self._columns.compress(kept, 1), self._status.compress(kept, 1)
        self._basis = (kept.cumsum() - 1)[self._basis]

    def restrict(self, demands: Floats, enabled: NDArray[np.bool_]) -> None:
        """Set the demands, and hold every column that is not enabled at 0."""
        self._rows[kernel.DEMAND, : self._size], self._status[kernel.ALLOWED, self._size :] = demands, enabled

    def solve(self) -> Solution | None:
        """None if the floats fail. The next call then starts from scratch."""
        state, size = self._state, self._size
        state[kernel.CHECKS] = 0
        pivot_work = size * size // kernel.CELLS_PER_WORK + len(self._starts) + len(self._entries)
        until = self.work + _MOST_PIVOTS_PER_ROW * size * pivot_work
        tables = self._columns, self._status, self._basis, self._inverse, self._rows
        arguments = self._starts, self._places, self._entries, *tables
        outcome = SIMPLEX.advance(until, state, arguments, self._budget, huge=False, step=size * pivot_work)
        values_and_prices = self._rows[[kernel.VALUE, kernel.PRICE], :size]
        if outcome != kernel.OPTIMAL or not np.isfinite(values_and_prices).all():
            self._forget_basis()
            return None
        values = np.zeros(len(self._starts) - 1)
        values[self._basis], prices = values_and_prices
        return Solution(values[size:], prices)

    def _forget_basis(self) -> None:
        self._status[kernel.PLACE], self._columns[kernel.EDGE] = -1, 0
        self._state[kernel.PHASE] = kernel.INVERTING


def _aligned(height: int, least_width: int) -> Floats:
    """Zeros, each row of which starts a cache line. A pivot is then a third quicker."""
    width = least_width + -least_width % _CACHE_LINE
    cells = np.zeros(height * width + _CACHE_LINE)
    begin = -(cells.ctypes.data // cells.itemsize) % _CACHE_LINE
    return cells[begin : begin + height * width].reshape(height, width)
