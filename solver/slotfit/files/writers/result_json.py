"""Writes a result as JSON."""

from collections.abc import Iterator, Sequence
from itertools import islice
from json.encoder import encode_basestring_ascii
from typing import Any

from slotfit.files.json_text import dump_json
from slotfit.model.problem import Span
from slotfit.solutions.solution import (
    Solution,
    column_batches,
    column_names,
    iso_writer,
    piece_texts,
    summary_dict,
)


def json_pieces(result: Solution, summary: dict[str, Any] | None = None) -> Iterator[str]:
    """The text of `result.to_dict()`, piece by piece, with one row a line. `summary` replaces its own."""
    scale = result.instance.scale

    def number(ticks: int) -> str:
        text = scale.to_text(ticks)
        return f'"{text}"' if "/" in text else text

    values = ("%s", "%s", "%s", "%s", '"%s"', '"%s"')
    fields = (f'"{key}": {value}' for key, value in zip(column_names(result), values, strict=False))
    template = "\n    {" + ", ".join(fields) + "%s}"
    yield dump_json(summary or summary_dict(result)).removesuffix("\n}\n") + ',\n  "schedule": ['
    separator = ""

    def pieces_field(pieces: Sequence[Span]) -> str:
        return ', "pieces": [' + ", ".join(f"[{number(start)}, {number(end)}]" for start, end in pieces) + "]"

    endings = piece_texts(result, pieces_field)
    for jobs, machines, *times in column_batches(
        result, str if scale.ticks_per_unit == 1 else number, iso_writer(scale)
    ):
        names = map(encode_basestring_ascii, jobs), map(encode_basestring_ascii, machines)
        rows = zip(*names, *times, islice(endings, len(jobs)), strict=True)
        yield separator + ",".join(map(template.__mod__, rows))
        separator = ","
    yield "\n  ]\n}\n" if separator else "]\n}\n"
