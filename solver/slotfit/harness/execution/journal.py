"""The file to which a campaign appends each record as it comes, so that it can go on after a kill."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from fractions import Fraction
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO
from zlib import crc32

from slotfit.base.errors import InputError, warn
from slotfit.base.option_names import option
from slotfit.base.version import __version__
from slotfit.harness.execution.journal_settings import (
    describe_settings,
    read_settings,
    same_settings,
    settings_of,
)
from slotfit.harness.execution.store import Store
from slotfit.harness.plan import Plan
from slotfit.harness.records import Answer, Finding, Record
from slotfit.instance.file_content import FORMAT_VERSION, check_version

_LONGEST_HEADER = 10**6  # bytes
_HEADER_START = b'{"format_version":1,"journal_of":"slotfit '  # whichever release wrote it


class Journal:
    """A line of settings, and then a line for each record, with a checksum."""

    def __init__(self, path: Path, stream: BinaryIO, plan: Plan) -> None:
        self.path, self._stream, self._settings = path, stream, settings_of(plan)

    def replay(self) -> Iterator[tuple[str, Record]]:
        """Give each record with its key, and leave the file ready for more. It must be read to the end."""
        self._stream.seek(0)
        first = self._stream.readline(_LONGEST_HEADER)
        if _is_torn_header(first):
            self._stream.truncate(0)
            writer = f"slotfit {__version__}"
            self._write({"format_version": FORMAT_VERSION, "journal_of": writer, "options": self._settings})
            return
        self._require_same_settings(first)
        end = len(first)
        for number, line in enumerate(self._stream, 2):
            if not line.endswith(b"\n"):
                break  # the kill came in the middle of this line
            end += len(line)
            try:
                entry = json.loads(line)
                if entry["checksum"] != _checksum(entry["record"]):
                    raise ValueError
                key, record = entry["key"], _decode(entry["record"])
            except (ValueError, LookupError, TypeError, RecursionError):
                warn(f"{self.path}, line {number}: it is damaged, so its instance is checked again")
            else:
                yield key, record
        self._stream.truncate(end)

    def append(self, key: str, record: Record) -> None:
        content = json.loads(json.dumps(vars(record), default=_encode))
        self._write({"key": key, "checksum": _checksum(content), "record": content})

    def close(self) -> None:
        with suppress(OSError):  # closing tries again to write what `_write` has reported
            self._stream.close()

    def _write(self, entry: dict[str, Any]) -> None:
        try:
            self._stream.write(_line(entry))
            self._stream.flush()
        except OSError as error:
            remedy = f"make room, and then use {option('resume', True)}"
            raise InputError(f"{self.path}: cannot be written ({error.strerror}); {remedy}") from None

    def _require_same_settings(self, first: bytes) -> None:
        try:
            header = json.loads(first)
            check_version(header)
            stored = read_settings(header["options"])
            began = f"{header['journal_of']} and the options [{describe_settings(stored)}]"
            is_same = same_settings(stored, self._settings)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{self.path}: this is not a journal; name a journal, or a new file") from None
        if not is_same:
            raise InputError(
                f"{self.path}: it was begun with {began}; use the same options, or a new journal"
            )


@contextmanager
def named_journal(path: Path, plan: Plan, resume: bool) -> Iterator[Journal]:
    """The user's own file, which is never emptied or removed."""
    if not resume and path.is_file() and path.stat().st_size:
        remedy = f"add {option('resume', True)} to go on from it, or name a new journal"
        raise InputError(f"{path}: the file exists; {remedy}")
    with closing(Journal(path, _open_alone(path), plan)) as journal:
        yield journal


@contextmanager
def cached_journal(inputs: object, plan: Plan, store: Store, resume: bool) -> Iterator[Journal | None]:
    """A file in the user's cache, named for the working folder, the campaign's inputs and its settings."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "slotfit")
        folder.mkdir(parents=True, exist_ok=True)
        identity = ascii((os.getcwd(), inputs, settings_of(plan)))
        path = folder / f"campaign-{sha256(identity.encode()).hexdigest()[:16]}.jsonl"
        if resume and not path.exists() and (earlier := _under_earlier_name(folder, plan, store)):
            earlier.rename(path)
        stream = _open_alone(path)
    except (OSError, RuntimeError, InputError) as error:
        if resume:
            raise InputError(f"resume: {error}") from None
        warn(
            f"no journal can be kept in the cache folder, so {option('resume', True)} will not work; "
            f"name one with {option('journal')}"
        )
        yield None
        return
    with closing(Journal(path, stream, plan)) as journal:
        if not resume:
            stream.truncate(0)
        yield journal


def _under_earlier_name(folder: Path, plan: Plan, store: Store) -> Path | None:
    """The campaign's journal, if version 0.1.0 began it. Its settings and first record tell."""
    for path in sorted(folder.glob("journal-*.jsonl"), key=os.path.getmtime, reverse=True):
        with suppress(ValueError, LookupError, TypeError, AttributeError), path.open("rb") as stream:
            header, first = json.loads(stream.readline()), json.loads(stream.readline())
            is_ours = store.key(first["record"]["name"]) == first["key"]
            if is_ours and same_settings(read_settings(header["options"]), settings_of(plan)):
                return path
    return None


def _open_alone(path: Path) -> BinaryIO:
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is not a file; name a file for the journal")
    try:
        stream = path.open("a+b")
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); choose another place") from None
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                stream.close()
                raise InputError(f"{path}: another campaign is writing to it; wait for that one") from None
    return stream


def _is_torn_header(line: bytes) -> bool:
    """Whether the file is empty, or a kill came while its first line was written."""
    is_whole_file = not line.endswith(b"\n") and len(line) < _LONGEST_HEADER
    return is_whole_file and _HEADER_START.startswith(line[: len(_HEADER_START)])


def _line(entry: Any) -> bytes:
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"


def _checksum(content: Any) -> int:
    return crc32(_line(content))


def _encode(value: Fraction | Answer) -> Any:
    return str(value) if isinstance(value, Fraction) else vars(value)


def _decode(content: dict[str, Any]) -> Record:
    answers = tuple(Answer(**_exact(one, "makespan", "bound", "guarantee")) for one in content["answers"])
    findings = tuple(Finding(*finding) for finding in content["findings"])
    return Record(**_exact(content | {"answers": answers, "findings": findings}, "lower", "upper"))


def _exact(content: dict[str, Any], *keys: str) -> dict[str, Any]:
    return content | {key: Fraction(content[key]) for key in keys if content[key] is not None}
