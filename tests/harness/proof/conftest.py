import math

import pytest

from slotfit.harness.candidates.isolation import Child


@pytest.fixture
def _in_process(monkeypatch):
    """Start no processes for the function, since that takes longer than a small proof."""
    monkeypatch.setattr(Child, "call", lambda self, seconds, function, *arguments: function(*arguments))
    for name in ("isinf", "isfinite"):  # which tracing replaces
        monkeypatch.setattr(math, name, getattr(math, name))
