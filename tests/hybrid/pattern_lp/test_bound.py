"""The LP's bound as a step, alone, against exhaustive search and the checker of certificates."""

import pytest

from slotfit.pattern_lp.relaxation import Relaxation
from tests.hybrid.cases import as_data, planned, play_alone, tight


@pytest.mark.parametrize("is_expensive", [False, True])
def test_it_never_passes_the_optimum_and_rises_by_more_than_single_ticks(monkeypatch, is_expensive):
    monkeypatch.setattr(Relaxation, "is_expensive", is_expensive)
    cases = (as_data(*tight(seed, bins=3, lengths=(10**4, 10**5))) for seed in range(40))
    runs = [play_alone(data, *planned("LP bound")) for data in cases]
    assert sum(run.bound > run.problem.volume_bound + 100 for run in runs) >= 10


def test_its_weights_hold_for_the_small_jobs_that_it_left_out():
    left_out = 0
    for seed in range(40):
        items, bins = tight(seed, bins=3, per_bin=(2, 2), lengths=(200, 900))
        run = play_alone(as_data([*items, 2, 1, 1], [*bins, 30]), *planned("LP bound"))
        left_out += run.proof.kind == "weights" and min(dict(run.proof.weights)) > 2
    assert left_out >= 5
