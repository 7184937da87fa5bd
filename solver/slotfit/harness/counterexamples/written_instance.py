"""An instance as its file has it, with all that plain numbers lose, and the ways to make that smaller."""

from collections.abc import Iterator
from math import ceil
from typing import Any, NamedTuple

from slotfit.harness.counterexamples.halving import below, stretches
from slotfit.instance.instance import Instance
from slotfit.instance.names import EVERY_MACHINE

Pairs = tuple[tuple[str, Any], ...]
_TABLES = ("reservations", "working_hours", "fixed")
_TIMES = ("start", "end", "duration", "every", "now")


class WrittenInstance(NamedTuple):
    """Dictionaries are kept as pairs, so that it can be hashed."""

    machines: tuple[str, ...]
    jobs: Pairs
    rows: tuple[tuple[str, Pairs], ...]  # a table's key, and one of its rows
    settings: Pairs  # the unit, the start and so on
    groups: Pairs

    @classmethod
    def of(cls, instance: Instance) -> "WrittenInstance":
        data = instance.to_dict()
        is_number = instance.scale.kind != "timedelta"
        lengths = map(instance.scale.to_user if is_number else instance.scale.to_json, instance.job_ticks)
        return cls(
            instance.machines,
            tuple(zip(instance._discrete.job_names, lengths, strict=True)),
            tuple((table, _pairs(row)) for table in _TABLES for row in data.get(table, ())),
            _pairs({key: data[key] for key in data if key not in ("machines", "jobs", "groups", *_TABLES)}),
            _pairs(data.get("groups", {})),
        )

    def instance(self) -> Instance:
        """A job that is gone leaves its group, and is no longer fixed."""
        jobs = dict(self.jobs)
        tables = {table: [dict(row) for key, row in self.rows if key == table] for table in _TABLES}
        tables["fixed"] = [row for row in tables["fixed"] if row["job"] in jobs]
        groups = {
            name: kept for name, listed in self.groups if (kept := [job for job in listed if job in jobs])
        }
        return Instance.from_dict(
            dict(self.settings, machines=self.machines, jobs=jobs, groups=groups, **tables)
        )


def _pairs(data: dict[str, Any]) -> Pairs:
    return tuple((key, tuple(value) if isinstance(value, list) else value) for key, value in data.items())


def _fewer_entries(written: WrittenInstance) -> Iterator[WrittenInstance]:
    for field in ("jobs", "rows", "settings", "groups"):
        entries = getattr(written, field)
        for start, end in stretches(len(entries)):
            yield written._replace(**{field: entries[:start] + entries[end:]})


def _fewer_machines(written: WrittenInstance) -> Iterator[WrittenInstance]:
    for start, end in stretches(len(written.machines)):
        if kept := written.machines[:start] + written.machines[end:]:
            named = {*kept, EVERY_MACHINE}
            rows = tuple(row for row in written.rows if dict(row[1]).get("machine", EVERY_MACHINE) in named)
            yield written._replace(machines=kept, rows=rows)


def _shorter_jobs(written: WrittenInstance) -> Iterator[WrittenInstance]:
    jobs = written.jobs
    for index, (name, length) in enumerate(jobs):
        for lower in () if isinstance(length, str) else below(ceil(length), 1):
            yield written._replace(jobs=(*jobs[:index], (name, lower), *jobs[index + 1 :]))


def _plainer_rows(written: WrittenInstance) -> Iterator[WrittenInstance]:
    rows = written.rows
    for index, (table, row) in enumerate(rows):
        for plainer in _plainer(row):
            yield written._replace(rows=(*rows[:index], (table, plainer), *rows[index + 1 :]))
    yield from (written._replace(settings=plainer) for plainer in _plainer(written.settings))


def _plainer(pairs: Pairs) -> Iterator[Pairs]:
    """With no repeat, with no word on pauses, or with one whole time lower."""
    for index, (key, value) in enumerate(pairs):
        if key in ("every", "pause"):
            yield pairs[:index] + pairs[index + 1 :]
        if key in _TIMES and type(value) is int:
            yield from ((*pairs[:index], (key, lower), *pairs[index + 1 :]) for lower in below(value, 0))


WRITTEN_MOVES = (_fewer_entries, _fewer_machines, _shorter_jobs, _plainer_rows)
