"""Floats printed in full: when a run may settle, and how its times are shown."""

import json
import random
import re
from fractions import Fraction

import pytest

import slotfit.hybrid.driver
from slotfit import Instance, solve
from slotfit.approximation.lpt import lpt_schedule
from slotfit.instance.raw_timings import has_raw_timings

RNG = random.Random(1)
TIMINGS = {f"test_{number}": RNG.lognormvariate(0, 1) for number in range(40)} | {"short": 0.25, "none": 0}


@pytest.fixture
def settling_gaps(monkeypatch):
    """Stands in for a hybrid that proves nothing, and lists the gaps that it was allowed to settle for."""
    gaps = []

    def hybrid(problem, run):
        gaps.append(run.settings.settling_gap)
        run.offer(lpt_schedule(problem))

    monkeypatch.setattr(slotfit.hybrid.driver, "hybrid", hybrid)
    return gaps


@pytest.mark.parametrize(
    ("lengths", "raw"),
    [
        (list(TIMINGS.values()), True),
        (["0.0001234567890123"], True),
        (["0.000123456789012"], False),
        ([2**48 + 1, 2**47 + 1, 0.5], False),
        ([0.1 + 0.2, 1.5, 2.25], False),
        ([Fraction(10**14, 3)], False),
        ([], False),
    ],
)
def test_which_lengths_are_raw(lengths, raw):
    assert has_raw_timings(Instance(2, lengths)._discrete) == raw


@pytest.mark.parametrize("given", [{}, {"gap": 0}, {"time_limit": 60}, {"time_limit": 60.0}])
def test_only_a_run_with_no_gap_and_no_limit_settles(given, settling_gaps, cli, write_json):
    text = str(solve(Instance(4, TIMINGS), **given))
    flags = [word for key, value in given.items() for word in (f"--{key.replace('_', '-')}", value)]
    printed = cli("solve", write_json({"machines": 4, "jobs": TIMINGS}), *flags).out
    assert settling_gaps == [0 if given else Fraction(1, 10**6)] * 2
    assert ("gap=0 goes on" in text) == ("--gap 0 goes on" in printed) == (not given)


def test_the_harness_and_other_lengths_never_settle(settling_gaps):
    from slotfit.harness.crosscheck import crosscheck

    solve(Instance(2, [3.5, 3, 2, 2, 2]))
    crosscheck([Instance(4, TIMINGS)], methods=["hybrid"])
    assert len(settling_gaps) > 1
    assert not any(settling_gaps)


def test_the_hybrid_settles_within_the_gap():
    rng = random.Random(2)
    result = solve(Instance(4, [rng.lognormvariate(0, 3) % 50 for _ in range(129)]), threads=1)
    assert result.status == "approximate"
    assert 0 < result.gap <= 1e-6


def test_text_is_rounded_and_files_are_exact(cli, write_json, tmp_path):
    path = write_json({"machines": 4, "jobs": TIMINGS})
    printed = cli("solve", path, "--method", "lpt").out
    assert not re.search(r"\d{8}", printed)
    exact = json.loads(cli("solve", path, "--method", "lpt", "--format", "json").out)
    assert 0 <= exact["lower_bound"] - float(re.search(r"lower bound is ([\d.]+\d)", printed)[1]) < 1e-4
    for name in ("plan.txt", "plan.csv", "plan.xlsx"):
        cli("solve", path, "--method", "lpt", "--output", name)
        assert cli("verify", path, name).status == 0
    (tmp_path / "printed.txt").write_text(printed)
    assert "--output plan.txt" in cli("verify", path, "printed.txt").refusal()
