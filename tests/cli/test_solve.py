"""`slotfit solve`, as a user runs it."""

import csv
import errno
import io
import json
import os
import random
import signal
import subprocess
import sys
from decimal import Decimal

import pytest

from slotfit.approximation.lpt import lpt_schedule

# LPT ends at 7, and the optimum is 6.
LPT_TRAP = {"machines": 2, "jobs": [3, 3, 2, 2, 2]}
CONTRACT = {"machines": 3, "jobs": [5, 4, 3], "reservations": [{"machine": 2, "start": 3, "end": 5}]}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def slotfit_process(*arguments, **options):
    command = [sys.executable, "-m", "slotfit", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, timeout=60, check=False, **options)


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("slotfit.cli.commands.solve.solve", lambda *_, **__: pytest.fail("it began to solve"))


def test_json_has_the_keys_of_the_contract(cli, write_json):
    outcome = cli("solve", write_json(CONTRACT), "--format", "json")
    data = outcome.json()
    assert (outcome.status, outcome.err) == (0, "")
    expected = {"format_version": 1, "method": "hybrid", "status": "optimal", "makespan": 5, "lower_bound": 5}
    assert expected.items() <= data.items()
    assert data["gap"] == 0
    assert {"guarantee", "seconds"} <= data.keys()
    assert [list(row) for row in data["schedule"]] == [["job", "machine", "start", "end"]] * 3


def test_csv_is_only_rows_and_an_open_gap_is_told_beside_it(cli, write_json):
    outcome = cli("solve", write_json(LPT_TRAP), "--format", "csv", "--method", "lpt")
    assert [int(row["end"]) - int(row["start"]) for row in rows_of(outcome.out)] == LPT_TRAP["jobs"]
    assert "Makespan 7, approximate" in outcome.err


@pytest.mark.parametrize(
    ("name", "options", "beginning"),
    [
        ("plan.json", [], b"{"),
        ("plan.CSV", [], b"job,machine"),
        ("plan.txt", [], b"Makespan 5"),
        ("plan", [], b"Makespan 5"),
        ("plan.xlsx", [], b"PK"),
        ("plan.csv", ["--format", "json"], b"{"),
    ],
)
def test_the_format_follows_the_extension_unless_named(cli, write_json, tmp_path, name, options, beginning):
    outcome = cli("solve", write_json(CONTRACT), "--output", name, *options)
    assert (outcome.status, outcome.out) == (0, "")
    assert f"Wrote {name}" in outcome.err
    assert (tmp_path / name).read_bytes().startswith(beginning)
    assert {path.name for path in tmp_path.iterdir()} == {"instance.json", name}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--output", "instance.json"], "is an input"),
        (["--output", "link.json"], "is an input"),
        (["--output", "old.csv", "--initial", "old.csv"], "is an input"),
        (["--output", "old.csv", "--reservations", "old.csv"], "is an input"),
        (["--gantt", "link.svg"], "is an input"),
        (["--output", "nowhere/plan.csv"], "does not exist"),
        (["--output", "."], "is a folder"),
        (["--output", "x" * 300], "cannot be written"),
        (["--output", "plan.png"], "--gantt"),
        (["--output", "plan.xls"], ".xlsx"),
        (["--gantt", "plan.gif"], ".svg"),
        (["--gantt", "plan.svg", "--output", "plan.svg", "--format", "csv"], "same file"),
        (["--format", "jsno"], "did you mean 'json'"),
        (["--format", "xlsx"], "--output"),
        (["--method", "hybird"], "did you mean 'hybrid'"),
    ],
)
@pytest.mark.usefixtures("no_solving")
def test_a_bad_output_is_refused_before_solving(cli, write_json, tmp_path, options, words):
    path = write_json(CONTRACT)
    (tmp_path / "link.json").symlink_to(path)
    (tmp_path / "link.svg").hardlink_to(path)
    (tmp_path / "old.csv").write_text("machine,start,end\n")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert words in cli("solve", path, *options).refusal()
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_file_behind_standard_input_is_not_overwritten(write_json):
    path = write_json(CONTRACT)
    with path.open() as stream:
        process = slotfit_process("solve", "-", "--output", path, stdin=stream)
    assert (process.returncode, json.loads(path.read_text())) == (2, CONTRACT)


@pytest.mark.parametrize(
    ("package", "options", "extra"),
    [("matplotlib", ["--gantt", "plan.svg"], "[plot]"), ("openpyxl", ["--output", "plan.xlsx"], "[excel]")],
)
@pytest.mark.usefixtures("no_solving")
def test_a_missing_extra_is_named_before_solving(cli, write_json, monkeypatch, package, options, extra):
    monkeypatch.setitem(sys.modules, package, None)
    assert extra in cli("solve", write_json(CONTRACT), *options).refusal()


