"""`slotfit study`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from slotfit.cli import options as shared
from slotfit.cli.exit_status import exit_status
from slotfit.cli.harness_progress import campaign_progress
from slotfit.cli.options import OUTPUT
from slotfit.cli.streams import say, tell_written
from slotfit.harness.studies.study import study

EPILOG = """
\b
Files in the output folder:
  runs.csv             A row for each run.
  table.md, table.tex  Each method's gaps and times, in all and in each cell,
                       and the wins, ties and losses between methods.
  profile.svg          Performance profiles of quality and of time.
  report.html          The tables, profiles, failures, versions and hardware.
  instances.jsonl      The instances, with their factors and optima.
  failures/            Any failing instances, shrunk.

\b
Exit status:
  0    Every check passed.
  1    A check found a fault.
  2    The design has a mistake, or an output cannot be written.
  3    No fault was found, but a check could not be finished.
  130  The study was stopped by Ctrl-C. --resume goes on with it.
"""


def command(
    design: Annotated[Path, Argument(metavar="DESIGN", help="The TOML file that describes the study.")],
    output: Annotated[
        Path | None,
        OUTPUT.output("Write the files listed below to this folder, with the extra 'plot'.", "FOLDER"),
    ] = None,
    strict: shared.Strict = False,
    journal: shared.Journal = None,
    resume: shared.Resume = False,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
) -> int:
    """Run a factorial experiment, and write its tables and plots.

    DESIGN names the factors or suites, and the methods and candidates to compare. The study runs as a
    cross-check, so every schedule is checked, and every gap is measured against a proved optimum. The command
    prints each method's totals.
    """
    with campaign_progress() as callback:
        report = study(
            design,
            output,
            journal=journal or True,
            resume=resume,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
        )
    say(str(report))
    if report.interrupted:
        raise KeyboardInterrupt
    if output:
        tell_written(output)
    return exit_status(report.verdict, strict=strict)
