"""Writes a file whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from slotfit.base.errors import InputError


def check_target(path: str | Path, inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse, before any work is spent, an output that cannot be written or that is one of the inputs."""
    target = Path(path)
    with _reported(path):
        if target.is_dir():
            raise InputError(f"{target}: this is a folder; name a file")
        if not target.parent.is_dir():
            raise InputError(f"{target}: the folder {target.parent} does not exist; create it first")
        with suppress(FileNotFoundError):
            target.stat()  # from Python 3.14 on, `exists` hides errors such as too long a name
        if target.is_file() and any(_is_same_file(target, source) for source in filter(None, inputs)):
            raise InputError(f"{target}: this is an input, and would be overwritten; choose another name")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{target}: this file is read-only; choose another name")
        if not _is_stream(target):
            # Only a trial tells of a read-only disk, or of a folder that takes no new files.
            temporary = _temporary_beside(Path(os.path.realpath(target)))
            temporary.touch(exist_ok=False)
            temporary.unlink()


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """Give a stream whose content takes the file's place only if the block ends without an error."""
    with _reported(path):
        if _is_stream(Path(path)):
            with open(path, "ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        temporary = _temporary_beside(target)
        try:
            with temporary.open("xb") as stream:
                if target.exists():
                    temporary.chmod(target.stat().st_mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    with _reported(path):
        path.mkdir(parents=True, exist_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


@contextmanager
def _reported(path: str | Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"{path}: cannot be written ({reason}); choose another place") from None


def _is_same_file(target: Path, source: str | Path) -> bool:
    try:
        return os.path.samestat(target.stat(), os.fstat(0) if str(source) == "-" else os.stat(source))
    except OSError:  # the reader has the better message for an input that is not there
        return False


def _is_stream(target: Path) -> bool:
    """Whether this is a pipe, a device or an open descriptor, which must be written to and not replaced."""
    is_descriptor = str(target).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    return is_descriptor or (target.exists() and not target.is_file())


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".slotfit-{os.urandom(6).hex()}.part")
