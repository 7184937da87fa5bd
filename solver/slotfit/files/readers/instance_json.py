"""JSON: a whole instance, or only its jobs, or only its reservations."""

from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from slotfit.base.errors import located
from slotfit.files.common.context import ReadingContext
from slotfit.files.input_file import InputFile
from slotfit.files.json_text import is_list_of_pairs, is_plain
from slotfit.instance import reservation
from slotfit.instance.file_content import KEYS
from slotfit.instance.names import read_names
from slotfit.instance.reservation import FiledReservation, Reservation
from slotfit.timebase.units import read_unit

Json = dict[str, Any]


def read_jobs(file: InputFile, context: ReadingContext) -> Any:
    """What is no instance in any form is passed on as it is, for `Instance.from_dict` to refuse."""
    data = file.json
    jobs = data.get("jobs") if isinstance(data, dict) else data
    if isinstance(jobs, list) and set(map(type, jobs)) == {dict}:
        return _with_records(data if isinstance(data, dict) else {}, jobs, file.source, context)
    if isinstance(data, list):
        return {"jobs": jobs_from_pairs(file) if is_list_of_pairs(data) else data}
    # Without the machines as an option, an unknown key is more likely misspelt than the name of a job.
    only_jobs = isinstance(data, dict) and "machines" in context.given and data.keys().isdisjoint(KEYS)
    return {"jobs": data} if only_jobs and is_plain(data.values()) else data


def _with_records(data: Json, records: list[Json], source: str, context: ReadingContext) -> Json:
    """Jobs such as {"id": "J1", "duration": 9} are the rows of a table, whose titles are their keys."""
    from slotfit.files.tables.jobs import read_job_table
    from slotfit.files.tables.table import Table

    records = list(map(_flat, records))
    titles = list(dict.fromkeys(key for record in records for key in record))
    rows = ([_cell(record.get(title)) for title in titles] for record in records)
    with located(source):
        unit = {"unit": read_unit(data["unit"])} if data.get("unit") else {}
    own = replace(context.knowing(data), given=unit | dict(context.given), totals="keep")
    table = read_job_table(Table(source, chain([titles], rows), ","), own, header=0)
    return data | table | unit


def _flat(record: Json) -> Json:
    """The keys of an inner object become titles such as "meta.status"."""
    inner = {key: _flat(value) for key, value in record.items() if isinstance(value, dict)}
    nested = {f"{key}.{name}": value for key, values in inner.items() for name, value in values.items()}
    return {key: value for key, value in record.items() if key not in inner} | nested


def _cell(value: object) -> str | int | Decimal:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else value if type(value) is int or isinstance(value, Decimal) else str(value)


def jobs_from_pairs(file: InputFile) -> dict[str, Any]:
    with located(file.source):
        names = read_names([name for name, _ in file.json], "jobs")
    return dict(zip(names, (length for _, length in file.json), strict=True))


def read_reservations(file: InputFile, context: ReadingContext) -> list[Reservation]:
    data, key = file.json, "working_hours" if context.opens else "reservations"
    if isinstance(data, dict) and data.keys() - {"format_version"} == {key}:
        data = data[key]
    with located(file.source):
        entries = reservation.read_reservations(data, key)
    if not entries:
        context.account.note(file.source, "it is empty")
    row = "row" if context.opens else "reservation"
    return [
        FiledReservation.of(entry, f"{file.source}: {row} {position}")
        for position, entry in enumerate(entries, 1)
    ]
