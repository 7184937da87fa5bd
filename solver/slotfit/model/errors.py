"""The errors that slotfit raises, and help with wording them."""

from collections.abc import Iterable


class SlotfitError(ValueError):
    """The base of every error that slotfit raises on purpose. Its message is one line."""


class InputError(SlotfitError):
    """A file, value or option cannot be used. The message gives the place, the value and the remedy."""


class NotApplicableError(SlotfitError):
    """The method cannot take this instance: a condition fails, or its model would be too large."""


class FaultyAnswerError(SlotfitError):
    """A method gave an answer that the checker rejects. This is a bug in the method."""


def show(value: object) -> str:
    """Quote a value for a message: short, on one line, with no control characters."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"a number of about {value.bit_length() * 3 // 10} digits"
    text = repr(value) if isinstance(value, str) else repr(str(value))[1:-1]
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(word: object, known: Iterable[str]) -> str:
    """Give the remedy for an unknown word: the nearest known one, or else the first few.

    >>> suggest("jbos", ["machines", "jobs"])
    "did you mean 'jobs'?"
    """
    from difflib import get_close_matches
    from itertools import islice

    choices = list(islice(known, 1000))
    nearest = get_close_matches(str(word)[:100], choices, n=1)
    if nearest:
        return f"did you mean {show(nearest[0])}?"
    return "use one of " + ", ".join(map(show, choices[:10])) + (", ..." if len(choices) > 10 else "")
