import json
import pickle
import warnings
from datetime import UTC, date, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from slotfit import Instance, read, solve, verify
from slotfit.base.errors import InputError, InputWarning
from slotfit.checking.downtime import Downtime
from slotfit.files.common.context import ReadingContext
from slotfit.files.input_file import InputFile
from slotfit.files.readers.icalendar import read_reservations

NOON = "DTSTART:20260402T120000 DTEND:20260402T130000"
TWICE = f"{NOON} RRULE:FREQ=DAILY;COUNT=2"
MOVED = "RECURRENCE-ID:20260403T120000 DTSTART:20260409T120000 DURATION:PT1H"
SECOND_TUESDAY = "DTSTART;TZID={}:20260310T090000 DURATION:PT2H RRULE:FREQ=MONTHLY;BYDAY=2TU"
EASTERN = (
    "BEGIN:VTIMEZONE TZID:Custom BEGIN:STANDARD DTSTART:16010101T020000 TZOFFSETFROM:-0400 TZOFFSETTO:-0500 "
    "RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11 END:STANDARD BEGIN:DAYLIGHT DTSTART:16010101T020000 "
    "TZOFFSETFROM:-0500 TZOFFSETTO:-0400 RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3 END:DAYLIGHT END:VTIMEZONE"
)


def calendar(*events, before=""):
    """Spaces part the lines, and a tilde is a space. A moved or newer event belongs to the one before."""
    body, series = "", 0
    for event in events:
        series += "RECURRENCE-ID" not in event and "SEQUENCE" not in event
        body += f" BEGIN:VEVENT UID:{series} {event} END:VEVENT"
    return "\r\n".join(f"BEGIN:VCALENDAR VERSION:2.0 {before} {body} END:VCALENDAR ".split()).replace(
        "~", " "
    )


@pytest.fixture
def load(tmp_path):
    def load(text, jobs="1h", machines=1, start="2026-04-01 00:00", **options):
        (tmp_path / "jobs.json").write_text(json.dumps(jobs.split()))
        (tmp_path / "down.ics").write_bytes(text.encode(errors="surrogateescape"))
        options = {"timezone": "Europe/Berlin"} | options
        return read(
            tmp_path / "jobs.json",
            machines=machines,
            reservations=tmp_path / "down.ics",
            start=start,
            **options,
        )

    return load


def shown(instance, days=40):
    """The downtime that begins in the first days, on the plan's clock. It must survive `to_dict`."""
    assert Instance.from_dict(json.loads(json.dumps(instance.to_dict()))) == instance
    scale = instance.scale
    reach = int(days * 86_400 / scale.tick_seconds)
    spans = {span[1:] for span in Downtime(instance._discrete, reach).reserved() if span[1] < reach}
    return [
        f"{scale.to_datetime(start):%m-%d %H:%M} {scale.to_datetime(end):%d %H:%M}"
        for start, end in sorted(spans)
    ]


