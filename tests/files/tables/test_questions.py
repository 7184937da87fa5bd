"""What could bear on the plan is asked about, and each answer that a question offers settles it."""

import re
import shlex

import pytest

from slotfit.base.errors import InputError

SHIFT = "days,start,end / Mon-Fri,08:00,16:00"
SERVICE = "mill,2026-04-03 08:00,2026-04-03 09:00"


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Customer", "Sun", "Mon"),
        ("Operator", "Sam", "Mar"),
        ("Notes", "call on Monday", "2 days of polishing"),
        ("Description", "Monday", "mill"),
        ("Q", "anodised", "night"),
        ("Q", "T-4411", "3D print"),
        ("Q", "120.50", "98.00"),
        ("Q", "$120", "$98"),
        ("Q", "100234", "100871"),
        ("Q", "007", "012"),
        ("Q", "yes", "yes"),
        ("Q", "", ""),
        ("Status", "open", "Open"),
        ("Priority", "2", "1"),
        ("Rush", "yes", "no"),
        ("Date added", "2026-01-02", "2026-01-03"),
        ("Drawing no.", "88", "12"),
        ("Unit price", "12", "7"),
        ("Cost per hour", "80", "90"),
        ("Margin", "20%", "35%"),
        ("Power (kW)", "5", "7"),
        ("Material type", "steel", "brass"),
        ("Machine", "any", "any"),
        ("Year", "2019", "2024"),
        ("Erstellt am", "02.01.2026", "03.01.2026"),
        ("pH", "7.4", "6.8"),
        ("Fit", "6H", "7H"),
    ],
)
def test_a_harmless_column_is_passed_over(given, title, first, second):
    instance, said = given(f"Job,Hours,{title} / a,4,{first} / b,3,{second}")
    assert instance == given("Job,Hours / a,4 / b,3")[0]
    assert f"Unused: column {title!r}" in said


@pytest.mark.parametrize(
    ("title", "first", "second", "holds"),
    [
        ("Q", "2026-04-03", "asap", "dates"),
        ("Q", "08:00", "", "times"),
        ("Q", "Fri", "Mon", "days of the week"),
        ("Q", "20min", "1h", "durations"),
        ("Q", "weekly", "", "words of repetition"),
        ("Q", "lathe", "mill", "names of machines"),
        ("Workcenter", "milling", "turning", "names of machines"),
        ("Q", "", "a", "names of other jobs"),
        ("Q", "x", "", "states"),
        ("Q", "ja", "nein", "states"),
        ("Q", "erledigt", "offen", "states"),
        ("Remarks", "", "cancelled", "states"),
        ("Stage", "quote", "firm", "states"),
        ("Cancelled", "yes", "yes", "states"),
        ("Include", "no", "no", "states"),
        ("Notes", "CANCELLED - do not make", "", "states"),
        ("Auftragsstatus", "FREI", "TABG", "states"),
        ("Work center name", "lathe", "lathe", "names of machines"),
        ("Q", "KW23", "KW24", "dates"),
        ("Q", "3 pcs", "12 pcs", "numbers"),
        ("Q", "1.5", "2.25", "numbers"),
        ("Q", "50%", "0%", "percentages"),
        ("Q", "0.5", "1", "percentages"),
        ("Q", "1", "2", "numbers"),
        ("Q", "46125", "46130", "numbers"),
        ("Speed", "1.5", "2.5", "numbers"),
        ("Setup", "1.5", "2.25", "durations"),
        ("Due", "asap", "next week", "conditions"),
        ("lathe", "x", "x", "entries"),
    ],
)
def test_a_column_that_may_bear_on_the_plan_is_asked_about(given, title, first, second, holds):
    table = f"Job,Hours,{title} / a,4,{first} / b,3,{second}"
    with pytest.raises(InputError, match=f"the column '{title}' holds {holds}.*ignore='{title}'"):
        given(table)
    assert (
        given(table, ignore=title.upper())[0]
        == given(table, ignore="all")[0]
        == given("Job,Hours / a,4 / b,3")[0]
    )


def test_a_job_may_be_named_by_its_id(given):
    with pytest.raises(InputError, match="'Q' holds names of other jobs"):
        given("ID,Task,Hours,Q / T1,cut,2, / T2,weld,3,T1")


