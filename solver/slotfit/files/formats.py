"""The table of the formats that are read, and how each is recognised.

To add one, put a module in `readers/` and a row in `FORMATS`. For each part that the row gives, the module
has a function:

- JOBS: `read_jobs(file, context)` returns the keys of an instance file. It may add others, such as machines.
- RESERVATIONS: `read_reservations(file, context)` returns a list of them.

A module is imported only once its format is recognised, so a row's test must need no heavy import.
"""

import re
from collections.abc import Callable
from enum import Flag, auto
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from slotfit.base.errors import InputError
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext
from slotfit.files.input_file import InputFile
from slotfit.files.json_text import is_list_of_pairs, is_plain
from slotfit.files.number_text import after_pcmax_header, opens_with_lengths
from slotfit.files.signatures import is_json, is_junit, is_scontrol, sacct_header
from slotfit.instance.file_content import KEYS


class Part(Flag):
    """What a file can be asked for."""

    JOBS = auto()
    RESERVATIONS = auto()


class Format(NamedTuple):
    module: str  # in `readers/`
    gives: Part
    recognises: Callable[[InputFile, ReadingContext], bool]
    title: str = ""  # for a format that is recognised beyond doubt, and so is refused in another role
    is_explicit: bool = False  # its calendars mean what they say, so they raise no doubts

    @property
    def reader(self) -> ModuleType:
        return import_module(f"slotfit.files.readers.{self.module}")


def _is_icalendar(file: InputFile, _: ReadingContext) -> bool:
    return re.match(r"\s*BEGIN:VCALENDAR", file.opening, re.IGNORECASE) is not None


def _is_json(file: InputFile, _: ReadingContext) -> bool:
    return is_json(file.text)


def _is_pytest_split(file: InputFile, context: ReadingContext) -> bool:
    """Names with numbers, where some name is a test's as pytest writes it."""
    if not _is_json(file, context):
        return False
    pairs = file.json
    if isinstance(pairs, dict) and pairs.keys().isdisjoint(KEYS):
        pairs = pairs.items()
    elif not is_list_of_pairs(pairs):
        return False
    return any("::" in str(name) for name, _ in pairs) and is_plain(value for _, value in pairs)


def _is_number_list(file: InputFile, context: ReadingContext) -> bool:
    """A user who names the column of durations has a table, even one whose header looks like numbers."""
    is_list = after_pcmax_header(file.text) is not None or opens_with_lengths(file.text)
    return is_list and not context.columns.get("duration")


def _is_calendar_lines(file: InputFile, _: ReadingContext) -> bool:
    from slotfit.files.readers.calendar_lines import is_calendar_lines

    return is_calendar_lines(file.text)


# The first row that fits is taken, so a special case stands above the general one.
FORMATS = (
    Format("workbook", Part.JOBS | Part.RESERVATIONS, lambda file, _: file.is_workbook),
    Format("icalendar", Part.RESERVATIONS, _is_icalendar, "a calendar"),
    Format("junit", Part.JOBS, lambda file, _: is_junit(file.opening), "a JUnit report"),
    Format("scontrol", Part.RESERVATIONS, lambda file, _: is_scontrol(file.text), "scontrol's output", True),
    Format("sacct", Part.JOBS, lambda file, _: sacct_header(file.text) is not None, "sacct's output"),
    Format("calendar_lines", Part.RESERVATIONS, _is_calendar_lines),
    Format("pytest_split", Part.JOBS, _is_pytest_split, "a file of test durations"),
    Format("instance_json", Part.JOBS | Part.RESERVATIONS, _is_json, is_explicit=True),
    Format("number_list", Part.JOBS, _is_number_list),
    Format("delimited", Part.JOBS | Part.RESERVATIONS, lambda *_: True),
)


def load_file(path: Path, context: ReadingContext) -> InputFile:
    file = InputFile.load(path, context.encoding)
    if not file.is_workbook:
        context.heed("encoding")
    return file


def find_format(file: InputFile, part: Part, context: ReadingContext) -> Format:
    """The format in which this file holds this part."""
    rows = (row for row in FORMATS if part in row.gives or row.title)
    row = next(row for row in rows if row.recognises(file, context))
    if part not in row.gives:
        raise _wrong_role(file, row, part)
    return row


def _wrong_role(file: InputFile, row: Format, part: Part) -> InputError:
    keyword = next(iter(row.gives)).name or ""
    held, asked = (name.lower().replace("_", " ") for name in (keyword, part.name or ""))
    remedy = (
        "give it as the first argument" if Part.JOBS in row.gives else f"pass it to {option(keyword.lower())}"
    )
    return InputError(f"{file.source}: this is {row.title}, which holds {held}, not {asked}; {remedy}")
