"""Writes a result as a workbook: the schedule in two orders, a summary, and any placed reservations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from io import BytesIO
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.base.extras import require_extra
from slotfit.files.readers.schedules import BY_MACHINE
from slotfit.files.tables.table import letters
from slotfit.instance.discrete import DiscreteInstance
from slotfit.report.lanes import jobs_in_order
from slotfit.report.pieces import pieces_text
from slotfit.report.summary import summary_sentences
from slotfit.solutions.solution import Solution, column_batches, column_names, placed_spans, summary_dict
from slotfit.timebase.scale import Scale
from slotfit.timebase.units import SYMBOLS

_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
_EXACT_DIGITS = 15  # of a number in a cell
# In letters. The widths of the columns follow their first rows.
_NARROWEST, _WIDEST, _PADDING, _CLOCK_WIDTH, _SUMMARY_WIDTHS = 12, 60, 2, 20, (14, 110)
_ROWS_MEASURED = 1000
# What XML cannot hold or would change, and any underscore that would read as the escape for it.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def check_workbook_fits(instance: DiscreteInstance) -> None:
    """Refuse an instance whose schedule a workbook would cut short."""
    if len(instance.job_names) >= _MOST_ROWS:
        raise InputError(
            f"output: a sheet holds {_MOST_ROWS - 1:,} jobs, and there are {len(instance.job_names):,}; "
            "write a .csv file instead"
        )
    for name in (*instance.job_names, *instance.machines):
        if len(_escaped(name)) > _LONGEST_CELL:
            raise InputError(
                f"output: the name {show(name)} is too long for a cell; write a .csv file instead"
            )


def workbook_bytes(result: Solution) -> bytes:
    require_extra("excel", "writing a workbook")
    from openpyxl import Workbook

    instance, scale = result.instance, result.instance.scale
    book = Workbook(write_only=True)
    header = column_names(result)
    widths = [_width(instance.job_names), _width(instance.machines), *[_NARROWEST] * 2, *[_CLOCK_WIDTH] * 2]
    batches = column_batches(result, lambda ticks: _number(scale, ticks), lambda ticks: _moment(scale, ticks))
    rows = (row for columns in batches for row in zip(*columns, strict=True))
    if result.paused:  # in numbers, as start and end are
        pieces = (_pieces(result, job, Scale(scale.ticks_per_unit)) for job in range(len(instance.job_names)))
        rows = ((*row, cell) for row, cell in zip(rows, pieces, strict=True))
    titles = (*header, "pieces") if result.paused else header
    _add_sheet(book, "schedule", titles, widths, rows, filtered_rows=len(instance.job_names))
    titles, columns = zip(*_by_machine(result), strict=True)
    widths_by_machine = [
        _width([title, *map(str, cells[:_ROWS_MEASURED])])
        for title, cells in zip(titles, columns, strict=True)
    ]
    _add_sheet(
        book, BY_MACHINE, titles, widths_by_machine, zip(*columns, strict=True), len(instance.job_names)
    )
    _add_sheet(book, "summary", ("key", "value"), _SUMMARY_WIDTHS, _summary_rows(result))
    if instance.placed:
        converters = (_number, _moment) if scale.has_clock else (_number,)
        placed = (
            (machine, *(convert(scale, time) for convert in converters for time in span))
            for machine, *span in placed_spans(instance)
        )
        _add_sheet(book, "placed_reservations", header[1:], widths[1:], placed)
    stream = BytesIO()
    book.save(stream)
    return stream.getvalue()


def _by_machine(result: Solution) -> Iterator[tuple[str, Sequence[object]]]:
    """The titles and cells of the sheet that people work from."""
    instance, scale, ticks, jobs = result.instance, result.instance.scale, result.ticks, jobs_in_order(result)
    write, suffix = (_moment, "_at") if scale.has_clock else (_number, "")
    yield "machine", [instance.machines[ticks.machines[job]] for job in jobs]
    yield "job", [instance.job_names[job] for job in jobs]
    yield f"start{suffix}", [write(scale, ticks.starts[job]) for job in jobs]
    yield f"end{suffix}", [write(scale, ticks.ends[job]) for job in jobs]
    duration = f"duration ({SYMBOLS[scale.unit]})" if scale.unit else "duration"
    yield duration, [_number(scale, instance.job_ticks[job]) for job in jobs]
    if result.paused:
        yield "runs in pieces", [_pieces(result, job, scale) for job in jobs]
    for title, cells in instance.account.job_columns if instance.account else ():
        yield title, [None if cells[job] == "" else cells[job] for job in jobs]


def _pieces(result: Solution, job: int, scale: Scale) -> str | None:
    """Nothing for a job that does not pause, or has more pieces than a cell holds."""
    text = pieces_text(scale, result.paused.get(job, ()))
    return text if 0 < len(text) <= _LONGEST_CELL else None


def _summary_rows(result: Solution) -> list[tuple[str, Any]]:
    scale = result.instance.scale
    data = summary_dict(result)
    data.update(
        makespan=_number(scale, result.makespan_ticks), lower_bound=_number(scale, result.bound_ticks)
    )
    if scale.origin is not None:
        data.update(starts_at=scale.origin.isoformat(), timezone=str(scale.origin.tzinfo or ""))
    rows = [
        (key, value) for key, value in data.items() if value != "" and isinstance(value, str | int | float)
    ]
    return rows + [("note", sentence) for sentence in summary_sentences(result, exact=True)]


def _add_sheet(
    book: Any,
    title: str,
    header: Sequence[str],
    widths: Sequence[int],
    rows: Iterable[Sequence[Any]],
    filtered_rows: int = 0,
) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(title)
    for position, width in enumerate(widths[: len(header)]):
        sheet.column_dimensions[letters(position)].width = width
    sheet.freeze_panes = "A2"
    if filtered_rows:
        sheet.auto_filter.ref = f"A1:{letters(len(header) - 1)}{filtered_rows + 1}"
    titles = [WriteOnlyCell(sheet, _escaped(name)) for name in header]
    for cell in titles:
        cell.data_type, cell.font, cell.alignment = "s", Font(bold=True), Alignment(horizontal="left")
    sheet.append(titles)

    def text_cell(text: str) -> Any:
        if not text.startswith(("=", "#")):  # which openpyxl would store as a formula or an error
            return _escaped(text)
        cell = WriteOnlyCell(sheet, _escaped(text))
        cell.data_type, cell.quotePrefix = "s", True
        return cell

    for row in rows:
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])


def _escaped(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _width(names: Sequence[str]) -> int:
    return min(_WIDEST, max(_NARROWEST, _PADDING + max(map(len, names), default=0)))


def _number(scale: Scale, ticks: int) -> int | float | str:
    """A number if a spreadsheet's 15 digits hold it exactly, and else text."""
    text = scale.to_text(ticks)
    if "/" in text or len(text.replace(".", "").lstrip("0")) > _EXACT_DIGITS:
        return text
    return float(text) if "." in text else int(text)


def _moment(scale: Scale, ticks: int) -> datetime | str:
    """A date cell in local time. It has no zone, so an hour that comes twice is text with its offset."""
    moment = scale.to_datetime(ticks)
    comes_twice = moment.replace(fold=1 - moment.fold).utcoffset() != moment.utcoffset()
    if comes_twice or moment.year <= 1900 or moment.microsecond % 1000:
        return moment.isoformat()
    return moment.replace(tzinfo=None)
