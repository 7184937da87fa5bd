"""A candidate, and the names that it goes by."""

import re
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.methods.registry import METHODS

CANDIDATE = "candidate"

_NAMED = re.compile(r"([\w.+-]+)=(.+)", re.DOTALL)


@dataclass(frozen=True)
class Candidate:
    """A function, by its name or pickled, or else a program with its arguments."""

    name: str = ""
    pickled: bytes = b""
    command: tuple[str, ...] = ()
    plain_input: bool = False  # the program reads the plain form
    label: str = CANDIDATE
    title: str = ""  # the name that the user gave it
    folder: Path = Path()  # in which it runs
    runs: int = 1
    options: Mapping[str, object] = field(default_factory=dict, hash=False)  # keywords for the function
    code: str = field(default="", compare=False)  # the fingerprint, once it is loaded

    @classmethod
    def of_function(cls, function: object) -> "Candidate":
        if isinstance(function, str):
            if not all(function.rpartition(":")):
                raise InputError(f"candidate: {show(function)} names no function; write module:function")
            return cls(function)
        if not callable(function):
            raise InputError(f"candidate: {show(function)} cannot be called; give a function of an Instance")
        name = getattr(function, "__qualname__", type(function).__qualname__)
        return cls(f"{getattr(function, '__module__', '')}:{name}", _pickle(function))

    @property
    def text(self) -> str:
        return shlex.join(self.command) if self.command else self.name

    @property
    def argument(self) -> str:
        """The value of --candidate or --candidate-command that names it."""
        return f"{self.title}={self.text}" if self.title else self.text

    @property
    def fits_command_line(self) -> bool:
        is_plain = self.runs == 1 and not self.options and self.folder == Path()
        return is_plain and split_title(self.argument)[0] == self.title

    def titled(self, title: str) -> "Candidate":
        """Its label is the name, unless a method has that one."""
        if not isinstance(title, str) or not title.strip():
            raise InputError(f"candidate: {show(title)} is not a name; give text")
        label = title if is_candidate_label(title) else f"{CANDIDATE}({title})"
        return replace(self, title=title, label=label)


def split_title(value: Any) -> tuple[str, Any]:
    """The two sides of NAME=VALUE. Anything else has an empty name."""
    named = _NAMED.fullmatch(value) if isinstance(value, str) else None
    return (named[1], named[2]) if named else ("", value)


def is_candidate_label(label: str) -> bool:
    """Baselines and findings hold an answer's label, and not its method."""
    return bool(label) and label.partition("(")[0] not in METHODS


def _pickle(function: Callable[..., Any]) -> bytes:
    import cloudpickle

    # A module that the child cannot find, as a test module under pytest may be, travels with the function.
    module = sys.modules.get(getattr(function, "__module__", ""))
    unfindable = module and module.__name__ != "__main__" and not _findable(module.__name__)
    try:
        if unfindable:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InputError(
            f"candidate: it cannot be sent to another process ({error}); give it as 'module:function'"
        ) from None
    finally:
        if unfindable:
            cloudpickle.unregister_pickle_by_value(module)


def _findable(module: str) -> bool:
    return PathFinder.find_spec(module.partition(".")[0]) is not None
