"""The options and the outputs that `fit` and `machines` share."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument

from slotfit.base.errors import InputError, located
from slotfit.cli import options as shared
from slotfit.cli.inputs import Inputs, with_inputs
from slotfit.cli.options import OUTPUT, SOLVING, output_file
from slotfit.cli.streams import deliver_or_print, layout, say_lines, tell, tell_written
from slotfit.files.writers.result_json import json_pieces
from slotfit.files.writing import choose_format, result_pieces
from slotfit.methods.options import DEFAULT_TIME_LIMIT
from slotfit.report.answer_text import answer_lines, answer_summary
from slotfit.results.answers import Answer
from slotfit.solutions.by_deadline import DeadlineSolution
from slotfit.timebase.time_reader import including_its_day


def deadline_command(
    ask: Callable[..., Answer], description: str, *, unlimited: bool = False
) -> Callable[..., None]:
    """The command for a function like `fit`. With `unlimited`, no machines need be given."""

    def command(
        file: Annotated[Path, Argument(metavar="FILE", help="The instance, in any form that solve takes.")],
        deadline: Annotated[
            str,
            SOLVING.valued(
                "T",
                "When jobs must have ended: a length since time 0 such as 40h, a clock time, the next "
                "'Fri 17:00', or a date, which includes its day.",
            ),
        ],
        time_limit: Annotated[
            float, SOLVING.valued("S", "Stop after so many seconds, and give the best answer so far.")
        ] = DEFAULT_TIME_LIMIT,
        certify: shared.Certify = False,
        seed: shared.Seed = 0,
        threads: shared.Threads = None,
        format: Annotated[
            str | None,
            OUTPUT.valued("text|json|csv", "The format of the answer.", default="by --output, else text"),
        ] = None,
        output: Annotated[
            Path | None, OUTPUT.output("Write the answer to this file, and the summary to standard error.")
        ] = None,
        *,
        inputs: Inputs,
    ) -> None:
        output = output_file(output, [file, *inputs.paths])
        if (format or (output.suffix[1:] if output else "")).lower() == "xlsx":
            raise InputError("format: only solve writes a workbook; use csv, json or text")
        format = choose_format(format, output)
        instance = inputs.read(file, unlimited=unlimited)
        with located("deadline"):
            end = including_its_day(deadline)
        answer = ask(instance, end, time_limit=time_limit, seed=seed, threads=threads, certify=certify)
        _send(answer._solution, format, output)

    command.__doc__ = description
    return with_inputs(command)


def _send(answer: DeadlineSolution, format: str, output: Path | None) -> None:
    """Standard output gets only the format that was asked for. Words about it go to standard error."""
    if format == "text" and not output:
        say_lines(answer_lines(answer, **layout(sys.stdout)))
    else:
        deliver_or_print(lambda: _pieces(answer, format), output, format)
    if output or format == "csv":
        tell(*answer_summary(answer, **layout(sys.stderr)))
    if output:
        tell_written(output)
    if answer.plan.interrupted:
        raise KeyboardInterrupt


def _pieces(answer: DeadlineSolution, format: str) -> Iterable[str]:
    if format == "json":
        return json_pieces(answer.plan, answer.summary())
    if format == "csv":
        return result_pieces(answer.plan, "csv")
    return (line + "\n" for line in answer_lines(answer, every_row=True))