def test_on_a_full_disk_the_old_file_stays_and_the_result_is_printed(cli, write_json, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    outcome = cli("solve", write_json(CONTRACT), "--output", "plan.json")
    assert (outcome.status, outcome.json()["makespan"]) == (2, 5)
    assert "plan.json: cannot be written" in outcome.err
    assert (tmp_path / "plan.json").read_text() == "old"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_standard_output_is_told_in_one_line(write_json):
    command = [sys.executable, "-m", "slotfit", "solve", write_json(CONTRACT), "--method", "lpt"]
    with open("/dev/full", "wb") as full:
        process = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, timeout=60, check=False)
    assert (process.returncode, len(process.stderr.splitlines())) == (2, 1)


@pytest.mark.parametrize(
    ("name", "beginning"), [("a.svg", b"<?xml"), ("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")]
)
def test_a_chart_is_drawn_beside_the_result(cli, write_json, tmp_path, name, beginning):
    assert cli("solve", write_json(CONTRACT), "--format", "json", "--gantt", name).json()["makespan"] == 5
    assert (tmp_path / name).read_bytes().startswith(beginning)


def test_the_trace_shows_each_step_and_stays_out_of_data(cli, write_json):
    command = ("solve", write_json(CONTRACT), "--method", "greedy", "--no-shortcuts", "--trace")
    text = cli(*command).out
    steps = [line.split() for line in text.splitlines() if "accepted" in line or "rejected" in line]
    assert len(steps) >= 3
    for horizon, packed, decision, source, *bins in steps:
        t = int(horizon)
        assert source == "greedy"
        assert sorted(map(int, bins)) == sorted(size for size in (t, t, min(t, 3), t - 5) if size > 0)
        assert (decision == "accepted") == (2 * int(packed) >= 12)
    as_json, as_csv = cli(*command, "--format", "json"), cli(*command, "--format", "csv")
    assert len(as_json.json()["schedule"]) == len(rows_of(as_csv.out)) == 3
    assert text.startswith(as_json.err)
    assert as_csv.err.startswith(as_json.err)


def test_an_empty_trace_says_how_to_get_one(cli, write_json):
    assert "--no-shortcuts" in cli("solve", write_json(CONTRACT), "--method", "ptas", "--trace").out


def test_gap_ends_the_run_early(cli, write_json):
    data = cli("solve", write_json(LPT_TRAP), "--gap", "0.5", "--format", "json").json()
    assert data["guarantee"] == Decimal("1.5")
    assert data["makespan"] <= Decimal("1.5") * data["lower_bound"]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_an_initial_schedule_is_kept_when_there_is_no_time(cli, write_json, name):
    path = write_json(LPT_TRAP)
    cli("solve", path, "--output", name)
    assert (
        cli("solve", path, "--initial", name, "--time-limit", 0, "--format", "json").json()["makespan"] == 6
    )


def test_the_back_end_is_passed_on(cli, write_json):
    assert (
        "nonesuch"
        in cli("solve", write_json(LPT_TRAP), "--method", "milp", "--backend", "nonesuch").refusal()
    )


def test_a_resolution_keeps_the_lengths_as_given(cli, write_json):
    lengths = [3.001, 3.002, 2.003, 2.004, 2.005]
    path = write_json({"machines": 2, "jobs": lengths})
    data = cli("solve", path, "--resolution", "0.5", "--format", "json").json()
    assert [float(row["end"] - row["start"]) for row in data["schedule"]] == lengths
    assert data["lower_bound"] <= Decimal("6.012") <= data["makespan"]


def test_a_resolution_is_suggested_only_where_digits_are_the_trouble(cli, write_json):
    rng = random.Random(1)
    fine = write_json({"machines": 7, "jobs": [rng.randrange(10**9, 10**10) for _ in range(30)]}, "fine.json")
    assert "--resolution 1000000" in cli("solve", fine, "--time-limit", 0).err
    assert cli("solve", fine, "--time-limit", 0, "--resolution", 10**6).err == ""
    assert cli("solve", write_json(LPT_TRAP), "--time-limit", 0).err == ""


def test_ctrl_c_prints_the_best_schedule_and_exits_with_130(cli, write_json, monkeypatch):
    def interrupted(problem, run):
        run.offer(lpt_schedule(problem))
        signal.raise_signal(signal.SIGINT)
        run.budget.check()

    monkeypatch.setattr("slotfit.approximation.lpt.lpt", interrupted)
    outcome = cli("solve", write_json(LPT_TRAP), "--method", "lpt", "--format", "json")
    data = outcome.json()
    assert (outcome.status, data["status"], data["makespan"], data["guarantee"]) == (130, "stopped", 7, None)


def test_in_an_ascii_locale_text_is_escaped_and_csv_is_still_utf8(write_json):
    path = write_json({"machines": ["旋盤"], "jobs": {"Größe": 2}})
    env = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
    assert "Gr\\xf6\\xdfe" in slotfit_process("solve", path, env=env).stdout.decode("ascii")
    rows = rows_of(slotfit_process("solve", path, "--format", "csv", env=env).stdout.decode())
    assert rows == [{"job": "Größe", "machine": "旋盤", "start": "0", "end": "2"}]
