"""All that a command prints: what was asked for on standard output, and words about it on standard error."""

import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO, TypedDict

from slotfit.base.errors import InputError
from slotfit.base.escaping import terminal_text
from slotfit.files.atomic import replacing

_NARROWEST, _WIDEST = 20, 160  # the columns between which text follows the terminal


class Layout(TypedDict):
    width: int | None
    encoding: str


def layout(stream: TextIO) -> Layout:
    """Text is fitted to a terminal, or to COLUMNS where that is set."""
    fitted = stream.isatty() or "COLUMNS" in os.environ
    width = min(_WIDEST, max(_NARROWEST, shutil.get_terminal_size().columns)) if fitted else None
    return {"width": width, "encoding": _encoding(stream)}


def deliver(pieces: Iterable[str], path: Path | None, *, for_people: bool = False) -> None:
    """Replace the file whole, or else print. Data in a pipe is UTF-8, whatever the locale."""
    stream = sys.stdout
    if path is None and (for_people or stream.isatty()):
        _write(_plain(piece, stream) for piece in pieces)
    elif path is None and not hasattr(stream, "buffer"):
        _write(pieces)
    else:
        deliver_bytes((piece.encode(errors="backslashreplace") for piece in pieces), path)


def deliver_or_print(pieces: Callable[[], Iterable[str]], path: Path | None, format: str) -> None:
    """If the file cannot be written, as on a full disk, print its content, so that the run is not lost."""
    try:
        deliver(pieces(), path, for_people=format == "text")
    except InputError:
        if path is not None:
            deliver(pieces(), None, for_people=format == "text")
        raise


def deliver_bytes(pieces: Iterable[bytes], path: Path | None) -> None:
    if path is None:
        with _printing():
            sys.stdout.buffer.writelines(pieces)
    else:
        with suppress(BrokenPipeError), replacing(path) as file:  # the path may be a pipe's
            file.writelines(pieces)


def say(text: str) -> None:
    """Print words for people on standard output."""
    deliver([text + "\n"], None, for_people=True)


def say_lines(lines: Iterable[str]) -> None:
    """Likewise, for lines that were made to the stream's `layout`, and so need no escaping."""
    _write(line + "\n" for line in lines)


def tell(*lines: str) -> None:
    """Print words for people on standard error. If nobody reads them, the command still ends as it would."""
    try:
        for line in lines:
            print(terminal_text(line, _encoding(sys.stderr)), file=sys.stderr)
    except BrokenPipeError:
        _abandon(sys.stderr)


def tell_written(path: Path) -> None:
    tell(f"Wrote {path}.")


def note(message: object) -> None:
    tell(f"slotfit: note: {message}")


def flush() -> None:
    """Send what others have printed, such as Typer's help, while a failure can still be reported."""
    _write(())


def _encoding(stream: TextIO) -> str:
    return getattr(stream, "encoding", None) or "utf-8"  # a stream that the shell closed is None


def _plain(text: str, stream: TextIO) -> str:
    encoding = _encoding(stream)
    return "\n".join(terminal_text(line, encoding) for line in text.split("\n"))


def _write(pieces: Iterable[str]) -> None:
    with _printing():
        sys.stdout.writelines(pieces)


@contextmanager
def _printing() -> Iterator[None]:
    """A closed pipe, as under `| head`, only ends the printing, so the command keeps its exit status."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        _abandon(sys.stdout)
    except OSError as error:
        _abandon(sys.stdout)
        raise InputError(f"standard output cannot be written ({error.strerror}); send it elsewhere") from None


def _abandon(stream: TextIO) -> None:
    """Drop what could not be printed, or Python would try again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