def noons(*days):
    return [f"04-{day:02} 12:00 {day:02} 13:00" for day in days]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([NOON], noons(2)),
        (["DTSTART:20260402T100000Z DURATION:PT1H"], noons(2)),
        (["DTSTART;TZID=Asia/Tokyo:20260402T190000 DTEND;TZID=Europe/London:20260402T120000"], noons(2)),
        (["DTSTART;TZID=Eastern~Standard~Time:20260402T060000 DURATION:PT1H"], noons(2)),
        (["DTSTART;TZID=/example.org/2007/America/New_York:20260402T060000 DURATION:PT1H"], noons(2)),
        (["DTSTART;TZID=Custom:20260402T060000 DURATION:PT1H"], noons(2)),
        (["DTSTART;VALUE=DATE:20260403"], ["04-03 00:00 04 00:00"]),
        (
            ["DTSTART;VALUE=DATE:20260403 DTEND;VALUE=DATE:20260407 RRULE: LOCATION:"],
            ["04-03 00:00 07 00:00"],
        ),
        (["DTSTART;VALUE=DATE:20200501 RRULE:FREQ=YEARLY"], ["05-01 00:00 02 00:00"]),
        ([f"{NOON} RRULE:FREQ=DAILY;COUNT=4 EXDATE:20260403T120000,20260405T120000"], noons(2, 4)),
        ([f"{NOON} RRULE:FREQ=DAILY;UNTIL=20260404 EXDATE;VALUE=DATE:20260403"], noons(2, 4)),
        ([f"{NOON} RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=3"], noons(2, 6, 13)),
        ([f"{NOON} RRULE:FREQ=WEEKLY;INTERVAL=2 EXDATE:20260416T120000"], noons(2, 30)),
        ([f"{NOON} RRULE:FREQ=WEEKLY;INTERVAL=3;BYDAY=TU,TH,FR;BYSETPOS=2"], noons(2, 23)),
        ([f"{NOON} RRULE:FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1"], noons(2, 30)),
        ([f"{NOON} RRULE:FREQ=YEARLY;UNTIL=45010101T000000Z"], noons(2)),
        (
            [
                f"{NOON} RDATE:20260409T120000 "
                "RDATE;VALUE=PERIOD:20260410T120000/PT3H,20260411T120000/20260411T121500"
            ],
            [*noons(2, 9), "04-10 12:00 10 15:00", "04-11 12:00 11 12:15"],
        ),
        (
            [
                "DTSTART;TZID=Europe/Berlin:20260402T120000 DURATION:PT1H "
                "RRULE:FREQ=DAILY;UNTIL=20260404T100000Z EXDATE:20260403T100000Z"
            ],
            noons(2, 4),
        ),
        (
            [
                f"{NOON} RRULE:FREQ=DAILY;COUNT=4",
                "RECURRENCE-ID:20260403T120000 DTSTART:20260420T120000 DURATION:PT1H",
                "RECURRENCE-ID:20260404T120000 STATUS:CANCELLED",
            ],
            noons(2, 5, 20),
        ),
        (
            [
                f"{NOON} RRULE:FREQ=WEEKLY;INTERVAL=2",
                "RECURRENCE-ID;RANGE=THISANDFUTURE:20260416T120000 DTSTART:20260417T080000 DURATION:PT2H",
            ],
            [*noons(2), "04-17 08:00 17 10:00", "05-01 08:00 01 10:00"],
        ),
        (
            [
                f"{NOON} RRULE:FREQ=DAILY",
                "RECURRENCE-ID;RANGE=THISANDFUTURE:20260404T120000 STATUS:CANCELLED",
            ],
            noons(2, 3),
        ),
        ([NOON, "DTSTART:20260409T120000 DURATION:PT1H SEQUENCE:2"], noons(9)),
        ([f"{NOON} RRULE:FREQ=DAILY;UNTIL=20260403T100000Z DURATION:PT1H"], noons(2, 3)),
        ([f"{NOON} RRULE:FREQ=MONTHLY;BYDAY=1MO,FR;COUNT=5"], noons(2, 3, 6, 10, 17)),
        ([f"{NOON} RRULE:FREQ=YEARLY;BYDAY=14MO,FR;COUNT=5"], noons(2, 3, 6, 10, 17)),
        (["DTSTART;VALUE=DATE:20260403 RRULE:FREQ=YEARLY;BYHOUR=9;BYMINUTE=5"], ["04-03 00:00 04 00:00"]),
        ([f"{TWICE} EXDATE:20260403T120000", MOVED], noons(2)),
        ([f"{TWICE} EXDATE:20260403T120000", f"{MOVED} SEQUENCE:1"], noons(2, 9)),
        ([f"{TWICE} EXDATE:20260420T110000"], noons(2, 3)),
    ],
)
def test_when_events_happen(load, events, expected):
    assert shown(load(calendar(*events, before=EASTERN))) == expected


def test_a_zone_as_outlook_writes_it(load):
    name = "(UTC-05:00)~Eastern~Time~(US,~Canada)"
    event = f"DTSTART;TZID={name}:20260402T060000 DURATION:PT1H"
    assert shown(load(calendar(event, before=EASTERN.replace("Custom", name)))) == noons(2)


