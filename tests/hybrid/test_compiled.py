"""The kernels give one result however they run, and compiling them never holds up a run."""

import json
import os
import subprocess
import sys
from random import Random

import pytest

from slotfit.hybrid.compiled import BALANCE, LIST_HEAVY, RESPLIT
from slotfit.hybrid.heuristics.local_search import LocalSearch
from slotfit.hybrid.heuristics.resplit import Resplitting
from slotfit.hybrid.pattern_lp.enumeration import list_patterns
from slotfit.hybrid.pattern_lp.params import BRANCH
from slotfit.kernels.compiled import COMPLETE, PARETO, PRICE, SIMPLEX
from slotfit.model.run import Budget
from slotfit.pattern_lp.dense_master import DenseMaster
from slotfit.pattern_lp.pricing import Question
from tests.hybrid.cases import (
    as_data,
    completion_of,
    context_at,
    decides_packable,
    planted,
    reduced_of,
    relaxation_of,
    solve_root,
    tight,
)


def search(seed):
    completion = completion_of(*tight(seed, bins=7, lengths=(20, 200)), memory=64)
    return completion.advance(4000, Budget()), completion._state.tolist()


def balance(seed):
    reduced, horizon = reduced_of(*tight(seed, bins=8, per_bin=(1, 7), lengths=(10**6, 10**9)))
    local_search = LocalSearch(reduced, horizon, [[] for _ in reduced.windows], Random(seed))
    return local_search.advance(3000, Budget()), local_search.contents()


def resplit(seed):
    context, horizon = context_at(*tight(seed, bins=6, per_bin=(1, 16), lengths=(10**6, 10**9)))
    resplitter = Resplitting(context)
    return decides_packable(resplitter, horizon, 30_000), resplitter._packing.contents()


def price(seed):
    relaxation, _ = relaxation_of(*tight(seed, lengths=(5, 30) if seed else (10**8, 10**9)))
    weights = relaxation.lengths + relaxation.lengths % 7
    question = relaxation.counts, weights, relaxation.capacities, relaxation.capacities
    return [array.tolist() for array in relaxation._pricer.price(Question(*question))]


def price_by_lists(seed):
    relaxation, _ = relaxation_of(*tight(seed, per_bin=(3, 5), lengths=(10**6, 10**6 + 900)))
    relaxation._pricer._needs_lists = True
    question = relaxation.counts, relaxation.lengths, relaxation.capacities, relaxation.capacities // 2
    return [array.tolist() for array in relaxation._pricer.price(Question(*question))]


def solve_lp(seed):
    relaxation, _ = relaxation_of(*tight(seed, lengths=(10**5, 10**6)))
    root = solve_root(relaxation)
    assert isinstance(relaxation._columns.master, DenseMaster)
    return root.weights.tolist(), root.uses.tolist(), relaxation.work


def list_heavy(seed):
    relaxation, _ = relaxation_of(*tight(seed, per_bin=(3, 4)))
    return list_patterns(
        relaxation, relaxation.counts, solve_root(relaxation), 10**6, BRANCH
    ).members.tolist()


@pytest.mark.parametrize(
    ("kernel", "step"),
    [
        (COMPLETE, search),
        (BALANCE, balance),
        (RESPLIT, resplit),
        (PRICE, price),
        (PARETO, price_by_lists),
        (SIMPLEX, solve_lp),
        (LIST_HEAVY, list_heavy),
    ],
)
def test_interpreted_and_compiled_kernels_agree(monkeypatch, kernel, step):
    assert kernel._compiled.py_func is kernel.function
    compiled = [step(seed) for seed in range(8)]
    monkeypatch.setattr(kernel, "_compiled", kernel.function)
    assert [step(seed) for seed in range(8)] == compiled


def test_where_the_simplex_cannot_be_compiled_highs_takes_its_place(monkeypatch):
    monkeypatch.setattr(SIMPLEX, "_compiled", None)
    monkeypatch.setattr(SIMPLEX, "_stranded", True)
    monkeypatch.setattr(SIMPLEX, "compile", lambda: None)
    relaxation, _ = relaxation_of(*planted(0, lengths=(10**5, 10**6)))
    assert (isinstance(relaxation._columns.master, DenseMaster), solve_root(relaxation).fits) == (False, True)


# The compilers outlive the run on purpose, so the script ends them itself.
COLD_RUN = """
import json, sys
import slotfit
from slotfit.pattern_lp.dense_master import DenseMaster
from slotfit.pattern_lp.pricing import Question
from slotfit.hybrid.pattern_lp.params import BRANCH
from slotfit.kernels.compiled import Kernel
kernels = Kernel.defined
try:
    result = slotfit.solve(slotfit.Instance.from_dict(json.load(sys.stdin)), time_limit=1.5, threads=2)
finally:
    compilers = [kernel._compiler for kernel in kernels if kernel._compiler]
    for compiler in compilers:
        compiler.kill()
        compiler.wait()
print(json.dumps([result.status, len(compilers)]))
"""


def test_a_cold_cache_does_not_hold_up_the_deadline(tmp_path):
    data = as_data(*planted(0, bins=30, per_bin=(5, 5), lengths=(10**11, 10**12)))
    finished = subprocess.run(
        [sys.executable, "-c", COLD_RUN],
        input=json.dumps(data),
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
        timeout=60,
    )
    status, compilers = json.loads(finished.stdout)
    assert (status, compilers > 0) == ("stopped", True)
