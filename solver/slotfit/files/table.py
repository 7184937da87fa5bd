"""A table from a text file or a sheet: rows that are read once, and the names of its cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, islice

from slotfit.model.errors import CellError

Cell = str | int | Decimal  # only a workbook has cells that are known to be numbers
Row = tuple[int, Sequence[Cell]]  # its number as a spreadsheet shows it, and its cells

_HEAD_ROWS = 50


@dataclass
class Body:
    """The wanted columns of the rows under a header, by role."""

    numbers: list[int] = field(default_factory=list)
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    others: dict[int, Sequence[Cell]] = field(default_factory=dict)  # whole rows that lack the first role


class Table:
    """`head` holds the first rows that are not blank, among which the header is looked for."""

    def __init__(self, source: str, rows: Iterable[Sequence[Cell]], delimiter: str | None = None) -> None:
        self.source, self.delimiter = source, delimiter
        self._rest: Iterator[Row] = (
            row
            for row in enumerate(rows, 1)
            if row[1] and (is_filled(row[1][0]) or any(map(is_filled, row[1])))
        )
        self.head = list(islice(self._rest, _HEAD_ROWS))

    def place(self, number: int, column: int | None = None) -> str:
        return (
            f"{self.source}, row {number}"
            if column is None
            else f"{self.source}, cell {letters(column)}{number}"
        )

    def fault(self, number: int, column: int | None, message: object) -> CellError:
        return CellError(f"{self.place(number, column)}: {message}")

    def body(self, header: int, columns: dict[str, int], limit: int) -> Body:
        """Read on from the row after `head[header]`, keeping only these columns."""
        body = Body(columns={role: [] for role in columns})
        targets = [(index, body.columns[role].append) for role, index in columns.items()]
        first, needed = targets[0][0], max(columns.values()) + 1
        titles = self.head[max(header, 0)][1]
        for number, cells in chain(self.head[header + 1 :], self._rest):
            if len(cells) != len(titles) or len(cells) < needed:
                if self.delimiter == "," and any(map(is_filled, cells[len(titles) :])):
                    raise self.fault(
                        number,
                        len(titles),
                        "the row is longer than the header; put quotes around a value with a comma",
                    )
                cells = [*cells, *[""] * (needed - len(cells))]
            if header >= 0 and cells[: len(titles)] == titles:  # on every printed page
                continue
            if not is_filled(cells[first]):
                body.others[len(body.numbers)] = cells
            body.numbers.append(number)
            for index, append in targets:
                append(cells[index])
            if len(body.numbers) > limit:
                raise self.fault(
                    number, None, f"the table passes the limit of {limit:,} rows; split the problem"
                )
        return body


def is_filled(cell: Cell) -> bool:
    return cell != "" and not (isinstance(cell, str) and cell.isspace())


def text_of(cell: Cell) -> str:
    """A cell as a name or a title, without the spaces around it."""
    return str(cell).strip().strip("\u200b\ufeff")


def letters(column: int) -> str:
    """
    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
