"""The `slotfit` command: finds the subcommands, and turns errors into one line and an exit status."""

import gc
import sys
import warnings
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from slotfit.base.errors import FaultyAnswerError, InputWarning, SlotfitError
from slotfit.base.option_names import options_as_flags
from slotfit.base.version import __version__
from slotfit.cli.command import Command
from slotfit.cli.exit_status import BAD_INPUT, FAULT_FOUND, INTERRUPTED, SUCCESS
from slotfit.cli.streams import flush, note, say, tell

# The modules of `cli.commands`, in the order of the help.
COMMANDS = (
    *("solve", "verify", "fit", "machines", "template"),
    *("crosscheck", "study", "worst", "generate", "construct", "export", "pack"),
)
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # imports make about so many, and next to no garbage

_EPILOG = """
'slotfit COMMAND --help' describes a command in full. 'python -m slotfit' is the same program.

Results go to standard output. Progress, notes, errors and the account of how a table was read go to standard
error. An option that takes one value keeps the last one given, with a note. Before any work begins, slotfit
checks that it can write each output and that none is an input. A file is replaced whole or not at all.

\b
Exit status:
  0    There is an answer, or every check passed.
  1    A check found a fault.
  2    The input is bad or ambiguous, a method does not apply, or an output
       cannot be written. A line for each gives the cause and the remedy.
  3    No fault was found, but a check could not be finished.
  130  The command was stopped by Ctrl-C.
"""


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"slotfit {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Schedule jobs on identical machines around reservations, and prove how good the answer is."""


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(epilog=_EPILOG)(_root)
    for name in names:
        module = import_module(f"slotfit.cli.commands.{name}")
        app.command(name, cls=Command, epilog=module.EPILOG)(module.command)
    return app


def run(arguments: list[str]) -> int:
    """Run the command line, and return its exit status."""
    try:
        with options_as_flags(), warnings.catch_warnings(action="default", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: note(message)
            # Only the command that was asked for is imported, which keeps start-up short.
            app = build_app([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)
            status = app(arguments or ["--help"], prog_name="slotfit", standalone_mode=False)
        flush()
    except SlotfitError as error:
        tell(*(f"slotfit: {line}" for line in str(error).split("\n")))
        return FAULT_FOUND if isinstance(error, FaultyAnswerError) else BAD_INPUT
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except Exception as error:
        # Typer's usage errors have no public base class that holds across its versions.
        if not hasattr(error, "format_message"):
            raise
        tell(f"slotfit: {' '.join(error.format_message().split())} (see --help)")
        return BAD_INPUT
    return status if isinstance(status, int) else SUCCESS


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run(sys.argv[1:])
    gc.freeze()  # or Python would search all that is left for cycles, just before it ends
    sys.exit(status)