def test_a_definition_counts_for_its_own_file_only(load):
    event = "DTSTART;TZID=Custom:20260402T060000 DURATION:PT1H"
    assert shown(load(calendar(event, before=EASTERN))) == noons(2)
    assert shown(load(calendar(event, before=EASTERN.replace("-0400", "-0300")))) == ["04-02 11:00 02 12:00"]


def test_across_a_change_of_the_clocks(load):
    def spans(event):
        return shown(load(calendar(event), start="2026-03-28 00:00"), days=3)

    assert spans("DTSTART;VALUE=DATE:20260329") == ["03-29 00:00 30 00:00"]
    assert spans("DTSTART;TZID=Europe/Berlin:20260328T120000 DURATION:P1D") == ["03-28 12:00 29 12:00"]
    assert spans("DTSTART;TZID=Europe/Berlin:20260328T120000 DURATION:PT24H") == ["03-28 12:00 29 13:00"]
    nightly = ["03-28 02:30 28 03:30", "03-29 03:30 29 04:30", "03-30 02:30 30 03:30"]
    for rule in ("FREQ=DAILY", "FREQ=DAILY;COUNT=3", "FREQ=DAILY;BYMONTH=3"):
        assert spans(f"DTSTART:20260328T023000 DURATION:PT1H RRULE:{rule}") == nightly


@pytest.mark.parametrize("zone", ["America/New_York", "Custom"])
def test_a_rule_with_no_end_holds_however_late(load, zone):
    given = load(calendar(SECOND_TUESDAY.format(zone), before=EASTERN))
    origin = given.scale.origin.astimezone(UTC)
    for instance in (given, Instance.from_dict(given.to_dict()), pickle.loads(pickle.dumps(given))):
        for year, month in [(2026, 11), (2027, 3), (2100, 3), (2777, 7)]:
            for day in range(1, 22):
                for hour in (8, 9, 10, 11):
                    begins = datetime(year, month, day, hour, tzinfo=ZoneInfo("America/New_York"))
                    away = date(year, month, day).weekday() == 1 and 8 <= day <= 14 and hour in (9, 10)
                    hours = (begins - origin) // timedelta(hours=1)
                    assert verify(instance, [("1", "1", hours, None)]).valid != away


def test_a_long_plan_goes_round_a_monthly_rule(load):
    # From 14 April, the windows are four weeks, four weeks and five, each less two hours.
    instance = load(calendar(SECOND_TUESDAY.format("Europe/Berlin")), jobs="30d")
    result = solve(instance)
    assert (result.status, str(result.schedule[0].start_at)) == ("optimal", "2026-06-09 11:00:00+02:00")
    assert verify(instance, result)
    with pytest.raises(InputError, match="fits no window"):
        load(calendar(SECOND_TUESDAY.format("Europe/Berlin")), jobs="36d")


@pytest.mark.parametrize(
    "until",
    ["03", "02T110000Z", "02T220000Z", "03T000000Z", "03T080000Z", "03T215959Z", "03T235959Z", "04T075959Z"],
)
def test_the_last_whole_day_as_any_zone_writes_it(load, until):
    event = f"DTSTART;VALUE=DATE:20260402 RRULE:FREQ=DAILY;UNTIL=202604{until}"
    assert shown(load(calendar(event))) == ["04-02 00:00 03 00:00", "04-03 00:00 04 00:00"]


def taken(instance):
    return " ".join(row.machine for row in instance.reservations if row.start == 36)


ALL, LATER = "lathe n1 n2", "DTSTART:20260409T120000 DURATION:PT1H"


@pytest.mark.parametrize(
    ("words", "machines"),
    [
        ("RESOURCES:n1,Lathe", "lathe n1"),
        ("LOCATION:N[2-1000000000]", "n2"),
        ("LOCATION:Hall RESOURCES:n2 SUMMARY:Service~n2", "n2"),
        (
            "ATTENDEE;CUTYPE=RESOURCE;CN=Lathe:mailto:l@example.org ATTENDEE;CN=n1:mailto:n@example.org",
            "lathe",
        ),
        ("SUMMARY:Service~n12~and~lathes", ALL),
        ("LOCATION:All SUMMARY:Rewiring~for~the~lathe", ALL),
    ],
)
def test_an_event_takes_the_machines_that_it_lists(load, words, machines):
    assert (
        sorted(taken(load(calendar(f"{NOON} {words}"), machines="lathe,n1,n2")).split()) == machines.split()
    )


