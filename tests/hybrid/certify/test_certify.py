"""The pass writes certificates that the checker accepts, and no change to one makes it prove too much."""

import json
from collections import Counter
from copy import deepcopy
from functools import cache
from random import Random

import pytest

from slotfit import Instance, solve, verify
from slotfit.base.errors import FaultyAnswerError, InputError
from slotfit.checking.certificate import confirm_no_fit
from slotfit.checking.form import check_form
from slotfit.checking.outcomes import Meter
from slotfit.hybrid import certify as package
from slotfit.hybrid.certify import certify, plan, weighted, withdraw_costly_certificate
from slotfit.hybrid.certify.attempts import grid_attempts
from slotfit.hybrid.certify.covers import CoverProver
from slotfit.hybrid.certify.dominance import DominanceProver
from slotfit.hybrid.certify.fewer_jobs import FewerJobs, essential
from slotfit.hybrid.certify.params import CERTIFY
from slotfit.hybrid.certify.question import Question
from slotfit.model.problem import Problem
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run, Settings
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import ENDLESS, completion_of, fits, lp_one_short, small_questions, tight


def completes(items, bins):
    return isinstance(completion_of(items, bins).advance(ENDLESS, Budget()), list)


def accepts(certificate, items, bins):
    try:
        check_form(certificate)
        confirm_no_fit(certificate, items, bins, Meter())
    except InputError:
        return False
    return True


@cache
def written_trees():
    """Trees by branch and price in which no leaf is left to the checker's search, with their questions."""
    trees = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weighted, "CERTIFY", type(CERTIFY)(leaf_search=0))
        for items, bins in lp_one_short():
            prover = weighted.WeightedProver(Question(tuple(items), tuple(bins)), max(bins), Budget())
            trees.append((json.loads(json.dumps(prover.tree(Meter()).certificate(1))), items, bins))
    return trees


def test_branch_and_price_writes_a_tree_where_no_flat_weights_exist():
    kinds = Counter()
    for certificate, items, bins in written_trees():
        assert accepts(certificate, items, bins)
        kinds.update(node["kind"] for node in certificate["nodes"])
    assert set(kinds) == {"job", "window", "weights"}


def test_a_dropped_branch_or_a_circular_reference_is_rejected():
    tried = 0
    for certificate, items, bins in written_trees():
        for number, node in enumerate(certificate["nodes"]):
            for place, (_, *branch) in enumerate(node.get("children", ())):
                for replacement in ([], [[number, *branch]], [[len(certificate["nodes"]) - 1, *branch]]):
                    changed = deepcopy(certificate)
                    changed["nodes"][number]["children"][place : place + 1] = replacement
                    assert not accepts(changed, items, bins)
                    tried += 1
    assert tried > 50


