"""How long tests took, from any file that `read` takes."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from slotfit.base.errors import InputError, InputWarning
from slotfit.files.reading import read
from slotfit.instance.instance import Instance

MICROSECONDS = 10**6  # in a second
# What a first run leaves, or one with no tests, such as a spare shard's.
_EMPTY = rb"\s*(?:\{\s*\}\s*|\[\s*\]\s*|(?:<(?:\?xml|/?testsuite)[^<>]*>\s*)*)"
_LONGEST_EMPTY = 2000  # bytes


class Timings:
    """Whole microseconds by test. A test that is listed twice has its longer time, in any order of files."""

    def __init__(self, times: Iterable[tuple[str, int]] = (), notes: Iterable[str] = ()) -> None:
        self.notes = list(notes)
        self._by_id: dict[str, int] = {}
        self._by_dotted_name: dict[str, int] = {}
        for name, time in times:
            for table, key in (self._by_id, name), (self._by_dotted_name, _dotted(name)):
                table[key] = max(time, table.get(key, 0))

    @classmethod
    def read(cls, paths: Iterable[Path]) -> "Timings":
        """An empty file gives a note. A missing or damaged one is an error."""
        times: list[tuple[str, int]] = []
        notes = []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)  # a suite may have made warnings errors
            for path in paths:
                if not path.exists():
                    cause = "there is no such file, and runners that have it would split differently"
                    raise InputError(f"{path}: {cause}; for a first run, give every runner an empty one")
                if _is_empty(path):
                    notes.append(f"{path} is empty, so it gives no timings")
                else:
                    times += _microseconds(_read_jobs(path))
        return cls(times, notes + [str(warning.message) for warning in caught])

    def of(self, tests: Iterable[str]) -> Mapping[str, int]:
        """The times of those of the tests that have one."""
        return dict(self._find(tests))

    def _find(self, tests: Iterable[str]) -> Iterator[tuple[str, int]]:
        for test in tests:
            time = self._by_id[test] if test in self._by_id else self._by_dotted_name.get(_dotted(test))
            if time is not None:
                yield test, time


def _is_empty(path: Path) -> bool:
    with suppress(OSError):  # `read` says what is wrong
        small = path.is_file() and path.stat().st_size <= _LONGEST_EMPTY
        return small and re.fullmatch(_EMPTY, path.read_bytes()) is not None
    return False


def _read_jobs(path: Path) -> Instance:
    """Questions are dismissed: a doubtful time can unbalance the shards, but it loses no test."""
    try:
        return read(path, machines=1, ignore="all")
    except InputError:
        with suppress(InputError):  # its reservations may need its own machines
            return read(path, ignore="all")
        raise


def _microseconds(instance: Instance) -> Iterator[tuple[str, int]]:
    """Bare numbers count as seconds."""
    scale = instance.scale
    tick = MICROSECONDS * (scale.tick_seconds if scale.unit else Fraction(1, scale.ticks_per_unit))
    top, bottom = tick.as_integer_ratio()
    return zip(
        instance._discrete.job_names, (ticks * top // bottom for ticks in instance.job_ticks), strict=True
    )


def _dotted(name: str) -> str:
    """A test as JUnit names it, without the number that `read` gives to a repeated name.

    >>> _dotted("tests/test_a.py::TestB::test_c[x/y]"), _dotted("tests.test_a.TestB::test_c[x/y]#2")
    ('tests.test_a.TestB.test_c[x/y]', 'tests.test_a.TestB.test_c[x/y]')
    """
    path, bracket, parameters = re.sub(r"#[0-9]+\Z", "", name).partition("[")
    return path.replace(".py::", ".").replace("::", ".").replace("/", ".") + bracket + parameters
