"""What runs in a candidate's own process: loading it, seeding it and calling it."""

import os
import pickle
import random
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, MappingView
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from inspect import signature
from itertools import islice
from operator import attrgetter
from pathlib import Path
from time import perf_counter
from types import ModuleType
from typing import Any, cast

from slotfit.base.errors import InputError, show
from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.candidates.fault import CandidateFault, describe_crash
from slotfit.harness.candidates.fingerprints import command_files, fingerprint, imported_by, module_files
from slotfit.harness.candidates.programs import run_program
from slotfit.instance.instance import Instance
from slotfit.results.result import Result


@cache
def _load(candidate: Candidate) -> Any:
    if candidate.pickled:
        function = pickle.loads(candidate.pickled)
    else:
        module, _, attribute = candidate.name.rpartition(":")
        function = attrgetter(attribute)(_import(module))
    if callable(function):
        return function
    raise TypeError(f"{show(function)} is not a function")


def _import(name: str) -> ModuleType:
    if not name.endswith(".py"):
        sys.path.insert(0, str(Path.cwd()))
        return import_module(name)
    path = Path(name).resolve()
    sys.path.insert(0, str(path.parent))
    # The file is loaded by its path, since its name may be no identifier, or that of a loaded module.
    spec = spec_from_file_location(f"_{path.stem}" if path.stem in sys.modules else path.stem, path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@cache
def prepare(candidate: Candidate) -> None:
    try:
        sys.path.insert(0, str(Path.cwd()))
        os.chdir(candidate.folder)
        if not candidate.command:
            _load(candidate)
            import_module("numpy.random")  # to seed it, even if the function imports it only later
    except BaseException as error:
        raise CandidateFault("crash", describe_crash(error), type(error).__name__) from None


def code_of(candidate: Candidate) -> str:
    """Load the candidate, refuse it if it cannot be called, and give its fingerprint."""
    settings = candidate.pickled + ascii((candidate.runs, candidate.options)).encode()
    before = set(sys.modules)
    prepare(candidate)
    if candidate.command:
        if shutil.which(program := candidate.command[0]) is None:
            raise InputError(f"candidate command: {show(program)} is no program; check its path")
        return fingerprint(command_files(candidate.command), settings)
    try:
        with suppress(ValueError):  # a compiled function need not have a signature
            keywords = _keywords(candidate, dict.fromkeys(("seed", "time_limit")))
            signature(_load(candidate), follow_wrapped=False).bind(None, **keywords)
    except TypeError as error:
        raise InputError(f"{show(candidate.name)} cannot be called ({error}); check its arguments") from None
    files = module_files(sys.modules.keys() - before)
    # A function that was pickled whole has no module here, but it may import some when it runs.
    if code := getattr(_load(candidate), "__code__", None):
        files += imported_by(Path(code.co_filename))
    return fingerprint(files, settings)


def answer(candidate: Candidate, instance: Instance, seed: int, time_limit: float) -> tuple[bytes, float]:
    settings = {"seed": seed, "time_limit": time_limit}
    if candidate.command:
        os.environ.update({f"SLOTFIT_{key.upper()}": str(value) for key, value in settings.items()})
        call = partial(run_program, candidate.command, instance, candidate.plain_input)
    else:
        random.seed(seed)
        sys.modules["numpy.random"].seed(seed % 2**32)
        call = partial(_call, candidate, instance, _keywords(candidate, settings))
    began = perf_counter()
    reply = call()
    taken = perf_counter() - began
    try:
        return pickle.dumps(_plain(reply)), taken
    except Exception:
        raise CandidateFault("output", f"gave no schedule: it returned {show(reply)}") from None


def _keywords(candidate: Candidate, settings: Mapping[str, object]) -> dict[str, object]:
    asked = {key: value for key, value in settings.items() if key in _open_keywords(candidate)}
    return {**asked, **candidate.options}


@cache
def _open_keywords(candidate: Candidate) -> set[str]:
    """The function's keywords, other than those that `functools.partial` has bound."""
    function = _load(candidate)
    try:
        _, *others = signature(function).parameters.values()
    except ValueError:  # a compiled function need not have a signature
        return set()
    named = {one.name for one in others if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)}
    return named - set(function.keywords if isinstance(function, partial) else ())


def _call(candidate: Candidate, instance: Instance, keywords: Mapping[str, object]) -> Any:
    def listed(rows: Any) -> Any:
        if isinstance(rows, Mapping):
            return {key: listed(value) for key, value in rows.items()}
        if not isinstance(rows, Iterator | MappingView):
            return rows
        # It may never end, and twice the jobs is wrong already.
        return list(islice(cast(Iterable[Any], rows), 2 * len(instance.jobs) + 1))

    try:
        return listed(_load(candidate)(instance, **keywords))
    except BaseException as error:
        raise CandidateFault("crash", describe_crash(error), type(error).__name__) from None


def _plain(reply: Any) -> Any:
    """Rows without the candidate's own classes, which the parent may be unable to import."""
    if isinstance(reply, Result):
        return reply.to_dict()
    if isinstance(reply, dict):
        return {key: _plain(value) for key, value in reply.items()}
    if isinstance(reply, tuple) and {"job", "machine", "start"} <= set(getattr(reply, "_fields", ())):
        return dict(zip(reply._fields, reply, strict=True))  # type: ignore[attr-defined]
    if isinstance(reply, list | tuple | set | frozenset):  # only in this process is a set's order fixed
        return [_plain(row) for row in reply]
    if all(hasattr(reply, key) for key in ("job", "machine", "start")) and not hasattr(reply, "__len__"):
        return {key: getattr(reply, key) for key in ("job", "machine", "start", "end") if hasattr(reply, key)}
    return reply


def function_here(candidate: Candidate) -> tuple[Any, Callable[[Any, Mapping[str, object]], Any]]:
    """For a proof's process: the function, and a call of it with an instance and settings, as in a run."""

    def call(instance: Any, settings: Mapping[str, object]) -> Any:
        return _plain(_call(candidate, instance, _keywords(candidate, settings)))

    return _load(candidate), call