def mutated(certificate, rng):
    """A copy with one number changed, or one row dropped or repeated."""
    copy = deepcopy(certificate)
    places, waiting = [], [copy]
    while waiting:
        holder = waiting.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            if isinstance(holder[key], list | dict):
                waiting.append(holder[key])
    holder, key = rng.choice(places)
    if isinstance(value := holder[key], int):
        holder[key] = rng.choice((0, value - 1, value + 1, 2 * value, value // 2, 10**15))
    elif isinstance(holder, list):
        holder[key : key + 1] = rng.choice(([], [value, value]))
    return copy


def neighbours_that_fit(items, bins):
    """The nearest questions with a packing: one window is longer, or one job shorter."""
    for change in range(1, 6):
        for place in range(len(bins)):
            yield items, [room + change * (number == place) for number, room in enumerate(bins)]
        for place in range(0, len(items), 4):
            yield [max(1, item - change * (number == place)) for number, item in enumerate(items)], bins


def test_no_tree_survives_a_move_to_an_instance_that_fits_however_it_is_changed():
    rng, moves = Random(0), 0
    for certificate, items, bins in written_trees():
        fitting = [question for question in neighbours_that_fit(items, bins) if completes(*question)]
        for question in fitting[:4]:
            moves += 1
            assert not accepts(certificate, *question)
            assert not any(accepts(mutated(certificate, rng), *question) for _ in range(10))
    assert moves > 30


def test_a_tree_whose_weights_are_wiped_is_rejected():
    tried = 0
    for certificate, items, bins in written_trees():
        changed = deepcopy(certificate)
        for node in changed["nodes"]:
            node["weights"] = [[length, 0] for length, _ in node["weights"]]
        tried += not accepts(changed, items, bins)
    assert tried > len(written_trees()) // 2


@pytest.mark.parametrize("longest", [100, 10**6, 10**15, 10**30])
def test_every_optimum_is_certified_and_no_mutation_proves_more(longest):
    kinds = Counter()
    for seed in range(40):
        rng, data = Random(seed), random_instance(seed, jobs=9, longest=longest)
        instance, best = Instance.from_dict(data), optimum(data)
        result = solve(instance, certify=True, threads=1)
        claims = json.loads(json.dumps(result.to_dict()))
        assert verify(instance, claims).optimal
        assert result.makespan == best
        kinds[result._solution.proof.kind] += 1
        for _ in range(8):
            raised = mutated(claims["certificate"], rng) | {"bound": best + 1}
            assert verify(instance, claims | {"certificate": raised}).lower_bound is None
    assert kinds["tree"] + kinds["weights"] > 3


def test_dominant_patterns_are_written_as_the_checker_takes_them():
    proved = Counter()
    for seed in range(300):
        items, _ = tight(seed, bins=4, per_bin=(3, 3), lengths=(3, 30))
        bins = [-(-sum(items) // 4)] * 4
        question = Question(tuple(items), tuple(bins))
        if completes(items, bins) or not question.case.windows:
            continue
        if proof := DominanceProver(question, Budget()).prove(Meter()):
            proved.update(map(len, proof.fixed))
            assert accepts(proof.certificate(1), items, bins)
            assert not accepts(proof.certificate(1), items, [*bins, *items])
    assert min(proved[3], proved[4]) > 3


def test_fewer_jobs_still_do_not_fit_and_crumbs_make_no_difference():
    shortened = 0
    for items, bins in small_questions(200):
        question = Question((*items, 1), (*bins, 1))
        answer = fits(question.lengths, question.capacities)
        assert fits(essential(question).jobs, question.capacities) == answer
        if not answer and (smaller := FewerJobs(question, Budget()).find(1 << 20, Meter())):
            shortened += 1
            assert not fits(smaller.jobs, question.capacities)
            assert fits([job for job in smaller.jobs if job > smaller.min_length], question.capacities)
    assert shortened > 10


def test_a_cover_of_many_windows_gets_scores_and_proves_only_the_optimum():
    jobs = [Random(job).randrange(1 << 40) for job in range(30)]
    best = solve(Instance(7, jobs), threads=1).makespan
    proof = CoverProver(Question(tuple(jobs), (best - 1,) * 7), [7]).prove(Meter())
    assert any(weight for _, weight in proof.nodes[0]["weights"])
    assert [accepts(proof.certificate(1), jobs, [room] * 7) for room in (best - 1, best)] == [True, False]


def lumpy():
    """Three windows have nine places for ten long jobs, among short ones that make any frontier huge."""
    rng = Random(0)
    long = [rng.randint(3 * 10**14, 31 * 10**13) for _ in range(10)]
    return long + [rng.randint(10**12, 10**13) for _ in range(40)], 115 * 10**13


def test_weights_on_a_grid_serve_lengths_of_many_digits():
    items, room = lumpy()
    attempt = next(grid_attempts(Question(tuple(items), (room,) * 3), Budget()))
    certificate = attempt.prove(Meter()).certificate(room + 1)
    assert (certificate["kind"], certificate["grid"] > 10**9) == ("weights", True)
    assert accepts(certificate, items, [room] * 3)


def run_at(lengths, machines, bound, proof, **settings):
    run = Run(Problem.build(machines, lengths), Settings(**settings))
    run.bound, run.proof = bound, proof
    return run


def test_weights_that_are_too_much_to_check_are_withdrawn_and_replaced(monkeypatch):
    monkeypatch.setattr(package, "CERTIFY", type(CERTIFY)(checker_steps=1 << 18))
    items, room = lumpy()
    weights = tuple((item, item * (1 + 10**4 * (item > 10**14))) for item in items)
    run = run_at(items, 3, room + 1, Proof("weights", exact_up_to=room, weights=weights))
    costly = withdraw_costly_certificate(run)
    assert (costly.weights, run.proof.kind) == (weights, "search")
    certify(run, costly)
    assert accepts(run.proof.certificate(room + 1), items, [room] * 3)


def test_a_false_bound_that_the_pass_comes_upon_is_an_error():
    with pytest.raises(FaultyAnswerError):
        certify(run_at([3, 3, 2, 2, 2], 2, 7, Proof("search")))


HARD = Instance(3, [Random(job).randrange(1 << 48) for job in range(36)])


def test_certify_goes_on_where_the_default_gives_up(monkeypatch):
    monkeypatch.setattr(plan, "CERTIFY", type(CERTIFY)(least_work=1 << 19))
    plain, certified = (solve(HARD, threads=1, certify=asked) for asked in (False, True))
    assert (plain.status, plain._solution.proof.kind, plain.certificate) == ("optimal", "search", None)
    assert certified.makespan == plain.makespan
    assert verify(HARD, certified).optimal


def test_a_tree_that_is_slow_to_check_states_steps_enough(monkeypatch):
    assert "steps" not in solve(HARD, threads=1, certify=True).certificate
    for module in ("checking.certificate", "hybrid.certify.question"):
        monkeypatch.setattr(f"slotfit.{module}.QUICK_STEPS", 1000)
    claims = solve(HARD, threads=1, certify=True).to_dict()
    assert verify(HARD, claims).optimal
    del claims["certificate"]["steps"]
    assert verify(HARD, claims).too_much_to_check


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_stop_during_the_pass_keeps_the_proved_result(monkeypatch, interrupted):
    find = plan.find_certificate

    def find_until_stopped(run, *arguments, **keywords):
        check, checks = run.budget.check, iter(range(50))

        def stop_soon():
            if next(checks, None) is None:
                vars(run.budget).update({"interrupted": True} if interrupted else {"deadline": 0})
            check()

        run.budget.check = stop_soon
        return find(run, *arguments, **keywords)

    monkeypatch.setattr(plan, "find_certificate", find_until_stopped)
    result = solve(HARD, threads=1, certify=True)
    assert (result.status, result.certificate, result.interrupted) == ("optimal", None, interrupted)


def test_only_the_hybrid_takes_the_option():
    with pytest.raises(InputError, match="option of hybrid"):
        solve(HARD, "lpt", certify=True)
