"""Reads the arguments `candidate` and `candidate_command` in each of their forms."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.base.option_names import option, option_place
from slotfit.harness.assignments import is_queue
from slotfit.harness.candidates.candidate import CANDIDATE, Candidate, split_title
from slotfit.harness.candidates.programs import command_words

Function = str | Callable[..., object]
Functions = Function | Iterable[Function] | Mapping[str, Function]
Commands = str | Iterable[str] | Iterable[Iterable[str]] | Mapping[str, str | Iterable[str]]


def read_candidates(
    functions: Functions | None, commands: Commands | None, plain_input: bool
) -> tuple[Candidate, ...]:
    """The functions and then the programs. Several are told apart by their labels.

    >>> [one.label for one in read_candidates(["a:f", "a:f", "best=a:g"], [["./p", "-q"]], False)]
    ['candidate(a:f)', 'candidate(a:f #2)', 'best', 'candidate(./p -q)']
    """
    programs = [(title, command_words(command)) for title, command in _each_command(commands)]
    if plain_input and not programs:
        remedy = f"give one with {option('candidate_command')}, or leave the option out"
        raise InputError(f"{option_place('plain_input')}: there is no program to read it; {remedy}")
    found = [(title, Candidate.of_function(function)) for title, function in _each_function(functions)]
    found += [(title, Candidate(command=words, plain_input=plain_input)) for title, words in programs]
    labelled, uses = dict[str, Candidate](), Counter[str]()
    for title, candidate in found:
        if title is not None:
            candidate = candidate.titled(title)
        elif len(found) > 1:
            uses[candidate.text] += 1
            number = f" #{uses[candidate.text]}" if uses[candidate.text] > 1 else ""
            candidate = replace(candidate, label=f"{CANDIDATE}({candidate.text}{number})")
        if labelled.setdefault(candidate.label, candidate) is not candidate:
            raise InputError(f"candidate: two are called {show(title)}; give each its own name")
    return tuple(labelled.values())


def _each_function(functions: Any) -> list[tuple[str | None, object]]:
    if isinstance(functions, Mapping):
        return list(functions.items())
    several = is_queue(functions) and not callable(functions)
    listed = functions if several else [] if functions is None else [functions]
    return [(title or None, function) for title, function in map(split_title, listed)]


def _each_command(commands: Commands | None) -> Iterator[tuple[str | None, Any]]:
    """A flat list is the words of one command, so several commands are a list of lists."""
    if isinstance(commands, Mapping):
        yield from commands.items()
    elif commands is not None:
        parts: list[Any] = [commands] if isinstance(commands, str) else list(commands)
        for command in parts if isinstance(commands, str) or any(map(is_queue, parts)) else [parts]:
            first, *rest = command_words(command)
            title, program = split_title(first)
            yield title or None, [program, *rest]
