"""Fig. 4 with its shortcuts, against exhaustive search."""

import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import pytest

from slotfit import Instance, Reservation, solve, verify
from slotfit.approximation import shortcuts
from slotfit.approximation.mssp.rounded import Effort, Rounded
from slotfit.approximation.shortcuts import ShortcutParams
from slotfit.checking.certificate import confirm_no_fit
from slotfit.checking.outcomes import Meter
from slotfit.model.packing import Packing
from slotfit.model.run import Budget, Stop
from slotfit.report.trace import trace_lines
from tests.approximation.cases import EPSILONS, assert_valid, one_free_machine, random_packing_problem
from tests.exhaustive import optimum
from tests.hybrid.cases import fits, tight

AMPLE = Effort(work=1 << 26, dead_ends=5)


def pack_nothing(items, bins, *_):
    return Packing.of(items, [[] for _ in bins])


def three_jobs_a_machine(seed, scale=1):
    rng = random.Random(seed)
    jobs = [rng.randint(400 * scale, rng.choice([560, 560, 830]) * scale) for _ in range(60)]
    starts = {machine: rng.randint(100, 1000) * scale for machine in range(9, 21)}
    return Instance(20, jobs, [Reservation(machine, at, at + 300 * scale) for machine, at in starts.items()])


@pytest.mark.parametrize("grid", [1, 3])
def test_rounding_never_turns_a_verdict(grid):
    found = Counter()
    for seed in range(150):
        items, bins = tight(seed, bins=3) if seed % 2 else random_packing_problem(seed)
        longer, rng = Rounded(items, bins, grid, Budget(), up=True), random.Random(seed)
        for name, packing in (("dive", longer.dive(AMPLE, rng)), ("repack", longer.repack(10**4, rng))):
            if packing is not None:
                assert_valid(packing, items, bins)
                assert packing.length == sum(items)
                found[name] += 1
        if proof := Rounded(items, bins, grid, Budget(), up=False).refute(AMPLE):
            assert not fits(items, bins)
            confirm_no_fit(proof.certificate(1), items, bins, Meter())
            found["lp"] += 1
    assert set(found) == {"dive", "repack", "lp"}


@pytest.mark.parametrize(
    ("disabled", "sources"),
    [
        ((), {"greedy", "fill", "bound", "lp"}),
        (("quick",), {"repack", "lp"}),
        (("quick", "repack"), {"dive", "lp"}),
        (("quick", "repack", "dive", "refute"), {"search"}),
    ],
)
def test_each_shortcut_keeps_the_guarantee(disabled, sources, monkeypatch):
    monkeypatch.setattr(shortcuts, "SHORTCUTS", ShortcutParams(few_jobs=0, repack=10**4))
    for name in disabled:
        if name == "quick":
            monkeypatch.setattr(shortcuts, "pack_greedily", pack_nothing)
            monkeypatch.setattr(shortcuts, "fill_on_grid", pack_nothing)
        else:
            monkeypatch.setattr(Rounded, name, lambda *given: None)
    seen = set()
    for seed in range(120):
        data, epsilon = one_free_machine(seed), EPSILONS[seed % 4]
        instance = Instance.from_dict(data)
        result, lpt = solve(instance, "ptas", epsilon=epsilon), solve(instance, "lpt")
        assert result.lower_bound <= optimum(data) <= result.makespan <= (1 + epsilon) * result.lower_bound
        assert result.makespan <= lpt.makespan
        assert result._solution.lpt_stood == (result.makespan == lpt.makespan)
        assert result._solution.searched == any(step.settled_by == "search" for step in result.steps)
        assert verify(instance, result.to_dict()).valid
        seen |= {step.settled_by for step in result.steps}
    assert seen >= sources


def test_it_bisects_to_the_end_although_lpt_meets_the_guarantee():
    instance = Instance(3, [5, 5, 4, 4, 3, 3, 3, 15, 15, 15])
    lpt, result = solve(instance, "lpt"), solve(instance, "ptas")
    assert lpt.makespan <= result.guarantee * lpt.lower_bound
    assert (lpt.makespan, result.makespan, result._solution.lpt_stood) == (26, 24, False)
    assert [step.horizon for step in result.steps] == [24]


@pytest.mark.parametrize("scale", [1, 10**25])
def test_three_jobs_a_machine_on_many_machines_need_no_search(scale):
    proofs = set()
    for seed in range(6):
        instance = three_jobs_a_machine(seed, scale)
        result = solve(instance, "ptas", epsilon="0.02")
        assert not result._solution.searched
        assert result.makespan <= Fraction(102, 100) * result.lower_bound
        checked = verify(instance, result.to_dict())
        assert (checked.valid, checked.too_much_to_check) == (True, False)
        proofs.add(result._solution.proof.kind)
    assert "weights" in proofs


def test_an_open_horizon_is_closed_in_from_both_sides(monkeypatch):
    instance, answer, asked = three_jobs_a_machine(0), shortcuts._Shortcuts.answer, []
    best = solve(instance).makespan

    def blind_near_the_optimum(self, items, bins):
        asked.append(max(bins))
        if best <= asked[-1] <= best + 3 or len(asked) == 1:
            raise shortcuts._Unsettled
        return answer(self, items, bins)

    monkeypatch.setattr(shortcuts._Shortcuts, "answer", blind_near_the_optimum)
    monkeypatch.setattr("slotfit.approximation.ptas.lpt", lambda _, run: offer_around(run, instance, best))
    result = solve(instance, "ptas", epsilon="0.01")
    assert asked[1] < asked[0] == best < asked[2]
    assert ([step.accepted for step in result.steps], result._solution.searched) == ([False, True], False)
    assert "ended early" in list(trace_lines(result._solution))[-1]


def offer_around(run, instance, best):
    """Start with LPT's schedule, and a bound that makes the optimum the first horizon."""
    run.offer(solve(instance, "lpt")._solution.ticks)
    run.bound = 2 * best + 1 - run.makespan


@pytest.mark.parametrize(
    ("epsilon", "interrupted", "status"),
    [("0.5", False, "approximate"), ("0.5", True, "stopped"), ("0.01", False, "stopped")],
)
def test_the_time_limit_takes_away_no_guarantee_that_is_proved(epsilon, interrupted, status, monkeypatch):
    def stop(items, bins, budget):
        budget.interrupted = interrupted
        raise Stop

    monkeypatch.setattr(shortcuts, "pack_greedily", stop)
    result = solve(Instance(2, [3, 3, 2, 2, 2]), "ptas", epsilon=epsilon)
    assert (result.status, result.guarantee is None) == (status, status == "stopped")
    assert "LPT's schedule" in list(trace_lines(result._solution))[-1]


def test_without_shortcuts_no_engine_is_loaded():
    script = """
import sys, slotfit
jobs = [41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101]
for method in ("ptas", "fptas"):
    assert slotfit.solve(slotfit.Instance(2, jobs), method, shortcuts=False)._solution.searched
assert not {"highspy", "numba", "ortools", "pulp"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
