"""`slotfit verify`: checks a schedule, and its certificate, against an instance."""

from typing import Annotated

import typer

from slotfit.base.errors import InputError, located
from slotfit.cli.inputs import Inputs, with_inputs
from slotfit.cli.streams import say
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.text import source_name
from slotfit.results.verification import verify

EPILOG = """
To have an edited plan checked: if you changed start_at and end_at, in the sheet 'schedule' or in a CSV file,
delete the columns start, end and pieces. If you changed the sheet 'by machine', pass --sheet 'schedule=by
machine' or delete the sheet 'schedule'; otherwise verify and --keep ask which sheet is the plan. In both
cases the makespan and the bound on the sheet 'summary' no longer count.

\b
Exit status:
  0  The schedule is valid, and so is any certificate.
  1  There is a violation.
  2  The input is bad or ambiguous.
"""


@with_inputs
def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The instance, in any form that solve takes.")],
    schedule: Annotated[
        str, typer.Argument(metavar="SCHEDULE", help="The schedule, or - for standard input.")
    ],
    *,
    inputs: Inputs,
) -> int:
    """Check a schedule and its certificate, and list each violation.

    SCHEDULE is what solve wrote, in any format, or the JSON of fit or machines. It may also be another tool's
    rows of job, machine, start and an optional end, as a table or a JSON list. Only JSON carries a
    certificate. Give the same options for reading the instance as you gave to solve.
    """
    if file == schedule == "-":
        raise InputError(
            "standard input: it can hold the instance or the schedule; name a file for the other"
        )
    rows = read_schedule(schedule, **inputs.options)
    instance = inputs.read(file, unlimited={"deadline", "machines"} <= rows.keys())
    with located(source_name(schedule)):
        verification = verify(instance, rows)
    say(str(verification))
    return 0 if verification.valid else 1
