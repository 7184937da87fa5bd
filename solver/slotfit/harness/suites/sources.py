"""Turns what a user names for a cross-check into cases: instances, files, folders and suites."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from slotfit.base.errors import InputError, show
from slotfit.base.option_names import option, option_place
from slotfit.files.read_options import calendar_files
from slotfit.files.reading import Calendar, read
from slotfit.files.text import source_name
from slotfit.harness.suites.cases import SUITE_SUFFIX, Case, case_from_entry, read_suite
from slotfit.instance.instance import Instance
from slotfit.results.result import Result
from slotfit.results.verification import Rows
from slotfit.timebase.types import ClockTime, Machines, Moment, Zone

_WHOLE_INSTANCES = (".json", SUITE_SUFFIX, ".xlsx", ".txt")
_JOBS_ONLY = (".csv", ".tsv", ".test_durations")  # they are instances once the machines are given
# Any other file in a folder may be an instance, so a campaign that skips one does not pass.
_NO_INSTANCES = (
    *(".md", ".rst", ".pdf", ".tex", "readme", "license"),
    *(".html", ".xml", ".svg", ".png", ".log"),
    *(".py", ".pyc", ".sh", ".toml", "makefile"),
)
_SUITE_OPTIONS = ("encoding", "ignore")


class ReadOptions(TypedDict, total=False):
    """The keywords of `read`, so that a type checker knows them in `crosscheck`."""

    machines: Machines | None
    reservations: Calendar | None
    working_hours: Calendar | None
    where: Mapping[str, str | Sequence[str]] | None
    ignore: str | Sequence[str] | None
    assume: Mapping[str, str] | None
    unit: str | None
    start: ClockTime | None
    timezone: Zone | None
    columns: Mapping[str, str] | None
    sheets: Mapping[str, str | Sequence[str]] | None
    decimal: str | None
    date_order: str | None
    encoding: str | None
    totals: str | None
    pause: bool | None
    group_by: str | None
    keep: str | os.PathLike[str] | Result | Mapping[str, object] | Rows | None
    now: Moment | None


def expand(
    sources: Any, options: Mapping[str, Any], ignored: Collection[Any], skipped: list[Path]
) -> Iterator[Any]:
    """Each source by itself. A folder gives its instance files, and adds the doubtful ones to `skipped`."""
    if isinstance(sources, str | os.PathLike):
        path = Path(sources)
        if str(sources) != "-" and os.path.isdir(path):
            yield from _files_in(path, options, [*ignored, *calendar_files(options)], skipped)
        else:
            yield path
    elif isinstance(sources, Instance | Mapping):
        yield sources
    elif isinstance(sources, Iterable) and not isinstance(sources, bytes):
        for source in sources:
            yield from expand(source, options, ignored, skipped)
    else:
        raise InputError(f"{show(sources)} cannot be checked; give an Instance, its dictionary or a path")


def cases_in(source: Any, number: int, options: Mapping[str, Any]) -> Iterator[Case]:
    """The cases of one source that `expand` gave."""
    is_suite = isinstance(source, Path) and source.suffix.lower() == SUITE_SUFFIX
    if isinstance(source, Path) and not is_suite:
        yield Case(source_name(source.as_posix()), read(source, **options))
        return
    name = f"instance {number}"
    for keyword in options.keys() - _SUITE_OPTIONS:
        raise InputError(
            f"{source_name(source) if is_suite else name}: the option {show(option_place(keyword))} "
            "does not apply to it; "
            "leave the option out, or check it apart from the files that need the option"
        )
    if is_suite:
        yield from read_suite(source, **options)
    elif isinstance(source, Instance):
        yield Case(name, source)
    else:
        yield case_from_entry(source, name, name, options.get("ignore"))


def _files_in(
    folder: Path, options: Mapping[str, Any], ignored: Collection[Any], skipped: list[Path]
) -> list[Path]:
    avoided = {os.path.realpath(path) for path in ignored if isinstance(path, str | os.PathLike)}
    suffixes = _WHOLE_INSTANCES + (_JOBS_ONLY if options.get("machines") else ())

    def refuse(error: OSError) -> None:
        raise InputError(
            f"{source_name(error.filename)}: cannot be read ({error.strerror}); check the folder"
        )

    def wanted(path: Path) -> bool:
        hidden = path.name.startswith((".", "~$")) and path.name not in _JOBS_ONLY
        return not hidden and os.path.realpath(path) not in avoided

    everything: list[Path] = []
    for root, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if wanted(Path(root, name)))
        everything += filter(wanted, (Path(root, name) for name in sorted(names)))
    files = [path for path in everything if path.name.lower().endswith(suffixes)]
    if not files:
        raise InputError(
            f"{source_name(folder)}: no file in it ends in {', '.join(suffixes)}; name the files"
            + ("" if options.get("machines") else f", or give {option('machines')} for tables of jobs")
        )
    skipped += [path for path in everything if not path.name.lower().endswith(suffixes + _NO_INSTANCES)]
    return files
