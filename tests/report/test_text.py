"""The text for people: the summary, the chart in ASCII and the tables."""

import random
from dataclasses import replace

import pytest
from rich.cells import cell_len

from slotfit import Instance, Reservation, solve
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.report.text import result_lines
from slotfit.solutions.solution import Solution


def text_of(result, **options):
    return "\n".join(result_lines(getattr(result, "_solution", result), **options))


def test_the_chart_is_to_scale():
    instance = Instance(["a", "b"], {"cut": 3, "drill": 4, "x": 2}, [Reservation("b", 3, 6)])
    result = Solution(
        instance._discrete,
        "test",
        Schedule.of(instance.job_ticks, [0, 1, 1], [0, 6, 0]),
        5,
        Proof("volume"),
        None,
        0.0,
    )
    lines = list(result_lines(result, width=45))
    first = lines.index("") + 1
    assert lines[first : first + 5] == [
        "a [cut=======]............................",
        "b [x=====]....////////////[drill=========]",
        "  +-------------------+-------------------+",
        "  0                   5                   10",
        "  [==] a job  // reserved  .. idle",
    ]


@pytest.mark.parametrize(
    "clock", [{}, {"unit": "min", "start": "2026-10-24T22:00", "timezone": "Europe/Rome"}]
)
@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("width", [40, 61, 80, 132])
def test_every_line_fits_the_width(width, encoding, clock):
    rng = random.Random(width)
    for job_count, machine_count in ((1, 1), (9, 3), (50, 25), (500, 4)):
        words = ["axle", "歯車の加工", "tests/test_api.py::" * 8, "Größe", "e\u0301"]
        jobs = {f"{rng.choice(words)} {number}": rng.randint(0, 900) for number in range(job_count)}
        machines = [f"{rng.choice(words)} {number}" for number in range(machine_count)]
        instance = Instance.from_dict(
            {"machines": machines, "jobs": jobs, "reservations": [{"start": 100, "end": 700}]} | clock
        )
        text = text_of(solve(instance, "lpt"), width=width, encoding=encoding)
        assert max(map(cell_len, text.encode(encoding).decode().splitlines())) <= width


def test_only_a_proved_optimum_is_called_optimal():
    result = solve(Instance(2, [3, 3, 2, 2, 2]), "lpt")
    assert "Makespan 7, approximate: at most 16.7% above" in text_of(result)
    assert "Nothing can finish before 6" in text_of(result)
    stopped = replace(result._solution, stopped=True, guarantee=None)
    assert "stopped at the time limit" in text_of(stopped)
    assert "stopped by Ctrl-C" in text_of(replace(stopped, interrupted=True))
    assert "optimal" not in text_of(result) + text_of(stopped)
    assert "guarantee" not in text_of(stopped)


def test_a_proof_by_search_is_named():
    result = solve(Instance(2, [1, 1]), "lpt")
    assert "search" not in text_of(result)
    assert "The proof was a search" in text_of(replace(result._solution, proof=Proof("search")))


@pytest.mark.parametrize("method", ["hybrid", "dp"])
def test_certify_is_suggested_only_to_the_method_that_takes_it(method):
    result = replace(solve(Instance(2, [1, 1]), "lpt")._solution, method=method, proof=Proof("search"))
    assert ("certify=True" in text_of(result)) == (method == "hybrid")


def test_placed_reservations_are_shown():
    instance = Instance(["lathe", "mill"], [5, 4], [Reservation(None, 1, 2), Reservation("mill", 7, 8)])
    text = text_of(solve(instance, "lpt"))
    assert "1 reservation named no machine. The answer is for the reservations as placed." in text
    assert "1 to 2: on machine mill" in text


def test_a_large_schedule_is_summarised_but_a_file_has_every_row():
    jobs = {f"job-{number}": 1 for number in range(3000)} | {"longest": 500}
    blocked = [Reservation(machine, 400, 10_000) for machine in range(1, 100)]
    result = solve(Instance(100, jobs, blocked), "lpt")
    lines = list(result_lines(result._solution))
    assert len(lines) < 60
    assert ["100", "1", "job", "500", "500"] in [line.split() for line in lines]
    listed = {line.split()[0] for line in result_lines(result._solution, every_row=True) if line}
    assert listed >= jobs.keys()


def test_names_hold_no_control_characters():
    name = "a\x1b[2J\r\n\u202e[b]"
    text = text_of(solve(Instance([name], {name: 1}, [Reservation(None, 1, 2)]), "lpt"))
    assert "a\\x1b[2J\\r\\n\\u202e[b]" in text
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize("jobs", [[], [0, 0]])
def test_there_is_no_chart_of_nothing(jobs):
    text = str(solve(Instance(30, jobs), "lpt"))
    assert text.startswith("Makespan 0, proved optimal.")
    assert "+" not in text
