"""Lays a table of text out in columns."""

from collections.abc import Iterator, Sequence

from slotfit.base.escaping import display_width


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int]) -> Iterator[str]:
    """The rows in columns, of which those in `left` are flush left. A wide letter takes two places.

    >>> list(aligned([["旋盤", "1"], ["lpt", "20"]], left=[0]))
    ['旋盤   1', 'lpt   20']
    """
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        spaces = (" " * (width - display_width(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (row[i] + space if i in left else space + row[i] for i, space in enumerate(spaces))
        yield "  ".join(cells).rstrip()