@pytest.mark.parametrize("title", ["Equipment name", "ID", "Reason"])
def test_names_of_machines_keep_a_whole_day_from_the_others(given, title):
    assert given(reservations=f"Date,{title} / 2026-04-02,lathe")[0]._discrete.reserved_ticks == ((1, 0, 16),)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Machine,Date,Q / lathe,2026-04-02,10-12", "'Q' holds times"),
        ("Machine,Date,Time / lathe,2026-04-02,morning", "'Time' holds times"),
        ("Machine,Down since / lathe,2026-04-02", "no column for the end"),
        ("Date,Machine code / 2026-04-02,M-17", "unknown machine 'M-17'"),
        ("Machine,Start,End / lathe,20260402,20260403", "a number for a date"),
    ],
)
def test_a_row_that_says_more_is_no_plain_whole_day(given, table, message):
    with pytest.raises(InputError, match=message):
        given(reservations=table)


def test_a_reason_may_say_that_the_machine_is_broken(given):
    assert given(reservations="Machine,Start,End,Reason / mill,1,2,broken")[0]._discrete.reserved_ticks == (
        (0, 1, 2),
    )


def test_an_ambiguous_quantity_is_a_question(given):
    with pytest.raises(InputError, match=r"cell C2: .*decimal="):
        given("Job;Hours;Qty / a;2;1.000 / b;3;2")


def test_a_state_is_found_far_down(given):
    rows = [f"j{number},1,note {number}" for number in range(3000)]
    with pytest.raises(InputError, match="'Q' holds states"):
        given(" / ".join(["Job,Hours,Q", *rows, "last,1,Cancelled"]))


def test_a_running_number_survives_a_filter(given):
    table = "Job,Hours,Status,Q / a,1,open,7 / b,1,done,8 / c,1,open,9 / d,5,open,10"
    assert list(given(table, where={"Status": "open"})[0].jobs) == ["a", "c", "d"]


def test_a_name_that_dismisses_one_column_leaves_its_namesake_in_use(given):
    tables = {"jobs": "Job,Hours,Machine / a,4,mill", "reservations": "Machine,Date / lathe,2026-04-02"}
    assert given(**tables, ignore="Machine")[0]._discrete.reserved_ticks == ((1, 0, 16),)


def test_each_table_has_its_own_filter(given):
    tables = {
        "jobs": "Job,Hours,Status / a,4,open / b,3,done",
        "reservations": "Machine,Start,End,Status / mill,1,2,open / mill,3,4,agreed",
    }
    with pytest.raises(InputError, match="reservations:Status"):
        given(**tables, where={"Status": "open"})
    instance, _ = given(**tables, where={"Status": "open", "reservations:Status": "agreed"})
    assert (list(instance.jobs), instance._discrete.reserved_ticks) == (["a"], ((0, 3, 4),))
    assert given(reservations=tables["reservations"], where={"Status": "agreed"})[
        0
    ]._discrete.reserved_ticks == ((0, 3, 4),)


