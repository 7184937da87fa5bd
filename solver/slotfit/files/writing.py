"""Chooses the format of a result or a chart, and writes it."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from slotfit.base.errors import InputError, show, suggest
from slotfit.base.extras import require_extra
from slotfit.base.option_names import option
from slotfit.files.atomic import replacing
from slotfit.report.chart_range import WHOLE_PLAN, ChartRange
from slotfit.solutions.solution import Solution


class Format(NamedTuple):
    """A format of results. Its module is imported when it is first written."""

    module: str  # in `writers/`
    function: str  # takes the result, and gives pieces of text or, if `is_binary`, the file's bytes
    is_binary: bool = False

    def content(self, result: Solution) -> Any:
        return getattr(import_module(f"slotfit.files.writers.{self.module}"), self.function)(result)


FORMATS = {
    "text": Format("result_text", "text_pieces"),
    "json": Format("result_json", "json_pieces"),
    "csv": Format("result_csv", "csv_pieces"),
    "xlsx": Format("result_xlsx", "workbook_bytes", is_binary=True),
}
CHART_FORMATS = ("svg", "png", "pdf")
_MISLEADING = ("xls", "xlsm", "ods", "tsv", "jsonl", "html", "xml", "yaml", "yml")


def choose_format(asked: str | None, path: Path | None) -> str:
    """The format that was asked for, else that of the file's extension, else text.

    >>> choose_format(None, Path("plan.CSV")), choose_format("json", Path("plan.csv"))
    ('csv', 'json')
    """
    extension = _extension(path) if path else ""
    if asked is None and extension in CHART_FORMATS:
        raise InputError(
            f"{path}: {option('output')} writes the schedule; for a picture, use {option('gantt')}"
        )
    if asked is None and extension in _MISLEADING:
        raise InputError(f"{path}: .{extension} is not written; use .json, .csv, .xlsx or .txt")
    chosen = asked.lower() if asked is not None else extension if extension in FORMATS else "text"
    if chosen not in FORMATS:
        raise InputError(f"format: {show(asked)} is unknown; {suggest(asked, FORMATS)}")
    if chosen == "xlsx":
        if path is None:
            raise InputError(f"format: a workbook cannot be printed; add {option('output', 'plan.xlsx')}")
        require_extra("excel", f"{path}: writing a workbook")
    return chosen


def choose_chart_format(path: Path) -> str:
    if _extension(path) not in CHART_FORMATS:
        raise InputError(f"{path}: a chart's format follows its extension; use .svg, .png or .pdf")
    require_extra("plot", f"{path}: drawing a chart")
    return _extension(path)


def _extension(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def result_pieces(result: Solution, format: str) -> Iterable[str]:
    """The whole result as text, JSON or CSV, in pieces of moderate size."""
    scale = result.instance.scale
    if format != "text" and scale.has_clock:
        scale.to_datetime(result.makespan_ticks)  # a date out of range must fail before the first piece
    pieces: Iterable[str] = FORMATS[format].content(result)
    return pieces


def write_result(result: Solution, path: Path, format: str) -> None:
    """Replace the file whole, or leave it as it was."""
    with replacing(path) as stream:
        if FORMATS[format].is_binary:
            stream.write(FORMATS[format].content(result))
        else:
            stream.writelines(map(str.encode, result_pieces(result, format)))


def write_chart(result: Solution, path: Path, shown: ChartRange = WHOLE_PLAN) -> None:
    from slotfit.report.gantt import gantt_bytes

    picture = gantt_bytes(result, choose_chart_format(path), shown)
    with replacing(path) as stream:
        stream.write(picture)
