"""`slotfit template`: writes an example to fill in."""

from pathlib import Path
from shlex import join
from typing import Annotated

import typer

from slotfit.base.errors import InputError
from slotfit.cli.streams import deliver_bytes, say
from slotfit.files.atomic import check_target
from slotfit.files.writers import template

EPILOG = """
\b
Exit status:
  0  The files were written.
  2  One of them exists already, or cannot be written.
"""


def command(
    path: Annotated[
        Path,
        typer.Argument(metavar="[PATH]", help="The .xlsx or .csv file to write."),
    ] = Path("jobs.xlsx"),
) -> None:
    """Write an example workbook or pair of CSV files to fill in.

    A workbook holds the whole instance, and needs the extra 'excel'. A CSV file holds the jobs, and gets
    downtime.csv beside it. No file is overwritten. The command prints how to solve the example.
    """
    solve = ["slotfit", "solve", str(path)]
    if path.suffix.lower() == ".xlsx":
        files = {path: template.template_workbook()}
    elif path.suffix.lower() == ".csv" and path.name.lower() != "downtime.csv":
        downtime = path.with_name("downtime.csv")
        files = {
            path: template.template_csv(template.JOBS),
            downtime: template.template_csv(template.RESERVATIONS),
        }
        solve += ["--machines", ",".join(template.MACHINES), "--reservations", str(downtime)]
        solve += ["--start", template.START.isoformat(timespec="minutes")]
    else:
        raise InputError(f"{path}: a template cannot have this name; give one such as jobs.xlsx or jobs.csv")
    for target in files:
        check_target(target)
        if target.exists():
            raise InputError(f"{target}: it exists, and may hold your work; move it, or choose another place")
    for target, content in files.items():
        deliver_bytes([content], target)
    say(f"Wrote {' and '.join(map(str, files))}. To solve it:\n  {join(solve)}")
