from pathlib import Path

import pytest

JOBS = {"axle": 5, "bolt": 4, "cam": 3}


@pytest.mark.parametrize("command", ["fit", "machines"])
def test_verify_confirms_an_answer_with_clock_times(cli, examples, command):
    jobs = examples / "workshop-jobs.csv"
    options = ["--machines", 4, "--start", "2026-03-02T08:00", "--timezone", "Europe/Berlin"]
    deadline = "10:30" if command == "fit" else "Wed 02:00"
    assert cli(command, jobs, *options, "--deadline", deadline, "-o", "answer.json").status == 0
    assert cli("verify", jobs, "answer.json", *options).out.startswith("valid and optimal")


def test_fit_in_each_format(cli, write_json):
    command = "fit", write_json({"machines": 1, "jobs": JOBS}), "--deadline", 7
    answer = cli(*command, "--format", "json").json()
    assert [answer[key] for key in ("status", "work", "upper_bound", "left_out")] == [
        "optimal",
        7,
        7,
        ["axle"],
    ]
    assert "1 job left out: axle (5)." in cli(*command).out
    table = cli(*command, "--format", "csv")
    assert (len(table.out.splitlines()), "axle" in table.err) == (3, True)
    assert "workbook" in cli(*command, "-o", "plan.xlsx").refusal()


def test_machines_are_unlimited_if_the_file_has_none(cli, write_json):
    file = write_json({"jobs": JOBS, "reservations": [["all", 7, 8], [1, 0, 9], [5, 0, 1]]})
    assert cli("machines", file, "--deadline", 9, "-o", "answer.json").status == 0
    assert "optimal: every job ends by 9 on 3 machines" in cli("verify", file, "answer.json").out


def test_a_table_needs_no_machines(cli):
    Path("jobs.csv").write_text("job,hours\na,5\nb,4\nc,3\n")
    outcome = cli("machines", "jobs.csv", "--deadline", "7h")
    assert outcome.out.startswith("Everything ends by 7 h on 2 machines, proved the fewest.")
    assert "any number of machines" in outcome.err


def test_a_reservation_stays_where_it_was_placed(cli, write_json):
    file = write_json({"machines": 3, "jobs": JOBS, "reservations": [{"start": 1, "end": 6}]})
    assert "named no machine" in cli("machines", file, "--deadline", 7, "-o", "answer.json").err
    assert cli("verify", file, "answer.json").out.startswith("valid and optimal")


@pytest.mark.parametrize(
    ("data", "deadline", "words"),
    [
        ({}, 4, "no number of machines meets 4, since job 'axle' takes 5"),
        ({"machines": 2}, 6, "no number of machines up to the instance's 2 meets 6"),
        ({"reservations": [{"start": 1, "end": 2}]}, 9, "names no machine"),
        ({}, "Fri 17:00", "--start"),
    ],
)
def test_refusals(cli, write_json, data, deadline, words):
    assert words in cli("machines", write_json({"jobs": JOBS} | data), "--deadline", deadline).refusal()


@pytest.mark.parametrize("command", ["fit", "machines"])
def test_a_date_alone_includes_its_day(cli, write_json, command):
    path = write_json({"machines": 1, "jobs": ["30h"], "start": "2026-03-02T08:00"})
    assert cli(command, path, "--deadline", "2026-03-03", "-o", "answer.json").status == 0
    answer = cli(command, path, "--deadline", "2026-03-03", "--format", "json").json()
    assert (answer["deadline"], len(answer["schedule"])) == (40, 1)
    assert cli("verify", path, "answer.json").status == 0


def test_on_a_full_disk_the_answer_is_printed(cli, write_json):
    path = write_json({"machines": 1, "jobs": [5, 4]})
    outcome = cli("fit", path, "--deadline", 6, "--format", "json", "--output", "/dev/full")
    assert (outcome.status, outcome.json()["work"], "cannot be written" in outcome.err) == (2, 5, True)
