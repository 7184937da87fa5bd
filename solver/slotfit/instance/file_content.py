"""The content of an instance file: its keys, its version, and how an instance is written as one."""

from collections.abc import Mapping
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.endless import Closed
from slotfit.instance.entries import endless_entries, pause_entry
from slotfit.instance.names import is_numbered
from slotfit.timebase.clock_times import zone_name

FORMAT_VERSION = 1
ARGUMENTS = (
    *("machines", "jobs", "reservations", "working_hours", "unit", "start", "timezone"),
    *("pause", "groups", "fixed", "now"),
)
KEYS = (*ARGUMENTS, "format_version", "$schema")


def check_version(data: Mapping[str, Any]) -> None:
    """Refuse a file of a format that this slotfit does not know."""
    version = data.get("format_version", FORMAT_VERSION)
    if type(version) is not int or version != FORMAT_VERSION:
        later = type(version) is int and version > FORMAT_VERSION
        raise InputError(
            f"format_version: {show(version)} is {'later than' if later else 'not'} {FORMAT_VERSION}, "
            f"the version that this slotfit reads; {'upgrade slotfit' if later else 'leave it out'}"
        )


def file_content(instance: DiscreteInstance) -> dict[str, Any]:
    scale, names, number = instance.scale, instance.job_names, instance.scale.to_json
    lengths = list(instance.job_ticks if scale.ticks_per_unit == 1 else map(number, instance.job_ticks))
    times = {
        "unit": scale.unit,
        "start": scale.origin and scale.origin.isoformat(),
        "timezone": zone_name(scale.origin),
    }
    pause = any(entry.pause for entry in instance.endless if isinstance(entry, Closed))
    endless, hours = endless_entries(instance.endless, instance.machines, scale, pause)
    optional = {
        "working_hours": hours,
        "pause": pause,
        "groups": {name: [names[job] for job in jobs] for name, jobs in instance.job_groups},
        "fixed": [
            {"job": names[job], "machine": instance.machines[machine], "start": number(start)}
            for job, machine, start in instance.fixed_ticks
        ],
        "now": number(instance.now_ticks),
    }
    return {
        "format_version": FORMAT_VERSION,
        **{key: value for key, value in times.items() if value},
        "machines": len(instance.machines) if is_numbered(instance.machines) else list(instance.machines),
        "jobs": lengths if is_numbered(names) else dict(zip(names, lengths, strict=True)),
        "reservations": [
            {"machine": instance.machines[machine], "start": number(start), "end": number(end)}
            | pause_entry(index in instance.pausing, pause)
            for index, (machine, start, end) in enumerate(instance.given_ticks)
        ]
        + endless,
        **{key: value for key, value in optional.items() if value},
    }
