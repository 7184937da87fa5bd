"""Each planted fault is caught, and nothing unproved passes."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from slotfit import Instance, crosscheck
from slotfit.base.errors import NotApplicableError
from slotfit.harness.checks import oracles
from slotfit.harness.plan import Plan
from slotfit.methods.registry import METHODS
from slotfit.model.packing import Packing
from slotfit.model.run import Budget
from slotfit.solutions.solution import Solution
from tests.exhaustive import most_packed, optimum, random_instance

LPT_MISSES = {"machines": 2, "jobs": [3, 3, 2, 2, 2]}  # the optimum is 6, and LPT ends at 7
RESERVED = {"machines": 2, "jobs": [5, 4, 3], "reservations": [{"machine": 2, "start": 3, "end": 5}]}


def found(report, verdict="fail"):
    findings = [finding for record in report.records() for finding in record.findings] + report.findings
    return {(finding.label, finding.check) for finding in findings if finding.verdict == verdict}


def test_all_methods_pass_and_find_the_exhaustive_optimum():
    instances = [random_instance(seed, jobs=7) for seed in range(30)]
    report = crosscheck(instances, epsilon=["0.1", 0.5], workers=0)
    assert report.verdict == "pass", str(report)
    assert [record.optimum for record in report.records()] == list(map(optimum, instances))
    assert report.horizons > 30
    assert {"ptas(0.5)", "fptas(0.1, no shortcuts)", "dp", "single"} <= set(report.methods)


@pytest.mark.parametrize(
    ("fault", "instance", "check", "words"),
    [
        ("overlapping", LPT_MISSES, "schedule", "overlaps"),
        ("blind_to_reservations", RESERVED, "schedule", "reservation"),
        ("dropping", LPT_MISSES, "schedule", "not scheduled"),
        ("one_too_high", LPT_MISSES, "bound", "claims the bound"),
        ("falsely_optimal", LPT_MISSES, "bound", "optimal, but"),
        ("boastful", LPT_MISSES, "guarantee", "more than 1.1 times the optimum"),
        ("crashing", LPT_MISSES, "crash", "ZeroDivisionError"),
    ],
)
def test_a_planted_fault_is_laid_at_its_own_door(plant, fault, instance, check, words):
    plant(fault)
    report = crosscheck(instance, methods="hybrid,planted")
    assert (report.verdict, bool(report), found(report)) == ("fail", False, {("planted", check)})
    assert words in str(report)
    assert (report.methods["planted"].failed, report.methods["hybrid"].failed) == (1, 0)


@pytest.mark.parametrize(("steps", "certified"), [(10**12, False), (10**9, True)])
def test_a_certificate_that_is_too_much_to_check_confirms_nothing(monkeypatch, steps, certified):
    written = Solution.certificate.fget
    monkeypatch.setattr(Solution, "certificate", property(lambda result: written(result) | {"steps": steps}))
    (record,) = crosscheck(LPT_MISSES, methods="hybrid").records()
    assert [answer.certified for answer in record.answers] == [certified]
    assert not any(finding.verdict == "fail" for finding in record.findings)


def test_a_false_certificate_fails_with_no_second_method(plant):
    plant("falsely_certified")
    assert found(crosscheck(LPT_MISSES, methods="planted")) == {("planted", "certificate")}


@pytest.mark.parametrize("name", ["greedy", "single", "ptas"])
def test_a_promise_is_checked_however_it_is_spelt(plant, monkeypatch, name):
    plant("very_late", name)
    monkeypatch.setitem(METHODS, name, replace(METHODS[name], promise="not bad"))
    assert (name, "guarantee") in {
        (label.partition("(")[0], check)
        for label, check in found(crosscheck(LPT_MISSES, methods=["dp", name]))
    }


def test_a_scheme_is_held_to_the_table_and_not_to_its_own_word(plant):
    plant("modest", "fptas")
    report = crosscheck(LPT_MISSES, methods="dp,fptas")
    assert found(report) == {("fptas(0.1)", "guarantee"), ("fptas(0.1, no shortcuts)", "guarantee")}


def test_guarantees_are_compared_exactly(plant):
    plant("modest", "fptas")
    verdicts = [
        crosscheck(LPT_MISSES, methods="dp,fptas", epsilon=epsilon, shortcuts=False).verdict
        for epsilon in (Fraction(1, 6), Fraction(1, 6) - Fraction(1, 10**30))
    ]
    assert verdicts == ["pass", "fail"]


def test_shortcuts_do_not_hide_a_broken_scheme(plant):
    plant("good_only_by_shortcuts", "ptas")
    assert found(crosscheck(LPT_MISSES, methods="dp,ptas")) == {("ptas(0.1, no shortcuts)", "guarantee")}


@pytest.mark.parametrize(("oracle", "method"), [("pack_greedily", "greedy"), ("pack_by_scheme", "ptas")])
@pytest.mark.parametrize(("kept", "check"), [(slice(-1, None), "oracle"), (slice(None), "packing")])
def test_an_oracle_that_packs_too_little_or_too_much(monkeypatch, oracle, method, kept, check):
    def pack(items, bins, *_, **__):
        return Packing.of(items, [range(len(items))[kept], *[()] * (len(bins) - 1)])

    monkeypatch.setattr(oracles, oracle, pack)
    report = crosscheck(LPT_MISSES, methods=["dp", method], shortcuts=False)
    assert {failed for _, failed in found(report)} == {check}


def test_an_oracle_that_under_packs_inside_the_bisection(monkeypatch):
    def pack_nothing(items, bins, *_, **__):
        return Packing.of(items, [() for _ in bins])

    monkeypatch.setattr("slotfit.approximation.greedy.pack_greedily", pack_nothing)
    assert ("greedy", "oracle") in found(crosscheck(LPT_MISSES, methods="greedy"))


def test_a_milp_without_a_proof_leaves_the_oracle_check_open(monkeypatch):
    def no_proof(items, bins, *_, **__):
        return Packing.of(items, [() for _ in bins]), sum(items)

    monkeypatch.setattr(oracles, "pack_by_milp", no_proof)
    report = crosscheck({"machines": 2, "jobs": [9, 9, 9]}, methods="dp,hybrid,ptas", shortcuts=False)
    assert found(report, "inconclusive") == {("ptas(0.1, no shortcuts)", "oracle")}


def test_trying_every_set_finds_the_most_that_fits():
    for seed in range(150):
        rng = random.Random(seed)
        items, bins = (rng.choices(range(1, 20), k=rng.randint(0, most)) for most in (7, 4))
        assert oracles.fullest_set(items, bins) == most_packed(items, bins)


def test_many_digits_leave_no_oracle_check_open_on_few_jobs():
    report = crosscheck(generate="digits", count=4, methods="hybrid,cpsat,ptas", workers=0)
    assert (report.verdict, report.horizons > 0) == ("pass", True)


def test_a_time_out_passes_only_if_a_proved_bound_settles_it(plant):
    plant("timed_out", "cpsat")
    assert found(crosscheck(LPT_MISSES, methods="hybrid,cpsat"), "inconclusive") == {("cpsat", "time-out")}
    assert crosscheck({"machines": 2, "jobs": [2, 2]}, methods="hybrid,cpsat").verdict == "pass"


def test_a_method_is_no_witness_for_itself(plant):
    plant("falsely_optimal", "cpsat")
    assert found(crosscheck(LPT_MISSES, methods="cpsat"), "inconclusive") == {("cpsat", "unconfirmed")}


def test_a_refusal_is_no_agreement(plant):
    plant("falsely_optimal", "cpsat")
    plant("refusing", "milp")
    report = crosscheck(LPT_MISSES, methods="cpsat,milp")
    assert found(report, "inconclusive") == {("cpsat", "unconfirmed"), ("milp", "refused")}
    assert report.methods["milp"].runs == 0


def test_a_missing_optimum_passes_only_if_the_bound_settles_the_guarantee(plant):
    plant("boastful")
    assert found(crosscheck(LPT_MISSES, methods="planted"), "inconclusive") == {("planted", "no optimum")}
    report = crosscheck(LPT_MISSES, methods="single")
    assert report.verdict == "pass"
    assert "<=2.0000" in str(report)


def test_a_named_method_that_never_applies():
    three = {"machines": 3, "jobs": [2, 2, 2]}
    assert found(crosscheck(three, methods="hybrid,dp"), "inconclusive") == {("dp", "refused")}
    assert crosscheck([three, LPT_MISSES], methods="hybrid,dp", workers=0).verdict == "pass"
    with pytest.raises(NotApplicableError, match="one machine or two"):
        crosscheck(three, methods="dp")


@pytest.mark.parametrize(
    ("lower", "upper", "verdict"), [(6, 6, "pass"), (5, 8, "pass"), (7, 7, "fail"), (5, 5, "fail")]
)
def test_reference_values(lower, upper, verdict):
    report = crosscheck({"instance": LPT_MISSES, "lower": lower, "upper": upper}, methods="dp")
    assert report.verdict == verdict
    assert found(report) == ({("dp", "reference")} if verdict == "fail" else set())


def test_a_reference_optimum_judges_an_approximation_alone(plant):
    plant("boastful")
    report = crosscheck({"instance": LPT_MISSES, "lower": 6, "upper": 6}, methods="planted")
    assert found(report) == {("planted", "guarantee")}


def test_ctrl_c_keeps_what_is_done_and_does_not_pass(plant):
    plant("interrupted")
    instances = [{"machines": 1, "jobs": [1] * count} for count in (1, 2, 3, 4)]
    report = crosscheck(instances, methods="planted", workers=0)
    assert (report.interrupted, report.verdict, report.counts["pass"]) == (True, "inconclusive", 2)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_from_rounded_numbers_is_true_and_close(seed):
    rng = random.Random(seed)
    items = [rng.choice([rng.randint(1, 10**9), 10**9 - 1, 77]) for _ in range(6)] + [10**9]
    bins = (sum(rng.sample(items, 2)), rng.randint(10**9, 2 * 10**9))
    bound = oracles.OracleCheck(Instance(1, items), Plan.build())._coarse_bound(bins, Budget())
    assert most_packed(items, bins) <= bound <= most_packed(items, [room + 10**7 for room in bins]) + 10**7


def test_a_coarser_grid_is_held_only_to_what_the_method_says():
    instance = {"machines": 2, "jobs": [31, 31, 21, 21, 21]}
    report = crosscheck(instance, methods="hybrid,ptas", epsilon=0.01, resolution=20)
    assert (report.verdict, found(report)) == ("inconclusive", set())
    assert report.methods["hybrid"].worst_ratio > 1.01


def test_a_reference_solver_that_was_not_named_may_run_out_of_time_but_may_not_be_wrong(plant):
    crosscheck(LPT_MISSES, save_baseline="base.json")
    plant("timed_out", "cpsat")
    report = crosscheck(LPT_MISSES, baseline="base.json")
    assert (report.verdict, report.methods["cpsat"].to_dict()["proved"]) == ("pass", 0)
    plant("falsely_optimal", "cpsat")
    assert found(crosscheck(LPT_MISSES)) == {("cpsat", "bound")}


def test_a_reference_solver_gets_its_full_time_only_while_the_optimum_is_unconfirmed(plant):
    plant("needs_half_a_minute", "cpsat")
    plant("timed_out", "milp")
    three = {"machines": 3, "jobs": [2, 2, 2, 2]}  # no plain bound shows that the optimum is 4
    assert crosscheck(three).methods["cpsat"].statuses == {"stopped": 1}
    plant("falsely_optimal", "hybrid")
    for name in ("lpt", "ptas", "greedy"):
        plant("modest", name)
    report = crosscheck(three)
    assert (report.verdict, report.methods["cpsat"].statuses) == ("pass", {"optimal": 1})
    assert crosscheck(three, time_limit=5).verdict == "inconclusive"


def test_a_proof_by_search_gets_its_certificate(plant):
    plant("certifies_on_request", "hybrid")
    (record,) = crosscheck({"machines": 3, "jobs": [2, 2, 2, 2]}, methods="hybrid").records()
    assert (record.verdict, record.answers[0].certified) == ("pass", True)


def test_the_table_says_how_often_the_search_ran_and_lpt_stood():
    report = crosscheck(
        [LPT_MISSES, {"machines": 2, "jobs": [2, 2]}], methods="dp,ptas", epsilon=0.01, workers=0
    )
    bare = report.methods["ptas(0.01, no shortcuts)"]
    assert (report.methods["ptas(0.01)"].lpt_stood, report.methods["dp"].lpt_stood) == (1, None)
    assert bare.searched >= 1
    assert "searched  LPT stood" in str(report)
