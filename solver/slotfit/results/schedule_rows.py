"""Reads the rows of a schedule from any source into columns of names and exact ticks."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from slotfit.base.errors import CellError, InputError, show, suggest
from slotfit.instance.names import as_name
from slotfit.timebase.durations import TOO_LARGE
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader

FIELDS = ("job", "machine", "start", "end", "start_at", "end_at", "pieces")
_REMEDY = "give rows of job, machine, start and end"


class ScheduleColumns:
    """Rows, held a column at a time. `place` names a row by its index, and with `located` its file too."""

    def __init__(
        self, values: dict[str, Sequence[Any]], place: Callable[[int], str], *, located: bool = False
    ) -> None:
        self.values, self._place, self._error = values, place, CellError if located else InputError

    def fault(self, index: int, message: object) -> InputError:
        return self._error(f"{self._place(index)}: {message}")

    @classmethod
    def of(cls, rows: Any, what: str = "schedule") -> "ScheduleColumns":
        """Take dictionaries, tuples or a DataFrame."""
        if isinstance(rows, ScheduleColumns):
            return rows
        rows = _as_mappings(rows, what)
        keys = set().union(*rows)
        for key in keys.difference(FIELDS):
            if not keys & {"start", "start_at"} and str(key).lower().startswith(("start", "begin")):
                raise InputError(f"{what}: unknown key {show(key)}; {suggest(key, FIELDS)}")
        values: dict[str, Sequence[Any]] = {}
        for key in keys.intersection(FIELDS):
            try:
                values[key] = list(map(itemgetter(key), rows))
            except KeyError:
                values[key] = [row.get(key) for row in rows]
        if rows and not values:
            raise InputError(f"{what}, row 1: {show(rows[0])} is not a row; {_REMEDY}")
        return cls(values, lambda index: f"{what}, row {index + 1}")

    def __len__(self) -> int:
        return max(map(len, self.values.values()), default=0)

    def get(self, key: str) -> Sequence[Any]:
        return self.values.get(key) or [None] * len(self)

    def names(self, key: str) -> Sequence[str]:
        values = self.get(key)
        if set(map(type, values)) <= {str}:
            return values
        names = list(map(as_name, values))
        if None in names:
            index = names.index(None)
            found = f"it has no {key}" if values[index] is None else f"{show(values[index])} is not a name"
            raise self.fault(index, f"{found}; {_REMEDY}")
        return [name or "" for name in names]

    def ticks(self, key: str, reader: TimeReader) -> list[Any]:
        """A column of times, from the column of clock times where it is empty, and else None."""
        values = self.get(key)
        if set(map(type, values)) == {int} and -TOO_LARGE < min(values) <= max(values) < TOO_LARGE:
            factor = reader.read(1)
            return list(values) if factor == 1 else [value * factor for value in values]
        ticks: list[Exact | None] = []
        try:
            for value, clock_time in zip(values, self.get(key + "_at"), strict=True):
                value = clock_time if value is None else value
                ticks.append(None if value is None else reader.read(value))
        except InputError as error:
            raise self.fault(len(ticks), f"{key}: {error}") from None
        return ticks

    def pieces(self, reader: TimeReader) -> Iterator[tuple[int, list[tuple[Exact, ...]]]]:
        """The index and the pieces of each row that has any: pairs, or text such as "0 to 4, 5 to 7"."""
        for index, given in enumerate(self.values.get("pieces", ())):
            pairs = [piece.split(" to ") for piece in given.split(", ")] if isinstance(given, str) else given
            if given is None or (isinstance(given, str | float) and (given == "" or given != given)):
                continue  # a table has an empty cell, and pandas a NaN
            if not _is_list(pairs) or not all(_is_list(pair) and len(pair) == 2 for pair in pairs):
                raise self.fault(
                    index, f"pieces: {show(given)} is not a list of starts and ends; leave it out"
                )
            try:
                yield index, [tuple(map(reader.read, pair)) for pair in pairs]
            except InputError as error:
                raise self.fault(index, f"pieces: {error}") from None


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _as_mappings(rows: Any, what: str) -> list[Mapping[str, Any]]:
    if hasattr(rows, "columns") and hasattr(rows, "to_dict"):
        rows = rows.to_dict("records")
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise InputError(f"{what}: {show(rows)} is not a list; {_REMEDY}")
    listed = list(rows)
    if not set(map(type, listed)) <= {dict}:
        for index, row in enumerate(listed):
            if isinstance(row, str | bytes) or not isinstance(row, Iterable):
                raise InputError(f"{what}, row {index + 1}: {show(row)} is not a row; {_REMEDY}")
            if not isinstance(row, Mapping):
                listed[index] = dict(zip(FIELDS[:-1], row, strict=False))
    return listed
