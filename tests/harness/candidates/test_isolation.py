import os
import subprocess
import sys

import pytest

from slotfit import SlotfitError, crosscheck
from slotfit.harness.candidates.isolation import Child

CAMPAIGN = {"generate": "planted", "count": 3, "methods": "lpt"}


@pytest.fixture
def _frozen(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("the application was relaunched"))


@pytest.mark.usefixtures("_frozen")
def test_a_frozen_application_checks_in_its_own_process():
    assert crosscheck(**CAMPAIGN).counts["pass"] == 3


@pytest.mark.usefixtures("_frozen")
@pytest.mark.parametrize("needs_a_process", [{"workers": 2}, {"candidate": "tests.harness.faults:honest"}])
def test_a_frozen_application_refuses_what_needs_a_process(needs_a_process):
    with pytest.raises(SlotfitError, match="has no Python to start"):
        crosscheck(**CAMPAIGN, **needs_a_process)


def test_standard_input_is_not_the_pipe_on_which_the_child_waits():
    child = Child()
    status = child.call(60, os.fstat, 0)
    child.close()
    assert os.path.samestat(status, os.stat(os.devnull))
