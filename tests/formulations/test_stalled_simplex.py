"""What the master problem does when HiGHS's simplex takes too many pivots."""

import numpy as np
import pytest

from slotfit_formulations import pattern_lp

ROWS = 30


def covering_problem():
    rng, master = np.random.default_rng(0), pattern_lp.Master(ROWS, lambda: False)
    columns, demands = rng.integers(0, 3, (200, ROWS)), rng.integers(50, 60, ROWS).astype(float)
    master.add_columns(np.ones(len(columns)), columns)
    master.restrict(demands, np.ones(len(columns), bool))
    return master, columns, demands


def assert_optimal(solution, columns, demands):
    assert min(solution.values.min(), solution.duals.min()) > -1e-6
    assert (solution.values @ columns > demands - 1e-6).all()
    assert (columns @ solution.duals < 1 + 1e-6).all()
    assert solution.values.sum() == pytest.approx(solution.duals @ demands)


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(pattern_lp, "_PIVOT_ROWS", 0)
    monkeypatch.setattr(pattern_lp, "_LEAST_PIVOTS", 10)


def test_the_primal_simplex_takes_over_and_reaches_the_optimum(monkeypatch):
    monkeypatch.setattr(pattern_lp, "_PIVOTS_BEFORE_PRIMAL", 0)
    master, columns, demands = covering_problem()
    assert_optimal(master.solve(), columns, demands)
    assert master._highs.getOptionValue("simplex_strategy")[1] == pattern_lp._PRIMAL


def test_a_solution_that_has_lost_its_way_is_given_up_and_the_next_one_succeeds(monkeypatch):
    master, columns, demands = covering_problem()
    with monkeypatch.context() as patch:
        patch.setattr(pattern_lp, "_MOST_PIVOTS", 0)
        assert master.solve() is None
    assert_optimal(master.solve(), columns, demands)
