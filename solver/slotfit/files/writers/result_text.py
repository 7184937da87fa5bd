"""Writes a result for people, with every row."""

from collections.abc import Iterator

from slotfit.report.text import result_lines
from slotfit.solutions.solution import Solution


def text_pieces(result: Solution) -> Iterator[str]:
    return (line + "\n" for line in result_lines(result, every_row=True))
