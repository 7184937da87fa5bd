"""The options that `crosscheck`, `worst` and `generate` share, and how those commands print."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from slotfit.files.atomic import replacing
from slotfit.report.escaping import terminal_text


def option(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text)


Candidate = Annotated[str | None, option("MODULE:FUNCTION", "Check your function of an Instance.")]
CandidateCommand = Annotated[
    str | None, option("COMMAND", "Check your program, which reads instance JSON and prints schedule JSON.")
]
Claim = Annotated[str | None, option("RATIO", "Hold the candidate to this ratio: 1.5 or 4/3.")]
NoShortcuts = Annotated[bool, Option("--no-shortcuts", help="Run the schemes without their shortcuts only.")]
Seed = Annotated[int, option("N", "The seed of the instances and of the methods.")]


def deliver(pieces: Iterable[str], path: Path | None, *, for_people: bool = False) -> None:
    """Replace the file whole, or else print. Data in a pipe is UTF-8, whatever the locale."""
    stream = sys.stdout
    if path is not None:
        with replacing(path) as file:
            file.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
    elif for_people or stream.isatty() or not hasattr(stream, "buffer"):
        for piece in pieces:
            stream.write(
                "\n".join(terminal_text(line, stream.encoding or "utf-8") for line in piece.split("\n"))
            )
    else:
        stream.buffer.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
    stream.flush()


def tell(line: str) -> None:
    print(terminal_text(line, sys.stderr.encoding or "utf-8"), file=sys.stderr)
