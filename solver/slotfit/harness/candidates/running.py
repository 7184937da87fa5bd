"""Loads and runs candidates, each in a process of its own."""

import atexit
import pickle
import threading
from dataclasses import replace
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.harness.candidates import calling
from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.candidates.fault import CandidateFault, describe_crash
from slotfit.harness.candidates.isolation import Child, Died, Hung
from slotfit.instance.instance import Instance

LOADING_SECONDS = 120  # for a candidate's imports

_own = threading.local()


def load_candidate(candidate: Candidate) -> Candidate:
    """The candidate with the fingerprint of its present code. One that cannot even start is refused."""
    (child := _child(candidate)).close()
    try:
        loaded = replace(candidate, code=child.call(LOADING_SECONDS, calling.code_of, candidate))
    except (CandidateFault, Died, Hung) as error:
        reason = "hangs" if isinstance(error, Hung) else error
        raise InputError(
            f"candidate: loading {show(candidate.name)} {reason}; name a function that Python can import here"
        ) from None
    _own.children[candidate.label] = loaded, child
    return loaded


def run_candidate(
    candidate: Candidate, instance: Instance, seed: int, time_limit: float, seconds: float
) -> tuple[Any, float]:
    """What the candidate answers, still unchecked, and how long it took. It is killed after `seconds`."""
    try:
        _child(candidate).call(LOADING_SECONDS, calling.prepare, candidate)  # imports are not on its clock
        reply, taken = _child(candidate).call(seconds, calling.answer, candidate, instance, seed, time_limit)
    except Hung:
        raise CandidateFault("time-out", f"gave no answer in {seconds:g} s, and was killed") from None
    except Died as death:
        raise CandidateFault("crash", str(death), str(death)) from None
    try:
        return pickle.loads(reply), taken
    except Exception as error:
        raise CandidateFault("output", f"gave no schedule: it {describe_crash(error)}") from None


def close_candidates() -> None:
    """End the processes in which this thread runs candidates."""
    for _, child in vars(_own).pop("children", {}).values():
        child.close()
        atexit.unregister(child.close)


def _child(candidate: Candidate) -> Child:
    """Each candidate has a process of its own, so that none can disturb another."""
    children: dict[str, tuple[Candidate, Child]] = vars(_own).setdefault("children", {})
    before, child = children.get(candidate.label, (None, Child()))
    if before is None:
        atexit.register(child.close)
    elif (before, before.code) != (candidate, candidate.code):
        child.close()  # a Dask worker outlives a campaign, and its child has imported the earlier version
    children[candidate.label] = candidate, child
    return child
