"""What runs do while kernels are being compiled. The compilers are stand-ins that end when waited for."""

import pytest

from slotfit import Instance, crosscheck, fit, solve
from slotfit.hybrid import driver, most_packed
from slotfit.kernels import compiled, numba_cache
from slotfit.methods.resolution import suggest_resolution
from slotfit.model.run import Budget, Stop

LPT_TRAP = Instance(2, [length * 10**9 + 1 for length in (3, 3, 2, 2, 2)])


class Compiler:
    status = None

    def poll(self):
        return self.status

    def wait(self):
        self.status = 0


@pytest.fixture
def compilers(monkeypatch):
    """Those that were started, by their kernels' names. Five kernels are defined, and none is cached."""
    started = {}

    def load(function, folder):
        return function if function.__name__ in started and started[function.__name__].status == 0 else None

    monkeypatch.setattr(compiled.Kernel, "defined", [])
    monkeypatch.setattr(compiled, "start_detached", lambda *given: started.setdefault(given[2], Compiler()))
    monkeypatch.setattr(numba_cache, "load", load)
    monkeypatch.setattr(numba_cache, "is_disabled", lambda: False)
    for function in solve, fit, crosscheck, suggest_resolution, driver.hybrid:  # any function will do
        compiled.Kernel(function)
    return started


@pytest.fixture
def hybrid_needs_a_kernel(monkeypatch, compilers):
    hybrid = driver.hybrid

    def impatient(problem, run):
        if problem.total > 100:  # and so not the harness's warm-up
            compiled.Kernel.defined[0].is_compiled(Budget(0))
        return hybrid(problem, run)

    monkeypatch.setattr(driver, "hybrid", impatient)
    monkeypatch.setattr(most_packed, "hybrid", impatient)


@pytest.mark.parametrize(
    ("cores", "names"),
    [(1, ["hybrid"]), (2, ["hybrid", "solve"]), (64, ["hybrid", "solve", "fit", "crosscheck"])],
)
def test_spare_cores_compile_other_kernels_while_one_is_awaited(monkeypatch, compilers, cores, names):
    monkeypatch.setattr(compiled, "usable_cores", lambda: cores)
    with pytest.raises(Stop):
        compiled.Kernel.defined[-1].is_compiled(Budget(0))
    assert list(compilers) == names


def test_a_result_blames_the_compiler_and_not_the_instance(hybrid_needs_a_kernel):
    result = solve(LPT_TRAP)
    assert (result.status, suggest_resolution(result._solution)) == ("stopped", None)
    assert "Compiling kernels" in str(result)
    assert "Compiling kernels" in str(fit(LPT_TRAP, 5 * 10**9))
    compiled.await_compilers()
    assert "Compiling kernels" not in str(solve(LPT_TRAP))


def test_a_cross_check_loses_no_optimum_to_a_compiler(hybrid_needs_a_kernel, compilers):
    (record,) = crosscheck([LPT_TRAP], methods=["hybrid"], workers=0).records()
    assert compilers
    assert [answer.status for answer in record.answers] == ["optimal"]