@pytest.mark.parametrize(
    ("words", "title", "answer", "machines"),
    [
        ("SUMMARY:Service~N-02", "SUMMARY", {"columns": {"machine": "SUMMARY"}}, "n2"),
        ("LOCATION:Hall~2~-~lathe", "LOCATION", {"columns": {"machine": "LOCATION"}}, "lathe"),
        ("LOCATION:Hall~[B]", "LOCATION", {"columns": {"machine": "LOCATION"}}, ""),
        ("RESOURCES:press", "RESOURCES", {"columns": {"machine": "RESOURCES"}}, ""),
        ("TRANSP:TRANSPARENT", "TRANSP", {"where": {"TRANSP": "OPAQUE"}}, ""),
        ("X-MICROSOFT-CDO-BUSYSTATUS:FREE", "TRANSP", {"where": {"TRANSP": "OPAQUE"}}, ""),
    ],
)
def test_each_question_can_be_answered_both_ways(load, words, title, answer, machines):
    text = calendar(f"{NOON} {words}", LATER)
    with pytest.raises(InputError, match=f"line 3.*ignore='{title}'") as asked:
        load(text, machines="lathe,n1,n2")
    assert all(f"{key}={value}" in str(asked.value) for key, value in answer.items())
    assert taken(load(text, machines="lathe,n1,n2", **answer)) == machines
    assert taken(load(text, machines="lathe,n1,n2", ignore=title)) == ALL


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (calendar(NOON, before="X-WR-CALNAME:Lathe~bookings"), "X-WR-CALNAME"),
        (calendar(f"{NOON} DURATION:PT2H"), "DURATION"),
        (calendar(f"{NOON} RRULE:FREQ=YEARLY EXDATE:20260402T000000"), "EXDATE"),
        (calendar(NOON, f"RECURRENCE-ID:20260402T000000 {LATER}"), "RECURRENCE-ID"),
    ],
)
def test_further_questions(load, text, title):
    with pytest.raises(InputError, match=f"ignore='{title}'"):
        load(text, machines="lathe,n1,n2")
    assert taken(load(text, machines="lathe,n1,n2", ignore=title)) == ALL


def test_a_letter_may_be_folded_across_lines(load):
    text = calendar(f"{NOON} LOCATION:Fräse").replace("ä", "\udcc3\r\n \udca4")
    assert taken(load(text, machines="Fräse,Säge")) == "Fräse"


def test_a_free_busy_list(load):
    periods = "FREEBUSY:20260402T100000Z/PT1H,20260403T100000Z/20260403T110000Z"
    listing = f"BEGIN:VFREEBUSY {periods} FREEBUSY;FBTYPE=FREE:20260404T100000Z/PT1H END:VFREEBUSY"
    assert shown(load(calendar(before=listing))) == noons(2, 3)


def test_what_is_skipped_is_said(load):
    events = [NOON, f"{NOON} STATUS:CANCELLED", "DTSTART:20260402T080000 TRANSP:TRANSPARENT"]
    account = str(load(calendar(*events, before="BEGIN:VTODO SUMMARY:Oil END:VTODO")).account)
    for phrase in ("1 to-do", "1 cancelled event", "1 zero-length occurrence"):
        assert phrase in account


