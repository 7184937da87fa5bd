"""A kernel runs whatever the state of Numba's cache. Each case is a new process with a small kernel."""

import ctypes
import json
import os
import subprocess
import sys

import pytest

KERNEL = """
def twice(number):
    return 2 * number

def total(count: int):
    result = 0
    for number in range(count):
        result += twice(number)
    return result
"""
# The kernel's module is found only through a path that the script adds.
SCRIPT = """
import json, os, sys
sys.path.append(sys.argv[1])
import numba, small
from numba.core import event
from slotfit.kernels import compiled
from slotfit.model.run import Budget, Stop
compiled.Kernel.defined.clear()
kernel, seconds, count = compiled.Kernel(small.total), 30, 10
exec(sys.argv[2])
with event.install_recorder("numba:run_pass") as passes:
    try:
        answer = kernel.call(10**9, (count,), Budget(seconds))
    except Stop:
        answer = "stopped"
how = "interpreter" if kernel._compiled is None else "here" if passes.buffer else "cache"
print(json.dumps([answer, "child" if kernel._compiler and how == "cache" else how]))
"""
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


@pytest.fixture
def install(tmp_path):
    folder = tmp_path / "install"
    folder.mkdir()
    (folder / "small.py").write_text(KERNEL)
    return folder


def obey_file_modes():
    """Root writes anywhere, until it gives up that capability."""
    if sys.platform == "linux" and os.getuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


def run(install, setup="", **variables):
    ours = ("NUMBA_", "XDG_CACHE_HOME")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
    finished = subprocess.run(
        [sys.executable, "-c", SCRIPT, install, setup],
        env=environment | {"HOME": os.devnull} | variables,
        capture_output=True,
        text=True,
        timeout=60,
        preexec_fn=None if sys.platform == "win32" else obey_file_modes,
    )
    assert (finished.returncode, finished.stderr) == (0, "")
    return tuple(json.loads(finished.stdout))


def make_read_only(install):
    if sys.platform == "win32":
        pytest.skip("a folder's mode does not stop writing on Windows")
    for path in [install, *install.rglob("*")]:
        path.chmod(0o555)
    write = ["mkdir", install / "new"]
    if subprocess.run(write, preexec_fn=obey_file_modes, capture_output=True).returncode == 0:
        pytest.skip("this user can write to a read-only folder")


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 500)])
def test_a_child_mends_a_damaged_cache(install, suffix, kept):
    assert run(install) == (90, "child")
    (damaged,) = install.rglob(f"*.{suffix}")
    damaged.write_bytes(damaged.read_bytes()[:kept])
    assert run(install) == (90, "child")


def test_a_read_only_install_with_no_home_uses_its_filled_cache(install):
    run(install, "kernel.compile()")
    make_read_only(install)
    assert run(install) == (90, "cache")


def test_with_no_cache_to_fill_a_child_still_compiles_and_leaves_nothing(install, tmp_path):
    make_read_only(install)
    assert run(install, TMPDIR=str(tmp_path)) == (90, "child")
    assert list(tmp_path.iterdir()) == [install]


def test_a_frozen_application_compiles_only_if_it_has_the_time(install):
    assert run(install, "sys.frozen = True") == (90, "interpreter")
    assert run(install, "sys.frozen = True; seconds = 1000") == (90, "here")


def test_a_child_that_fails_does_not_cost_the_deadline(install):
    assert run(install, "os.remove(small.__file__)") == (90, "interpreter")


def test_with_the_compiler_switched_off_kernels_are_interpreted_until_the_deadline(install):
    assert run(install, "kernel.compile()", NUMBA_DISABLE_JIT="1") == (90, "interpreter")
    assert run(install, "seconds, count = 0.1, 10**15", NUMBA_DISABLE_JIT="1") == ("stopped", "interpreter")


def test_it_does_without_numbas_private_switch(install):
    setup = """
from types import SimpleNamespace
from slotfit.kernels import numba_cache
numba_cache.cpu_target = SimpleNamespace(options=object)
kernel.compile()
assert "_nrt" not in kernel._compiled.targetoptions
"""
    assert run(install, setup) == (90, "cache")


def test_the_command_fills_the_cache_for_a_named_kernel(install):
    setup = """
import runpy
compiled.usable_cores = lambda: 1  # so that no other kernel is compiled ahead
sys.argv[1:] = ["total"]
runpy.run_module("slotfit.hybrid.compiled", run_name="__main__")
assert kernel._compiled
"""
    assert run(install, setup) == (90, "child")
