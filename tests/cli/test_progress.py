"""What `slotfit solve` does on a real terminal."""

import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest

pty = pytest.importorskip("pty")

# Stands in for a hard instance: it has a schedule at once, and never closes the gap.
ENDLESS_RUN = """
import time
import slotfit.approximation.lpt as module
from slotfit.cli.app import main

def endless(problem, run):
    run.offer(module.lpt_schedule(problem))
    while True:
        run.budget.check()
        time.sleep(0.01)

module.lpt = endless
main()
"""
SLOW_HYBRID = ENDLESS_RUN.replace(
    "module.lpt = endless",
    "import slotfit.hybrid.driver, slotfit.cli.progress\n"
    "slotfit.hybrid.driver.hybrid, slotfit.cli.progress.SLOW_SECONDS = endless, 0",
)
QUICK_RUN = """
import sys
import slotfit.cli.progress
from slotfit.cli.app import run

slotfit.cli.progress.QUIET_SECONDS = 60  # however busy the machine is
run(sys.argv[1:])
heavy = {"rich", "matplotlib", "openpyxl", "numba", "ortools", "pulp"}
print("heavy:", sorted(heavy & set(sys.modules)), "end")
"""
LPT_TRAP = {"machines": 2, "jobs": [3, 3, 2, 2, 2]}


@pytest.fixture
def terminal():
    screen, device = pty.openpty()
    yield screen, device
    os.close(screen)
    os.close(device)


def start(script, *arguments, **streams):
    command = [sys.executable, "-c", script, "solve", *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | {"TERM": "xterm", "COLUMNS": "100"}, **streams)


def read_until(screen, text):
    seen = b""
    while text.encode() not in seen:
        assert select.select([screen], [], [], 30)[0], seen
        seen += os.read(screen, 4096)
    return seen.decode()


def test_a_long_run_shows_its_state_until_ctrl_c(terminal, write_json):
    screen, device = terminal
    arguments = (write_json(LPT_TRAP), "--method", "lpt", "--format", "json", "--time-limit", 30)
    with start(ENDLESS_RUN, *arguments, stdout=subprocess.PIPE, stderr=device) as process:
        read_until(screen, "bound 6  makespan 7  gap 16.7%")
        process.send_signal(signal.SIGINT)
        read_until(screen, "\x1b[?25h")  # the cursor is shown again
        printed = process.communicate(timeout=30)[0]
    assert (process.returncode, json.loads(printed)["status"]) == (130, "stopped")


def test_a_long_run_is_silent_without_a_terminal(write_json):
    arguments = (write_json(LPT_TRAP), "--method", "lpt", "--time-limit", 0.8)
    with start(ENDLESS_RUN, *arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        printed, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (0, b"")
    assert b"stopped at the time limit" in printed


def test_a_run_that_waits_for_a_compiler_says_so_and_suggests_no_gap(write_json):
    script = SLOW_HYBRID.replace("time.sleep(0.01)", "time.sleep(0.01); delays.record_delay()")
    script = "from slotfit.kernels import delays" + script.replace("endless, 0", "endless, 0.5")
    arguments = (write_json(LPT_TRAP), "--time-limit", 1)
    with start(script, *arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        printed, errors = process.communicate(timeout=30)
    assert (errors.count(b"compiling kernels"), b"--gap" in errors) == (1, False)
    assert b"Compiling kernels slowed this run" in printed


def test_a_short_run_imports_nothing_heavy(terminal, examples):
    screen, device = terminal
    with start(QUICK_RUN, examples / "first.json", stdout=device, stderr=device):
        shown = read_until(screen, "] end")
    assert "proved optimal" in shown
    assert "heavy: [] end" in shown


@pytest.mark.parametrize("format", ["text", "csv", "json"])
def test_a_name_cannot_command_the_terminal(terminal, write_json, format):
    screen, device = terminal
    path = write_json({"machines": ["m\x1b[2J"], "jobs": {"a\x1b]0;title\x07": 1, "b\x9b2J": 2}})
    with start(QUICK_RUN, path, "--format", format, stdout=device, stderr=device):
        shown = read_until(screen, "] end")
    assert "title" in shown
    assert not {"\x1b", "\x07", "\x9b"} & set(shown)


@pytest.mark.parametrize("on_terminal", [False, True])
def test_a_slow_run_suggests_a_gap_once_while_it_lasts(terminal, write_json, on_terminal):
    screen, device = terminal if on_terminal else os.pipe()
    arguments = (write_json(LPT_TRAP), "--time-limit", 30)
    with start(SLOW_HYBRID, *arguments, stdout=subprocess.PIPE, stderr=device) as process:
        seen = read_until(screen, "with --gap 0.2 it would have ended")
        assert process.poll() is None
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=30)
    os.write(device, b"the end")
    assert (seen + read_until(screen, "the end")).count("--gap") == 1


@pytest.mark.parametrize("on_terminal", [False, True])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            "crosscheck --generate no-jobs --count 2 --methods lpt --workers 0",
            "2 of 2 instances done, 0 failed",
        ),
        ("worst --exact --candidate mine:first --reservations 0 --max-jobs 2", "worst ratio so far 2"),
    ],
)
def test_the_harness_shows_how_far_it_is(cli, tmp_path, monkeypatch, arguments, words, on_terminal):
    (tmp_path / "mine.py").write_text(
        "def first(instance): return {instance.machines[0]: list(instance.jobs)}"
    )
    monkeypatch.setattr("slotfit.cli.harness_progress._SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setenv("TERM", "xterm")
    outcome = cli(*arguments.split())
    assert (outcome.status, words in outcome.err, "slotfit: " in outcome.err) == (0, True, not on_terminal)
