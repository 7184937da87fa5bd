"""The errors that slotfit raises, and help with wording them."""

import reprlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

_MOST_SHOWN = 60  # characters of a value in a message
_MOST_SHOWN_BITS = 200  # about as many digits
_MOST_LISTED = 10  # known words in a remedy
# The search for the nearest word takes quadratic time in its length, for each known word.
_MOST_COMPARED, _COMPARED_LETTERS = 1000, 100


class SlotfitError(ValueError):
    """The base class of every error that slotfit raises on purpose. It is a `ValueError`.

    The message has one line for each fault or question.

    Examples:
        >>> from slotfit import Instance
        >>> try:
        ...     Instance(2, {"cut": -5})
        ... except SlotfitError as error:
        ...     print(error)
        job 'cut': -5 is negative; give 0 or more
    """


class InputError(SlotfitError):
    """A file, value or option cannot be used, or can be read in two ways.

    Each line of the message gives the place, the cause and the remedy.
    """


class NotApplicableError(SlotfitError):
    """The method cannot take this instance, because a condition fails or its model would be too large.

    The input is valid, and another method or a longer time limit may succeed.
    """


class FaultyAnswerError(SlotfitError):
    """One of slotfit's methods gave an answer that the checker rejects. This is a bug in slotfit.

    Attributes:
        check: What was rejected, which is "schedule" or "bound".
        cause: The rule that a schedule broke, such as "overlap". It is empty for other faults.
    """

    def __init__(self, message: str, check: str = "schedule", cause: str = "") -> None:
        super().__init__(message)
        self.check, self.cause = check, cause


class CellError(InputError):
    """An InputError whose message already names the file and the cell or row."""


class AmbiguousError(InputError):
    """A value has two readings. A reader may go on with the `provisional` one, to find more questions."""

    def __init__(self, finding: str, remedy: str = "", provisional: object = None) -> None:
        super().__init__(f"{finding}; {remedy}" if remedy else finding)
        self.finding, self.remedy, self.provisional = finding, remedy, provisional


class InputWarning(UserWarning):
    """A note on the input that does not bear on the plan, such as that answers are in a finer unit.

    Examples:
        Filter it like any warning, for example to refuse such input:

        >>> from slotfit import Instance
        >>> with warnings.catch_warnings(action="error", category=InputWarning):
        ...     Instance(1, ["20m"], unit="hours")  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        slotfit.base.errors.InputWarning: some times have no exact decimal in hours, ...
    """


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place, such as a file's name, before the message of an InputError."""
    try:
        yield
    except CellError:
        raise
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def show(value: object) -> str:
    """Quote a value for a message: short, on one line, with no control characters."""
    if isinstance(value, int | Fraction):
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
        if bits > _MOST_SHOWN_BITS:
            return f"a number of about {bits * 3 // 10} digits"
    if isinstance(value, str):
        text = repr(value[:_MOST_SHOWN])
    else:
        try:
            text = reprlib.repr(value) if type(value) in (list, tuple, dict, set) else str(value)
        except ValueError:  # it holds an integer too long to print
            text = f"a {type(value).__name__}"
        text = "".join(letter if letter.isprintable() else " " for letter in text[: _MOST_SHOWN + 1])
    return text if len(text) <= _MOST_SHOWN else text[: _MOST_SHOWN - len("...")] + "..."


def suggest(word: object, known: Iterable[str]) -> str:
    """Give the remedy for an unknown word: the nearest known one, or else the first few.

    >>> suggest("jbos", ["machines", "jobs"])
    "did you mean 'jobs'?"
    """
    from difflib import get_close_matches
    from itertools import islice

    choices = list(islice(known, _MOST_COMPARED))
    by_folded = {choice[:_COMPARED_LETTERS].casefold(): choice for choice in choices}
    text = word if isinstance(word, str) else show(word)
    nearest = get_close_matches(text[:_COMPARED_LETTERS].casefold(), by_folded, n=1)
    if nearest:
        return f"did you mean {show(by_folded[nearest[0]])}?"
    more = ", ..." if len(choices) > _MOST_LISTED else ""
    return "use one of " + ", ".join(map(show, choices[:_MOST_LISTED])) + more
