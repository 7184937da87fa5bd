"""Reads a study's design. Each mistake gets one line that names its key."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from slotfit.base.errors import InputError, located, show, suggest
from slotfit.base.option_names import options_as_flags
from slotfit.files.text import decode, load_bytes
from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.candidates.programs import command_words
from slotfit.harness.candidates.running import load_candidate
from slotfit.harness.claim import Claim
from slotfit.harness.plan import PROVER, Plan
from slotfit.harness.studies.factors import FACTORS, factorial_cases
from slotfit.harness.suites.cases import Case, read_suite
from slotfit.methods.options import DEFAULT_TIME_LIMIT, read_time_limit, read_whole
from slotfit.methods.registry import find_method

_KEYS = (
    "seed",
    "replications",
    "time_limit",
    "methods",
    "epsilon",
    "suites",
    "ignore",
    "factors",
    "candidates",
)
_CANDIDATE_KEYS = ("function", "command", "claim", "runs", "options")
_REPLICATIONS, _METHODS, _MOST_RUNS = 10, ["lpt"], 1000


class Design(NamedTuple):
    plan: Plan
    cases: Iterable[Case]
    suites: list[Path]
    shows_prover: bool  # else it runs only to find the optimum


def load_design(path: Path) -> Design:
    text = decode(load_bytes(path), str(path))
    with located(path):
        try:
            content = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not valid TOML: {error}") from None
        return read_design(content, path.parent)


def read_design(content: Mapping[str, Any], folder: Path) -> Design:
    """Paths in the design start from `folder`."""
    _table(content, "", _KEYS)
    with located("methods"):
        methods = [find_method(name).name for name in _listed(content.get("methods", _METHODS))]
    with located("time_limit"):
        time_limit = read_time_limit(content.get("time_limit", DEFAULT_TIME_LIMIT))
    plan = Plan.build(
        methods=[*methods, PROVER],
        time_limit=time_limit,
        **{key: content[key] for key in ("epsilon", "seed") if key in content},
    )
    entries = _table(content.get("candidates", {}), "candidates")
    if not methods and not entries:
        raise InputError("methods: there is nothing to study; name a method, or add a candidate")
    candidates = tuple(_candidate(name, entry, folder) for name, entry in entries.items())
    claims = {
        name: Claim.read(entry["claim"], f"candidates.{name}.claim")
        for name, entry in entries.items()
        if "claim" in entry
    }
    plan = replace(plan, candidates=candidates, claims=claims, adds_bare_schemes=False)
    return Design(plan, *_instances(content, folder, plan.seed), PROVER in methods)


def _instances(content: Mapping[str, Any], folder: Path, seed: int) -> tuple[Iterable[Case], list[Path]]:
    if "suites" in content:
        for key in content.keys() & {"factors", "replications"}:
            raise InputError(f"{key}: the instances come from suites; give one of the two")
        suites = [folder / str(name) for name in _levels(content["suites"], "suites")]
        for missing in (suite for suite in suites if not suite.is_file()):
            raise InputError(
                f"suites: there is no file {show(str(missing))}; paths start at the design's folder"
            )
        return _suite_cases(suites, list(map(str, _listed(content.get("ignore", []))))), suites
    if "ignore" in content:
        raise InputError("ignore: it is for the keys of suites; leave it out")
    if "factors" not in content:
        raise InputError("factors: there are no instances; add a table [factors], or a list of suites")
    table = _table(content["factors"], "factors", FACTORS)
    factors = {factor: _levels(levels, f"factors.{factor}") for factor, levels in table.items()}
    replications = read_whole(content.get("replications", _REPLICATIONS), "replications", 1)
    return factorial_cases(factors, replications, seed), []


def _suite_cases(suites: list[Path], ignore: list[str]) -> Iterator[Case]:
    with options_as_flags(False):  # a message must name the design's key, since the command has no such flag
        for suite in suites:
            yield from read_suite(suite, ignore=ignore)


def _candidate(name: str, entry: Any, folder: Path) -> Candidate:
    key = f"candidates.{name if str(name).isprintable() else show(name)}"
    _table(entry, key, _CANDIDATE_KEYS)
    if ("function" in entry) == ("command" in entry):
        raise InputError(f"{key}: give either a function or a command")
    runs = read_whole(entry.get("runs", 1), f"{key}.runs", 1)
    if runs > _MOST_RUNS:
        raise InputError(f"{key}.runs: {show(runs)} is too many; give at most {_MOST_RUNS:,}")
    options = _table(entry.get("options", {}), f"{key}.options")
    if "seed" in options and runs > 1:
        raise InputError(f"{key}.options.seed: it would make all runs the same; give the design's own seed")
    if options and "command" in entry:
        raise InputError(f"{key}.options: only a function takes these; put them in the command")
    with located(f"{key}.{'function' if 'function' in entry else 'command'}"):
        if "function" in entry:
            candidate = Candidate.of_function(entry["function"])
        else:
            command = entry["command"]
            candidate = Candidate(
                command=command_words(command if isinstance(command, str) else _listed(command)),
                plain_input=True,
            )
        return load_candidate(
            replace(candidate.titled(name), runs=runs, options=dict(options), folder=folder)
        )


def _table(value: Any, key: str, known: tuple[str, ...] = ()) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{key}: {show(value)} is not a table; write [{key}], and its keys under it")
    for name in value if known else ():
        if name not in known:
            # In TOML, a key that follows a table's heading belongs to that table.
            remedy = "move it above the first table" if name in _KEYS else suggest(name, known)
            raise InputError(f"unknown key {show(f'{key}.{name}'.lstrip('.'))}; {remedy}")
    return value


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _levels(value: Any, key: str) -> list[Any]:
    if not (levels := _listed(value)):
        raise InputError(f"{key}: the list is empty; give at least one")
    return levels
