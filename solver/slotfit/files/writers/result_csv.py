"""Writes a result's schedule as CSV."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from slotfit.base.escaping import csv_text
from slotfit.model.problem import Span
from slotfit.solutions.solution import Solution, column_batches, column_names, iso_writer, piece_texts

# The csv module leaves out the semicolon and the tab, at which many spreadsheets would split a name.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|\s$')


def csv_pieces(result: Solution) -> Iterator[str]:
    """A header and one row a job, piece by piece."""
    scale = result.instance.scale
    machine_cells = {name: _cell(name) for name in result.instance.machines}

    def pieces_cell(pieces: Sequence[Span]) -> str:
        return '"' + ", ".join(" to ".join(map(scale.to_text, piece)) for piece in pieces) + '"'

    pieces = piece_texts(result, pieces_cell)
    yield ",".join(column_names(result)) + (",pieces\n" if result.paused else "\n")
    for jobs, machines, *times in column_batches(
        result, str if scale.ticks_per_unit == 1 else scale.to_text, iso_writer(scale)
    ):
        if result.paused:
            times.append(list(islice(pieces, len(jobs))))
        rows = zip(map(_cell, jobs), map(machine_cells.__getitem__, machines), *times, strict=True)
        yield "\n".join(map(",".join, rows)) + "\n"


def _cell(name: str) -> str:
    if name.isalnum():
        return name
    text = csv_text(name)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