def test_working_hours(tmp_path):
    path = tmp_path / "shifts.ics"
    shift = "DTSTART:20260330T080000 DTEND:20260330T170000 RRULE:FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR"
    for filters in ("", ";BYMONTH=3,4,5"):
        path.write_text(calendar(f"{shift}{filters} EXDATE:20260403T080000"))
        hours = read_reservations(InputFile.load(path, None), ReadingContext(part="working_hours"))
        instance = Instance(1, ["8h"] * 3, working_hours=hours, start="2026-04-02 08:00")
        assert str(max(row.end_at for row in solve(instance).schedule)) == "2026-04-07 16:00:00"


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (f"{NOON} RRULE:FREQ=SECONDLY", "within a minute"),
        (f"{NOON} RRULE:FREQ=DAILY;BYSECOND=0,1,2", "within a minute"),
        (f"{NOON} RRULE:FREQ=MINUTELY;COUNT=1000000000", "limit of 300,000 dates"),
        (f"{NOON} RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30", "never gives a date"),
        (f"{NOON} RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "never gives a date"),
        (f"{NOON} RRULE:FREQ=DAILY;INTERVAL=7;BYDAY=MO", "never gives a date"),
        (f"{NOON} RRULE:FREQ=HOURLY;INTERVAL=2;BYHOUR=3", "never gives a date"),
        (f"{NOON} RRULE:FREQ=HOURLY;BYSETPOS=2", "BYSETPOS is not read"),
        (f"{NOON} RRULE:FREQ=DAILY;INTERVAL=0", "cannot be used"),
        (f"{NOON} RRULE:FREQ=YEARLY;RSCALE=HEBREW", "cannot be used"),
        (f"{NOON} EXRULE:FREQ=DAILY", "EXRULE"),
        (f"{NOON} DTSTART:20260403T120000", "DTSTART twice"),
        ("DTSTART;TZID=Atlantis:20260402T120000", "line 3.*'Atlantis' is unknown"),
        ("DTSTART:20260402T120000 DTEND:20260402T110000", "before its start"),
        ("SUMMARY:Oil", "event 'Oil': it has no DTSTART"),
    ],
)
def test_refusals(load, event, words):
    with pytest.raises(InputError, match=words):
        load(calendar(event))


def test_a_zone_needs_the_plans_own_and_a_calendar_holds_no_jobs(load, tmp_path):
    for event in (
        "DTSTART:20260402T100000Z DURATION:PT1H",
        SECOND_TUESDAY.format("Asia/Tokyo") + " EXDATE;VALUE=DATE:20260310",
    ):
        with pytest.raises(InputError, match="pass timezone"):
            load(calendar(event), timezone=None)
    with pytest.raises(InputError, match=r"a calendar.*reservations"):
        read(tmp_path / "down.ics", machines=1)
    with pytest.raises(InputError, match="cut short"):
        load(calendar(NOON)[:-20].rsplit("\r\n", 1)[0])


def damaged(random, text):
    lines = text.split("\r\n")
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(lines))
        line, cut = lines[at], random.randint(0, len(lines[at]))
        junk = random.choice([*'019TZ-+,;:=/"\\ \0é', "", "9999", "0001", "P", "-1"])
        lines[at : at + 1] = random.choice(
            [[], [line, random.choice(lines)], [line[:cut]], [line[:cut] + junk + line[cut:]]]
            + [[line[:cut] + junk + line[cut + len(junk) :]]] * 4
        )
    return "\r\n".join(lines)


@pytest.mark.parametrize("seed", range(8))
def test_damaged_input_gives_an_instance_or_our_error(load, seed):
    sound = calendar(
        SECOND_TUESDAY.format("Custom") + " EXDATE:20260414T130000Z RDATE;VALUE=PERIOD:20260501T100000Z/PT1H",
        "RECURRENCE-ID;RANGE=THISANDFUTURE;TZID=Custom:20260512T090000 "
        "DTSTART:20260513T090000Z DURATION:P1DT2H",
        "DTSTART;VALUE=DATE:20260403 DTEND;VALUE=DATE:20260404 "
        "RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=5 LOCATION:[1-2]",
        before=EASTERN,
    )
    random, outcomes = Random(seed), set()
    for _ in range(40):
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            try:
                instance = load(damaged(random, sound), machines=3)
            except InputError as error:
                outcomes.add(str(error).replace("\n", "").isprintable() and "refused")
            else:
                outcomes.add(bool(verify(instance, solve(instance, method="lpt"))) and "read")
    assert outcomes == {"refused", "read"}
