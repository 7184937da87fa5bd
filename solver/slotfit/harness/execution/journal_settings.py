"""A campaign's settings as the options of `slotfit crosscheck`, which is how a journal stores them.

These words, their order and their defaults are part of format 1. A setting at its default is not stored,
so a new one leaves every earlier journal valid.
"""

import os
from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from pathlib import Path

from slotfit.base.option_names import option, option_off
from slotfit.harness.number_forms import exact_text
from slotfit.harness.plan import Plan

# The first release mixed its version into the name of a cached journal, so every later one does the same.
_NAME_SALT = "0.1.0"
_DEFAULTS = {"--epsilon": "0.1", "--time-limit": "60", "--seed": "0", "--backend": "highs"}
_SWITCHES: dict[str, Callable[[], str]] = {
    "--no-shortcuts": lambda: option_off("shortcuts"),
    "--plain-input": lambda: option("plain_input", True),
}
_MEANINGS: dict[str, Callable[[str], object]] = {  # equal for two texts that say the same
    "--methods": lambda text: set(text.split(",")),
    "--backend": str.lower,
    "--claim": lambda text: text.replace(" ", ""),
}


def stored_settings(plan: Plan) -> list[str]:
    """The words that stand for the plan.

    >>> stored_settings(Plan.build(methods="lpt", seed=3, shortcuts=False))
    ['--methods', 'lpt', '--seed', '3', '--no-shortcuts']
    """
    settings = [
        ("--methods", ",".join(plan.methods) if plan.named else None),
        ("--epsilon", ",".join(map(exact_text, plan.epsilons))),
        ("--time-limit", repr(plan.time_limit).removesuffix(".0")),
        ("--seed", str(plan.seed)),
        ("--no-shortcuts", None if plan.shortcuts else ""),
        ("--backend", plan.backend),
        ("--resolution", None if plan.resolution is None else str(plan.resolution)),
        *(candidate.argument for candidate in plan.candidates),
        *(("--claim", f"{name}={claim.text}".removeprefix("=")) for name, claim in plan.claims.items()),
        ("--plain-input", "" if any(candidate.plain_input for candidate in plan.candidates) else None),
    ]
    given = [(flag, text) for flag, text in settings if text is not None and text != _DEFAULTS.get(flag)]
    return [word for pair in given for word in pair if word]


def same_settings(stored: Sequence[str], plan: Plan) -> bool:
    """Whether the words mean this plan. Those that a later release added do not."""

    def meaning(words: Sequence[str]) -> list[tuple[str, object]]:
        pairs = [(flag, _MEANINGS.get(flag, str)(text)) for flag, text in _pairs(words)]
        return [pair for pair in pairs if pair[1] != _DEFAULTS.get(pair[0])]

    return meaning(stored) == meaning(stored_settings(plan))


def describe_settings(stored: Sequence[str]) -> str:
    """The settings as the user would give them.

    >>> describe_settings(["--time-limit", "5", "--no-shortcuts"])
    'time_limit=5 shortcuts=False'
    """
    return " ".join(
        _SWITCHES[flag]()
        if flag in _SWITCHES
        else option(flag[2:].replace("-", "_"), int(text) if text.isdecimal() else text)
        for flag, text in _pairs(stored)
    )


def _pairs(stored: Sequence[str]) -> list[tuple[str, str]]:
    words = iter(stored)
    return [(flag, "" if flag in _SWITCHES else next(words, "")) for flag in words]


def cached_name(paths: Iterable[Path], family: str | None, sizes: Sequence[object], plan: Plan) -> str:
    """The name of a campaign's journal in the cache.

    `sizes` are the most jobs, machines and length, and then the exact number of machines if there is one.
    """
    inputs = ascii((list(map(str, paths)), family, *sizes))
    identity = ascii((os.getcwd(), inputs, stored_settings(plan), _NAME_SALT))
    return f"journal-{sha256(identity.encode()).hexdigest()[:16]}.jsonl"
