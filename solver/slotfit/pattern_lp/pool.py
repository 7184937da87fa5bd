"""A column pool: the columns of a master problem, with a record of what each means."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from slotfit.packing.bounds import Integers
from slotfit.pattern_lp.dense_master import DenseMaster
from slotfit.pattern_lp.params import LP
from slotfit_formulations.lp_solution import Floats

if TYPE_CHECKING:
    from slotfit_formulations.pattern_lp import Master

TOLERANCE = 1e-6  # ten times the LP engine's own


class ColumnPool:
    """Keeps the master and the records in step. The rows are the item types, and then the bins."""

    def __init__(
        self, master: "DenseMaster | Master", types: int, rows: int, fields: tuple[str, ...]
    ) -> None:
        self.master, self.type_count, self.row_count = master, types, rows
        self.entries = np.zeros((0, rows), np.float32)
        self.records = np.zeros(0, [(name, np.int64) for name in (*fields, "is_pattern", "last_used")])
        self._clock = 0

    def append(self, entries: Floats, costs: ArrayLike, **fields: ArrayLike) -> None:
        """Add one column for each row of `entries`. The fields that are not given are 0."""
        if len(entries):
            self.master.add_columns(np.zeros(len(entries)) + np.asarray(costs), entries)
            records = np.zeros(len(entries), self.records.dtype)
            for name, value in (fields | {"last_used": self._clock}).items():
                records[name] = value
            self.records = np.concatenate((self.records, records))
            self.entries = np.concatenate((self.entries, entries), dtype=np.float32)

    def append_patterns(
        self, patterns: Integers, bins: Integers, costs: Floats, duals: Floats | None, **fields: Integers
    ) -> bool:
        """Add those patterns, each in its row of bins, that improve on any duals. Return whether one does."""
        entries = np.zeros((len(patterns), self.row_count))
        entries[:, : self.type_count] = patterns
        entries[np.arange(len(patterns)), self.type_count + bins] = -1
        better = np.ones(len(patterns), bool)
        if duals is not None:
            better = np.einsum("cr,r->c", entries, duals) - costs > TOLERANCE / 2
        kept = {name: values[better] for name, values in fields.items()}
        self.append(entries[better], costs[better], is_pattern=1, **kept)
        return bool(better.any())

    def patterns(self, columns: Integers) -> Integers:
        return self.entries[columns, : self.type_count].astype(np.int64)

    def in_use(self, values: Floats) -> Integers:
        """The columns of the patterns in a solution."""
        return np.flatnonzero(self.records["is_pattern"] & (values > TOLERANCE))

    def note_use(self, values: Floats) -> None:
        self._clock += 1
        self.records["last_used"][values > 0] = self._clock

    def retire(self, kept: int) -> None:
        """Drop the patterns that are unused for longest, once there are so many that they slow the LP."""
        is_pattern, ages = self.records["is_pattern"] > 0, self.records["last_used"]
        if int(is_pattern.sum()) > LP.retire_above * kept:
            unwanted: NDArray[np.bool_] = is_pattern & (ages < np.sort(ages[is_pattern])[-kept])
            self.master.remove_columns(unwanted)
            self.entries, self.records = self.entries[~unwanted], self.records[~unwanted]
