"""Calendars under titles that are not known, each beside the reservations that it means."""

import pytest

from slotfit import Instance, Reservation
from slotfit.base.errors import InputError

MORNING = [("mill", "2026-04-13 08:00", "2026-04-13 12:00")]
WEEKEND = [("mill", "2026-04-03 22:00", "2026-04-05 06:00")]
EASTER = [("all", "2026-04-03", "2026-04-04"), ("all", "2026-04-06", "2026-04-07")]


def weekly(machine, start, end, days):
    return [Reservation(machine, start, end, days=days)]


def plan(**calendars):
    return Instance(["mill", "lathe"], {"a": 2}, unit="h", start="2026-04-02T08:00", **calendars)


def closed(instance):
    return (
        sorted(instance._discrete.given_ticks),
        sorted(instance._discrete.reserved_ticks),
        instance.scale.ticks_per_unit,
    )


@pytest.mark.parametrize(
    ("table", "meant"),
    [
        ("Urządzenie;Od;Do;Powód / mill;13.04.2026 08:00;13.04.2026 12:00;serwis", MORNING),
        ("設備,開始,終了 / mill,2026年4月13日 8:00,2026年4月13日 12:00", MORNING),
        ("Printed,2026-03-01 / Stroj,Začátek,Konec / mill,2026-04-13 8:00,2026-04-13 12:00", MORNING),
        ("Instrument,Booked by,Date,Slot / mill,Sam,2026-04-13,08:00-12:00", MORNING),
        ("Equipo,Fecha,Hora,Tiempo (min) / mill,13 de abril de 2026,8:00,240", MORNING),
        ("machine,start,end,created,planned / mill,08:00,12:00,2026-01-03,2026-04-13", MORNING),
        ("machine,day,start,end,when / mill,Mon,08:00,12:00,2026-04-13", MORNING),
        ("machine,service_date,start,end / mill,2026-04-13,8,12", MORNING),
        ("Line,Asset,Date,From,To / north,mill,2026-04-13,0800,1200", MORNING),
        ("mill,2026-04-13 08:00,2026-04-13 12:00", MORNING),
        ("Schluss,Anfang,Wann,Gerät / 12:00,08:00,2026-04-13,mill", MORNING),
        ("Gerät;Startdatum;Startzeit;Enddatum;Endzeit / mill;3.4.2026;22.00;5.4.2026;6.00", WEEKEND),
        ("Maschine;Von;Uhrzeit;Bis;Uhrzeit / mill;03.04.2026;22:00;05.04.2026;06:00", WEEKEND),
        ("a,b,c,d,e / mill,2026-04-03,22:00,2026-04-05,06:00", WEEKEND),
        ("machine,start,end / mill,vendredi 22:00,dimanche 06:00", WEEKEND),
        ("2026-04-03 / 2026-04-06", EASTER),
        ("Feiertage / Karfreitag;Fr, 3. April 2026 / Ostermontag;Mo, 6. April 2026", EASTER),
        ("Name,From,To / a,2026-04-03,2026-04-03 / b,2026-04-06,2026-04-06", EASTER),
        ("From,To / 2026-04-03,2026-04-03 / 2026-04-05,2026-04-06", [EASTER[0], ("all", 64, 112)]),
        (
            "Anlage;Tage;Von;Bis / mill;Mo;8.00;9.30 / mill;Di;8.00;9.30",
            weekly("mill", "8:00", "9:30", "Mon,Tue"),
        ),
        (
            "Poste;Jour;De;À;Rythme / toutes;vendredi;12h00;13h30;hebdomadaire",
            weekly("all", "12:00", "13:30", "Fri"),
        ),
        (
            "machine,start,end,Mon,Tue,Wed / mill,10:00,11:00,x,,x",
            weekly("mill", "10:00", "11:00", "Mon,Wed"),
        ),
        ("machine,Days / all,Sat-Sun", weekly("all", "00:00", "24:00", "Sat-Sun")),
        (
            "machine,start,end,every,valid until / mill,12:00,13:00,täglich,2026-04-03",
            [("mill", 4, 5), ("mill", 28, 29)],
        ),
        ("machine,start,hours / MILL,3,2", [("mill", 3, 5)]),
        ("Date,Day,Holiday / 2026-04-03,Friday,Good Friday / 2026-04-06,Monday,Easter Monday", EASTER),
        ("Holiday,Start date,End date,Days / Easter,2026-04-03,2026-04-06,4", [("all", 16, 112)]),
        ("machine,from,to / mill,2026-04-03 14:00,2026-04-04", [("mill", 30, 64)]),
        ("machine,start,end,duration / mill,2026-04-13 08:00,2026-04-13 12:00,240", MORNING),
        ("machine,Outage start,Outage end / mill,1,2", [("mill", 1, 2)]),
        ("machine,start,end,reason / mill,Sat 08:00,Mon 08:00,weekend", [("mill", 48, 96)]),
        ("machine,start,end / mill,1.50,2.75", [("mill", 1.5, 2.75)]),
    ],
)
def test_downtime_goes_by_content(given, table, meant):
    assert closed(given(reservations=table)[0]) == closed(plan(reservations=meant))


@pytest.mark.parametrize(
    "table",
    [
        "Day,Hours / Mon-Tue,08:00-12:00 / Mon-Tue,13:00-17:00 / Sun,closed",
        "Tag;Von;Bis / Mo;8;12 / Di;8;12 / Mo;13;17 / Di;13;17 / Sa;;",
        "Jour;Matin;Après-midi / lundi;8h-12h;13h-17h / mardi;8h-12h;13h-17h / jeudi;fermé;fermé",
        "Machine,Mon,Tue,Wed / all,8am-12pm,8am-12pm,closed / all,1pm-5pm,1pm-5pm,-",
    ],
)
def test_working_hours_as_people_keep_them(given, table):
    hours = weekly("all", "08:00", "12:00", "Mon-Tue") + weekly("all", "13:00", "17:00", "Mon-Tue")
    assert closed(given(working_hours=table)[0]) == closed(plan(working_hours=hours))


def test_a_closed_day_that_another_row_opens_is_refused(given):
    with pytest.raises(InputError, match="row 3: working hours cannot close a day"):
        given(working_hours="machine,days,start,end / all,Mon-Fri,08:00,17:00 / mill,Fri,,")


def test_small_numbers_name_machines_only_under_a_title_that_says_so(given):
    assert given(reservations="node_id,start,end / 1,0,4", machines=2)[0]._discrete.reserved_ticks == (
        (0, 0, 4),
    )
    with pytest.raises(InputError, match="no column names the machine"):
        given(reservations="Stroj,start,end / 1,0,4", machines=2)


def test_nights_and_lunch_are_not_taken_for_shifts(given):
    table = "machine,start,end,every / all,17:00,08:00,day / all,12:00,13:00,day"
    assert len(given(reservations=table)[0]._discrete.endless) == 2
