"""The public names, and the truth of their types. `mypy` checks users_program.py, and this runs it."""

import copy
import pickle
import runpy
from datetime import timedelta
from importlib import resources
from pathlib import Path
from typing import get_args

import pytest

import slotfit
import slotfit.testing
from slotfit import Instance, Reservation, fewest_machines, fit, pack, solve, verify
from slotfit.methods.pack import PACK_METHODS
from slotfit.methods.registry import METHODS
from slotfit.results.pack_result import PackMethod

INSTANCE = Instance(1, [5, 4], [Reservation(1, 2, 3)], pause=True)


def test_a_typed_program_runs_with_the_types_that_mypy_gives_it():
    assert resources.files("slotfit").joinpath("py.typed").is_file()
    runpy.run_path(str(Path(__file__).with_name("users_program.py")), run_name="__main__")


def test_the_literals_name_every_method():
    assert (set(get_args(slotfit.MethodName)), set(get_args(PackMethod))) == (set(METHODS), set(PACK_METHODS))


@pytest.mark.parametrize("module", [slotfit, slotfit.testing])
def test_every_export_has_a_docstring(module):
    assert [
        name for name in module.__all__ if name != "MethodName" and not getattr(module, name).__doc__
    ] == []


def test_every_public_attribute_is_documented():
    result = solve(INSTANCE, "lpt")
    answers = fit(INSTANCE, 20), fewest_machines(INSTANCE, 20), pack([1], [1])
    for thing in INSTANCE, result, verify(INSTANCE, result), *answers:
        kind = type(thing)
        for name in (name for name in object.__dir__(thing) if not name.startswith("_")):
            assert f"\n{name}: " in kind.__doc__.replace("    ", "") or getattr(kind, name).__doc__, name


def test_placed_reservations_equal_plain_ones():
    plain = Reservation("1", 2, 3, pause=True)
    assert INSTANCE.reservations == (plain,)
    assert {plain} == set(INSTANCE.reservations)
    assert INSTANCE.reservations[0] != Reservation("1", 2, 4, pause=True)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_result_can_be_copied_after_its_views_were_read(clone):
    result = solve(INSTANCE, "lpt")
    views = INSTANCE.jobs, INSTANCE.windows, result.schedule
    copied = clone(result)
    assert (copied.instance.jobs, copied.instance.windows, copied.schedule) == views
    assert copied.schedule[0].pieces == ((0, 2), (3, 6))


@pytest.mark.parametrize(
    "times", [{"reservations": [(1, 0, 1 / 3)]}, {"now": 1 / 7}, {"fixed": [(1, 1, 1 / 7)]}]
)
def test_timedeltas_give_timedeltas_though_another_time_is_finer(times):
    instance = Instance(1, [timedelta(hours=1)] * 2, unit="h", **times)
    result = solve(instance, "lpt")
    assert timedelta(hours=2) < result.makespan < timedelta(hours=3)
    assert verify(instance, result.schedule).valid
    assert not verify(instance, [row._replace(start=row.start / 2) for row in result.schedule]).valid
