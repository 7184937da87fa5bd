"""iCalendar: each event is downtime, or working hours, for the machines that it names or else for all."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

from slotfit.base import limits
from slotfit.base.account import counted
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext
from slotfit.files.input_file import InputFile
from slotfit.files.readers.icalendar_components import Component, Property, Zones, read_calendars
from slotfit.files.readers.icalendar_machines import MachineFinder
from slotfit.files.readers.icalendar_series import Event, Series
from slotfit.instance.names import EVERY_MACHINE
from slotfit.instance.reservation import CalendarEvent, Reservation
from slotfit.timebase.clock_times import read_origin
from slotfit.timebase.rrule import MOST_DATES
from slotfit.timebase.wall_clock import NamedClock

_NOUNS = {"VTODO": "to-do", "VJOURNAL": "journal note"}
_FOLD_IN_A_LETTER = rb"(\r?\n[ \t])([\x80-\xbf]{1,3})"  # RFC 5545 folds lines by bytes, even within UTF-8


def read_reservations(file: InputFile, context: ReadingContext) -> list[Reservation]:
    reader = _Reader(file.source, context)
    text = replace(file, content=re.sub(_FOLD_IN_A_LETTER, rb"\2\1", file.content)).text
    with located(file.source):
        calendars = read_calendars(text)
    for calendar in calendars:
        reader.read(calendar)
    reader.report()
    if not any(part.name in ("VEVENT", "VFREEBUSY") for calendar in calendars for part in calendar.parts):
        context.settle("calendar", file.source, file.source, "the calendar is empty")
    return reader.rows


class _Reader:
    """Gathers a file's rows, and counts what became of its components."""

    def __init__(self, source: str, context: ReadingContext) -> None:
        self.rows: list[Reservation] = []
        self._source, self._context = source, context
        self._finder = MachineFinder(source, context)
        self._taken: dict[Component, tuple[str, ...]] = {}  # the machines of each event that takes place
        self._left: Counter[str] = Counter()
        self._doubts: dict[str, tuple[str, str, str]] = {}  # by property: the first place, finding and remedy
        origin = read_origin(context.plan.get("start"), context.plan.get("timezone"))
        self._clock = NamedClock(origin.tzinfo if origin else None)

    def read(self, calendar: Component) -> None:
        zones, by_uid = Zones(calendar), defaultdict(list)
        for part in self._events_in(calendar):
            part.properties["X-WR-CALNAME"] = calendar.every("X-WR-CALNAME")
            with self._at(part):
                by_uid[part.text("UID") or part].append(Event.read(part, zones))
        for events in by_uid.values():
            self._read_series(self._latest(events), zones)

    def _events_in(self, calendar: Component) -> Iterator[Component]:
        for part in calendar.parts:
            if part.name == "VEVENT" and calendar.text("METHOD").upper() == "CANCEL":
                self._left["cancelled event"] += 1
            elif part.name == "VEVENT":
                yield part
            elif part.name == "VFREEBUSY":
                yield from _periods(part, free=self._context.opens)
            elif part.name != "VTIMEZONE":
                self._left[_NOUNS.get(part.name, f"{show(part.name)} component")] += 1

    def _latest(self, events: list[Event]) -> list[Event]:
        """Of the versions of one event or occurrence, those with the highest SEQUENCE."""
        highest: dict[object, int] = defaultdict(int)
        for event in events:
            highest[event.replaces] = max(highest[event.replaces], event.sequence)
        latest = [event for event in events if event.sequence == highest[event.replaces]]
        self._left["outdated version"] += len(events) - len(latest)
        return latest

    def _read_series(self, events: list[Event], zones: Zones) -> None:
        stand_ins = [event for event in events if event.replaces]
        own = [event for event in events if not event.replaces]
        if own and all(event.is_cancelled for event in own):
            self._left["cancelled event"] += len(events)
            return
        self._left["cancelled event"] += sum(event.is_cancelled for event in events)
        # An invitation to single occurrences comes without the event that they belong to.
        for event in own or stand_ins:
            with self._at(event.component):
                series = Series(event, stand_ins if own else [], zones)
                for described, row in series.occurrences(self._clock):
                    self._add(described, row)
            for title, missed in series.near_misses:
                finding = f"its {title} {missed} misses that day's occurrence"
                self._doubt(event, title, finding, "give it the occurrence's time, or keep the occurrence")

    def _add(self, event: Event, row: Reservation) -> None:
        if row.duration == timedelta():
            self._left["zero-length occurrence"] += 1
        elif not event.is_cancelled:
            component = event.component
            if component not in self._taken:
                self._taken[component] = self._machines_of(event)
            if machines := self._taken[component]:
                placed = replace(row, machine=EVERY_MACHINE if EVERY_MACHINE in machines else machines)
                self.rows.append(CalendarEvent.of(placed, self._place(component)))
                limits.require_within(
                    len(self.rows), MOST_DATES, "occurrences", "so far", "export fewer years"
                )

    def _machines_of(self, event: Event) -> tuple[str, ...]:
        wanted = self._context.wanted("TRANSP")
        if wanted and ("transparent" if event.is_free else "opaque") not in wanted:
            self._left["filtered event"] += 1
            return ()
        machines = self._finder.machines_of(event.component, self._place(event.component))
        self._left["off-site event"] += not machines
        if machines and event.is_free and not wanted:
            remedy = f"skip such events with {option('where', {'TRANSP': 'OPAQUE'})}, or count them"
            self._doubt(event, "TRANSP", "it is shown as free", remedy)
        if machines and event.has_two_lengths:
            self._doubt(event, "DURATION", "its DURATION and DTEND disagree", "delete one, or go by DTEND")
        return machines

    def _doubt(self, event: Event, title: str, finding: str, remedy: str) -> None:
        self._doubts.setdefault(title, (self._place(event.component), finding, remedy))

    def _place(self, event: Component) -> str:
        title = event.text("SUMMARY")
        return f"{self._source}: line {event.line}" + (f", event {show(title)}" if title else "")

    @contextmanager
    def _at(self, event: Component) -> Iterator[None]:
        with located(self._place(event)):
            try:
                yield
            except OverflowError:
                raise InputError("it runs outside the calendar; check its dates") from None

    def report(self) -> None:
        source, account = self._source, self._context.account
        self._finder.ask()
        for title, (place, finding, remedy) in self._doubts.items():
            if not self._context.ask_unless_ignored(title, place, finding, remedy):
                account.leave(source, title)
        for noun, count in (+self._left).items():
            account.leave(source, counted(count, noun))
        used = [machines for machines in self._taken.values() if machines]
        everywhere = sum(EVERY_MACHINE in machines for machines in used)
        account.note(source, f"read {counted(len(used), 'event')}, {everywhere:,} for every machine")


def _periods(listing: Component, free: bool) -> Iterator[Component]:
    """The busy periods of a free/busy list, or its free ones, as events."""
    for value, parameters in listing.every("FREEBUSY"):
        if (parameters.get("FBTYPE", "").upper() == "FREE") == free:
            for start, _, end in (period.partition("/") for period in re.findall(r"[^,\s]+", value)):
                times = {"DTSTART": start, "DURATION" if "P" in end.upper() else "DTEND": end}
                own = {name: [Property(text, parameters)] for name, text in times.items()}
                yield Component("VEVENT", listing.line, own | {"RESOURCES": listing.every("RESOURCES")})
