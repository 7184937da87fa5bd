"""The output of Slurm's `scontrol show reservation`, with a record on one line or on several."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from math import prod
from typing import NamedTuple

from slotfit.base import limits
from slotfit.base.account import Account, counted
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext
from slotfit.files.input_file import InputFile
from slotfit.files.signatures import split_lines
from slotfit.instance.hostlist import expand_hostlist, hostlist_members, split_hostlist
from slotfit.instance.names import EVERY_MACHINE, read_machines
from slotfit.instance.reservation import NEVER, FiledReservation, Reservation

_PERIODS = {"HOURLY": "1h", "DAILY": "day", "WEEKLY": "week"}
_DAYS = {"WEEKDAY": ("Mon-Fri", range(5)), "WEEKEND": ("Sat-Sun", range(5, 7))}
_NOTHING = ("", "(null)", "None", "Unknown", "N/A", "n/a")
_USED = ("ReservationName", "StartTime", "EndTime", "Duration", "Nodes", "Flags")


class _Record(NamedTuple):
    place: str
    fields: dict[str, str]

    def value(self, key: str) -> str:
        value = self.fields.get(key, "")
        return "" if value in _NOTHING else value

    @property
    def name(self) -> str:
        return show(self.fields["ReservationName"])

    @property
    def flags(self) -> list[str]:
        return [flag.partition("=")[0] for flag in re.findall(r"[^,\s]+", self.value("Flags").upper())]


def read_reservations(file: InputFile, context: ReadingContext) -> list[Reservation]:
    if (machines := context.plan.get("machines")) is None:
        raise InputError(f"{file.source}: its nodes need machines; name them with {option('machines')}")
    account, plan = context.account, _Plan(read_machines(machines), file.source, context)
    reservations: list[Reservation] = []
    taken = 0
    for record in _records(file, account):
        _name_unused(record, file.source, account)
        place = f"{record.place}: reservation {record.name}"
        with located(place):
            if not (nodes := plan.machines_of(record)):
                continue
            if "TIME_FLOAT" not in record.flags:
                reservations += (FiledReservation.of(row, place) for row in _occurrences(record, nodes))
                taken += 1
                continue
            finding = "it floats ahead of the clock, and keeps long jobs from starting"
            remedy = f"take its nodes out of {option('machines')}, or leave it out"
            if not context.ask_unless_ignored("TIME_FLOAT", place, finding, remedy):
                account.leave(file.source, f"the floating reservation {record.name}")
    role = "working hours" if context.opens else "downtime"
    account.use(file.source, counted(taken, "Slurm reservation"), role)
    plan.ask_about_names(none_taken=not taken)
    return reservations


def _records(file: InputFile, account: Account) -> Iterator[_Record]:
    count = file.text.count("ReservationName=")
    limits.require_within(count, limits.RESERVATIONS, "reservations", file.source, "give fewer")
    above, *texts = re.split(r"(?m)^[ \t]*(?=ReservationName=)", "\n".join(split_lines(file.text)))
    if above.strip() and texts:
        account.leave(file.source, "the text above the first reservation")
    line = above.count("\n") + 1
    for text in texts:
        place = f"{file.source}, line {line}"
        yield _Record(place, _fields(text, place))
        line += text.count("\n")


def _fields(text: str, place: str) -> dict[str, str]:
    """A value may hold spaces, and runs to the next key. A comment runs to the end of its line."""
    text = re.sub(r"(?<=\sComment=).+", lambda comment: comment[0].replace("=", " "), text)
    _, *parts = re.split(r"(?<!\S)([A-Z][A-Za-z]*+)=", text)
    fields: dict[str, str] = {}
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        if key in fields and key in _USED:
            raise InputError(f"{place}: {key} comes twice; begin a line with each ReservationName")
        fields[key] = value.strip()
    return fields


def _name_unused(record: _Record, source: str, account: Account) -> None:
    for key in record.fields:
        if key not in _USED and record.value(key):
            account.leave(source, f"field {show(key)}")
    for flag in record.flags:
        if flag not in (*_PERIODS, *_DAYS, "TIME_FLOAT", "ALL_NODES"):
            account.leave(source, f"flag {show(flag)}")


class _Plan:
    """Matches Slurm's nodes with the plan's machines, and says which are left."""

    def __init__(self, names: tuple[str, ...], source: str, context: ReadingContext) -> None:
        self._source, self._context, self._account = source, context, context.account
        self._members, self._lookalikes = _matcher(names, str.casefold), _matcher(names, _loosely)
        self._stranger = self._misspelt = ""  # the first nodes with none in the plan, and with near misses

    def machines_of(self, record: _Record) -> Sequence[str]:
        if "Nodes" not in record.fields or re.search(r"\s", nodes := record.value("Nodes")):
            raise InputError("its Nodes are missing or broken; give scontrol's output as it was printed")
        if not nodes:
            self._account.leave(self._source, f"reservation {record.name}, which holds no nodes")
            return []
        members = [] if nodes.upper() == "ALL" else self._members(nodes)
        if nodes.upper() == "ALL" or (not members and "ALL_NODES" in record.flags):
            self._account.note(self._source, f"{record.name} is for all nodes, so it takes every machine")
            return [EVERY_MACHINE]
        if set(self._lookalikes(nodes)).difference(members):
            self._misspelt = self._misspelt or nodes
        if not members:
            self._stranger = self._stranger or nodes
            self._account.leave(self._source, f"reservation {record.name}, whose nodes are not in the plan")
            return []
        if (others := _count(nodes) - len(members)) > 0:
            self._account.leave(self._source, f"{counted(others, 'node')} of {record.name} not in the plan")
        if "CoreIDs" in record.fields:
            self._account.note(self._source, f"{record.name} holds some cores, and takes their whole nodes")
        if {"REPLACE", "REPLACE_DOWN"} & set(record.flags):
            self._account.note(self._source, f"{record.name} stays on its nodes, though Slurm may move it")
        return members

    def ask_about_names(self, none_taken: bool) -> None:
        if nodes := self._misspelt or (self._stranger if none_taken else ""):
            finding = f"no machine is named as the nodes {show(nodes)} are"
            remedy = f"give the nodes' names in {option('machines')}, or skip them"
            self._context.ask_unless_ignored("Nodes", self._source, finding, remedy)


def _matcher(names: Sequence[str], key: Callable[[str], str]) -> Callable[[str], list[str]]:
    """Finds the names in a list of nodes. It goes through whichever is shorter, the nodes or the names."""
    by_key: dict[str, list[str]] = {}
    for name in names:
        by_key.setdefault(key(name), []).append(name)

    @cache
    def members(nodes: str) -> list[str]:
        many = _count(nodes) > len(names)
        keys = hostlist_members(key(nodes), by_key) if many else map(key, expand_hostlist(nodes))
        return [name for found in dict.fromkeys(keys) for name in by_key.get(found, ())]

    return members


def _loosely(nodes: str) -> str:
    """Without a domain, leading zeros, or dashes and spaces after a letter.

    >>> _loosely("Node-01.example.org,gpu[08-10]")
    'node1,gpu[8-10]'
    """
    return re.sub(r"\.[^\W\d][\w.-]*|(?<!\d)0+(?=\d)|(?<=[a-z])[-_ ]", "", nodes.casefold())


def _count(nodes: str) -> int:
    """
    >>> _count("r[1-2]n[01-04,7],gpu")
    11
    """

    def size(bracket: str) -> int:
        spans = re.findall(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", bracket)
        return sum(int(last or first) - int(first) + 1 for first, last in spans)

    return sum(prod(map(size, re.findall(r"\[([^][]*)\]", entry))) for entry in split_hostlist(nodes))


def _occurrences(record: _Record, nodes: Sequence[str]) -> list[Reservation]:
    """The record shows the current or the next occurrence, and its flags say how that repeats."""
    start, length = _clock_time(record, "StartTime"), record.value("Duration")
    if record.value("EndTime") or not length:
        first = Reservation(nodes, start, _clock_time(record, "EndTime"))
    elif length.upper() in ("UNLIMITED", "INFINITE"):
        first = Reservation(nodes, start, NEVER)
    else:
        first = Reservation(nodes, start, duration=f"{length}m" if length.isdigit() else length)
    repeats = [replace(first, every=_PERIODS[flag]) for flag in record.flags if flag in _PERIODS]
    shown_is_among_them = bool(repeats)
    for days, weekdays in (_DAYS[flag] for flag in record.flags if flag in _DAYS):
        repeats.append(replace(first, days=days))
        shown_is_among_them |= start.weekday() in weekdays
    return repeats if shown_is_among_them else [first, *repeats]


def _clock_time(record: _Record, key: str) -> datetime:
    text = record.value(key)
    try:
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", text):
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    cause = f"its {key} {show(text)} is not a full date and time" if text else f"it has no {key}"
    raise InputError(f"{cause}; run scontrol with SLURM_TIME_FORMAT=standard")