# The tables, and the makespan in hours under each of the answers, in the order in which they are offered.
QUESTIONS = {
    "machine": ({"reservations": "start,end / 2026-04-02 09:00,2026-04-02 10:00"}, [10, 8]),
    "every": (
        {"jobs": "job,hours / a,23 / b,23", "reservations": "machine,start,end / all,08:00,10:00"},
        [None, 25],
    ),
    "unit": ({"reservations": "machine,start,duration / all,2026-04-02 08:00,30"}, [8.5, 38]),
    "day": ({"jobs": "job,duration / a,2 days", "working_hours": SHIFT, "pause": ""}, [32, 176]),
    "clock": ({"jobs": "job,hours,qty / a,8,3", "working_hours": "start,end / 8:00,5:00"}, [32, 16]),
    "afternoon": ({"jobs": "job,hours / a,4", "working_hours": "start,end / 1:00,5:00"}, [9, 21]),
    "times": ({"reservations": "machine,start,end,every / all,12,13,day"}, [13, 8]),
    "monday": ({"working_hours": "weekday,start,end / 4,08:00,16:00"}, [8, 32]),
    "same": ({"reservations": "machine,start,end / all,2026-04-02 09:00,2026-04-02 09:00"}, [33, 8]),
    "midnights": (
        {"reservations": "start,end / 2026-04-01 00:00,2026-04-02 00:00 / 2026-05-01 00:00,2026-05-01 00:00"},
        [24, 8],
    ),
    "below": ({"jobs": "job,hours / a,1 / b,2 / Total,3 / Spare,9"}, [2, 9]),
    "unlisted": ({"working_hours": "machine,start,end / mill,10:00,18:00"}, [8, 10]),
    "overlap": ({"working_hours": f"{SHIFT} / Thu,08:00,13:00"}, [8]),
    "shifts": ({"reservations": "machine,days,start,end / all,Mon-Fri,08:00,16:00"}, [16]),
    "titled shifts": ({"reservations": "machine,shift,start,end,every / all,C,14:00,22:00,day"}, [22]),
    "calendar": ({"reservations": "machine,start,end"}, [8]),
    "count": ({"jobs": "3 / 5 1 1", "unit": "h"}, [5, 5, 5]),
    "per piece": ({"jobs": "job,qty,planned duration (h) / a,4,6"}, [12, 6]),
    "kilograms": ({"jobs": "job,qty,unit,hours / a,4,kg,6"}, [12, 6]),
    "mention": ({"reservations": "date,reason / 2026-04-02,service on the lathe"}, [24, 8]),
    "one pm": (
        {"reservations": "machine,date,start,end / all,2026-04-03,1:00,3:00 PM", "jobs": "job,hours / a,20"},
        [20, 51],
    ),
    "time off": ({"working_hours": "closed from,closed to / 12:00,20:00"}, [12]),
    "disagreement": ({"reservations": "machine,start,end,hours / all,0,1,3"}, [9, 11]),
    "other day": ({"reservations": "Date,Day / 2026-04-02,Fri"}, [8, 24]),
    "state": ({"reservations": "machine,start,end,Q / all,0,1,agreed / all,1,5,cancelled"}, [9, 13]),
    "break": ({"working_hours": "Q,start,end / early,08:00,16:00 / lunch,16:00,17:00"}, [8, 8]),
    "repeat": ({"reservations": f"machine,start,end,Q / {SERVICE},daily"}, [8, 8]),
    "two dates": ({"reservations": "machine,start,end,a,b / all,8:00,9:00,2026-04-02,2026-04-04"}, [9, 8]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_answer_can_be_pasted(cli, tmp_path, name):
    tables, makespans = QUESTIONS[name]
    line = ["solve", "jobs", "--machines", "mill,lathe", "--start", "2026-04-02T08:00", "--format", "json"]
    for key, text in ({"jobs": "job,hours / a,8"} | tables).items():
        (tmp_path / key).write_text(text.replace(" / ", "\n") + "\n")
        value = {"jobs": None, "pause": [], "unit": [text]}.get(key, [key])
        line += [] if value is None else [f"--{key.replace('_', '-')}", *value]
    one = r"--(?:assume|column|ignore|where) (?:'[^']*'|[^ ,;]+)"
    answers = re.findall(rf"{one}(?: {one})?", cli(*line).refusal())
    found = []
    for answer in answers:
        outcome = cli(*line, *shlex.split(answer))
        result = {} if "fits no window" in outcome.err else outcome.json()
        found.append(result["makespan"] / 60 if result.get("unit") == "minutes" else result.get("makespan"))
    assert found == makespans


def test_all_questions_come_at_once(given):
    with pytest.raises(InputError) as caught:
        given(
            'Job,Hours,Status,Due / a,"1,250",open,2026-04-03 / b,3,done,2026-04-04',
            reservations="Start,End / 03/04/2026 08:00,03/04/2026 09:00",
            working_hours="Machine,Days,Start,End / mill,Mon-Fri,8:00,5:00",
        )
    options = ["decimal=", "'Status'", "'Due'", "date_order=", "'machine'", "'clock'", "'unlisted'"]
    for option, line in zip(options, str(caught.value).splitlines(), strict=True):
        assert option in line


def test_an_undated_row_is_no_matter_if_the_work_ends_before_it_comes_again(given):
    lunch = "machine,start,end / all,12:00,13:00"
    assert given("job,hours / a,20 / b,3", reservations=lunch)[0]._discrete.reserved_ticks == (
        (0, 4, 5),
        (1, 4, 5),
    )
    with pytest.raises(InputError, match="whether it repeats"):
        given("job,hours / a,20 / b,4", reservations=lunch)


@pytest.mark.parametrize(
    "longer", ["all,Thu,08:00,20:00", "mill,Mon-Fri,06:00,22:00", "all,Mon-Fri,08:00,16:00"]
)
def test_longer_hours_on_some_days_or_machines_need_no_question(given, longer):
    assert given(working_hours=f"machine,days,start,end / all,Mon-Fri,08:00,16:00 / {longer}")[
        0
    ]._discrete.endless


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"assume": {"machin": "all"}}, "did you mean 'machine'"),
        ({"assume": {"machine": "some"}}, "use one of 'all', 'any'"),
        ({"assume": {"day": "8"}}, "no unit"),
        ({"assume": "machine=all"}, "give a dictionary"),
        ({"ignore": [None]}, "give text"),
    ],
)
def test_a_mistyped_answer_is_refused(given, options, message):
    with pytest.raises(InputError, match=message):
        given(**options)


def test_answers_with_no_question_are_named(given):
    idle = given(ignore="Due", assume={"machine": "all"})[0].account.idle_options
    assert idle == {"assume": "assume={'machine': 'all'}", "ignore": "ignore='Due'"}
