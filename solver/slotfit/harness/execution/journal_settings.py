"""A campaign's settings as a plain dictionary, which a journal stores and a command can repeat.

The keys are the options of `slotfit crosscheck`. A setting at its default is left out, so a new option
leaves every earlier journal valid.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from slotfit.base.option_names import option, option_off
from slotfit.harness.number_forms import exact_text
from slotfit.harness.plan import Plan

Settings = Mapping[str, Any]  # text, a list of text for an option that repeats, or True for a switch

_DEFAULTS = {"epsilon": "0.1", "time_limit": "60", "seed": "0", "backend": "highs"}
_REPEATABLE = ("candidate", "candidate_command", "claim")
_SWITCHES = ("no_shortcuts", "plain_input")


def settings_of(plan: Plan) -> Settings:
    """The options that give this plan.

    >>> settings_of(Plan.build(methods="lpt", seed=3, shortcuts=False))
    {'methods': 'lpt', 'seed': '3', 'no_shortcuts': True}
    """
    settings = {
        "methods": plan.named and ",".join(plan.methods),
        "epsilon": ",".join(map(exact_text, plan.epsilons)),
        "time_limit": repr(plan.time_limit).removesuffix(".0"),
        "seed": str(plan.seed),
        "no_shortcuts": not plan.shortcuts,
        "backend": plan.backend,
        "resolution": plan.resolution is not None and str(plan.resolution),
        "candidate": [one.argument for one in plan.candidates if not one.command],
        "candidate_command": [one.argument for one in plan.candidates if one.command],
        "claim": [f"{name}={claim.text}".removeprefix("=") for name, claim in plan.claims.items()],
        "plain_input": any(one.plain_input for one in plan.candidates),
    }
    return {key: value for key, value in settings.items() if value and value != _DEFAULTS.get(key)}


def read_settings(stored: Settings | list[str]) -> Settings:
    """A journal's settings. Version 0.1.0 stored them as the words of a command."""
    if not isinstance(stored, list):
        return stored
    settings: dict[str, Any] = {}
    words = iter(stored)
    for key in (flag.removeprefix("--").replace("-", "_") for flag in words):
        value = key in _SWITCHES or next(words, "")
        settings[key] = [*settings.get(key, []), value] if key in _REPEATABLE else value
    return settings


def same_settings(one: Settings, other: Settings) -> bool:
    """The order of the methods, the case of the back end and the spaces in a claim do not count."""

    def meaning(settings: Settings) -> Settings:
        return {
            **settings,
            "methods": set(settings.get("methods", "").split(",")),
            "backend": settings.get("backend", _DEFAULTS["backend"]).lower(),
            "claim": [claim.replace(" ", "") for claim in settings.get("claim", [])],
        }

    return meaning(one) == meaning(other)


def command_options(settings: Settings) -> Iterator[str]:
    """The settings as the words of a command.

    >>> list(command_options({"time_limit": "5", "no_shortcuts": True}))
    ['--time-limit', '5', '--no-shortcuts']
    """
    for key, value in _each(settings):
        yield f"--{key.replace('_', '-')}"
        if value is not True:
            yield value


def describe_settings(settings: Settings) -> str:
    """The settings as the user would give them, in Python or in a command.

    >>> describe_settings({"time_limit": "5", "no_shortcuts": True})
    'time_limit=5 shortcuts=False'
    """
    return " ".join(
        option_off("shortcuts")
        if key == "no_shortcuts"
        else option(key, int(value) if str(value).isdecimal() else value)
        for key, value in _each(settings)
    )


def _each(settings: Settings) -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        yield from ((key, one) for one in (value if key in _REPEATABLE else [value]))
