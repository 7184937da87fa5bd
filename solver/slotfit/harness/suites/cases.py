"""A named instance with what is known of its optimum, and the suite files that hold such cases."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import Any

from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.json_text import dump_json_line, parse_json
from slotfit.files.text import decode, load_bytes, source_name
from slotfit.harness.number_forms import exact_json
from slotfit.harness.records import Record
from slotfit.instance.file_content import FORMAT_VERSION, KEYS, check_version
from slotfit.instance.instance import Instance
from slotfit.methods.options import read_ratio

SUITE_SUFFIX = ".jsonl"
_OWN_KEYS = ("format_version", "name", "proved_by", "instance")
# A key names a reference value if it is one of these words, with any of the fillers around it.
_LOWER = ("lower", "lb", "best lower", "best lb")
_UPPER = ("upper", "ub", "best upper", "best ub", "best", "bks")
_OPTIMUM = ("optimum", "optimal", "opt", "expected")
_FILLERS = {"makespan", "cmax", "objective", "obj", "value", "solution", "bound", "known", "reference", "ref"}
_MISSPELT = 0.85  # the likeness from which a key is taken for a slip of the pen


@dataclass(frozen=True)
class Case:
    """`lower` and `upper` are reference values in the user's unit, with the optimum between them."""

    name: str
    instance: Instance
    lower: Fraction | None = None
    upper: Fraction | None = None
    proved_by: tuple[str, ...] = ()
    factors: Mapping[str, Any] = field(default_factory=dict)  # a suite's other keys
    earlier: Record | None = None  # from a journal, where a candidate has changed since

    @cached_property
    def digest(self) -> str:
        """Tells instances apart by their content, wherever their files are."""
        return sha256(dump_json_line(self.instance.to_dict()).encode()).hexdigest()[:16]

    def suite_line(self) -> str:
        known = {"lower": exact_json(self.lower), "upper": exact_json(self.upper)}
        entry = {"format_version": FORMAT_VERSION, "name": self.name, **self.factors}
        entry |= {key: value for key, value in known.items() if value is not None}
        entry |= {"proved_by": self.proved_by} if self.proved_by else {}
        instance = {key: value for key, value in self.instance.to_dict().items() if key != "format_version"}
        return dump_json_line(entry | {"instance": instance}) + "\n"


def read_suite(
    path: str | Path, encoding: str | None = None, ignore: Iterable[str] | None = None
) -> Iterator[Case]:
    """Read a file with one JSON object a line: `instance`, and perhaps `name`, `lower` and `upper`."""
    source, found = source_name(path), False
    text = decode(load_bytes(path), source, encoding)
    for number, line in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        if line := line.strip().lstrip("\ufeff"):
            found, place = True, f"{source}, line {number}"
            entry = parse_json(line, place, one_line=True)
            yield case_from_entry(entry, place, f"{Path(path).stem}-{number}", ignore)
    if not found:
        raise InputError(f"{source}: it is empty; give one instance a line")


def case_from_entry(entry: Any, place: str, name: str, ignore: Iterable[str] | None = None) -> Case:
    """Read a suite's line, or a bare instance in its place."""
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}: {show(entry)} is not an object; give one JSON object a line")
    with located(place):
        check_version(entry)
    if "instance" not in entry and ("jobs" in entry or "machines" in entry):
        beside = {key: value for key, value in entry.items() if key == "name" or _meaning(key)}
        entry = beside | {"instance": {key: value for key, value in entry.items() if key not in beside}}
    if "instance" not in entry:
        raise InputError(f"{place}: there is no 'instance'; add its machines, jobs and reservations")
    ignored = {ignore} if isinstance(ignore, str) else set(ignore or ())
    lowers, uppers, factors = dict[str, Fraction](), dict[str, Fraction](), {}
    with located(place):
        instance = Instance.from_dict(entry["instance"])
        for key, value in entry.items():
            if key in _OWN_KEYS or key in ignored or value is None:
                continue
            # A yes or no, as in "optimal": true, is no reference value.
            if (meaning := _meaning(key)) and not (isinstance(value, bool) and meaning in _OPTIMUM):
                lowers |= {} if meaning in _UPPER else {key: read_time(value, key)}
                uppers |= {} if meaning in _LOWER else {key: read_time(value, key)}
            elif "all" not in ignored:
                _require_harmless(str(key), value)
                factors[str(key)] = value
    for low, high in product(lowers, uppers):
        if lowers[low] > uppers[high]:
            raise InputError(f"{place}: {low} {entry[low]} is above {high} {entry[high]}; correct one")
    lower, upper = max(lowers.values(), default=None), min(uppers.values(), default=None)
    return Case(str(entry.get("name") or name), instance, lower, upper, factors=factors)


def _words(key: object) -> list[str]:
    """The words of a key, in any style, without the fillers."""
    words = re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(key)[:100]).lower())
    return [word for word in (word.removesuffix("bound") for word in words) if word and word not in _FILLERS]


def _meaning(key: object) -> str | None:
    """The name above that the key stands for, if any. To a solver, the best bound is a lower one."""
    name = " ".join(_words(key))
    name = "lower" if name == "best" and "bound" in str(key).lower() else name
    return name if name in (*_LOWER, *_UPPER, *_OPTIMUM) else None


def _require_harmless(key: str, value: object) -> None:
    """Ask about a key that may be a reference value, or a part of the instance, and would go unchecked."""
    words, dismiss = _words(key), option("ignore", key)
    if key in KEYS and (isinstance(value, list | Mapping) or value is True):
        raise InputError(f"the key {show(key)} is outside 'instance'; move it there, or pass {dismiss}")
    if isinstance(value, str | bool | list | Mapping):
        return
    if nearest := get_close_matches(" ".join(words), ("lower", "upper", "optimum"), 1, _MISSPELT):
        raise InputError(f"unknown key {show(key)}; did you mean {show(nearest[0])}? If not, pass {dismiss}")
    if not words or words[-1] in _OPTIMUM:
        remedy = f"call it 'optimum', 'lower' or 'upper', or pass {dismiss}"
        raise InputError(f"the key {show(key)} may be a reference value; {remedy}")


def read_time(value: Any, place: str) -> Fraction:
    """A time as slotfit writes it: a number, or text such as "1/3"."""
    parts = value.split("/", 1) if isinstance(value, str) else [value]
    try:
        if isinstance(value, int | float | Decimal | Fraction | str) and not isinstance(value, bool):
            top, *bottom = (read_ratio(part, place, zero_allowed=True) for part in parts)
            return top / bottom[0] if bottom else top
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{place}: {show(value)} is not a time; give a number of at least 0")
