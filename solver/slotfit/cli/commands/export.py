"""`slotfit export`."""

import sys
from math import floor
from pathlib import Path
from typing import Annotated

from typer import Argument

from slotfit.base.errors import InputError
from slotfit.cli.inputs import Inputs, with_inputs
from slotfit.cli.options import OUTPUT, output_file
from slotfit.cli.streams import deliver_bytes
from slotfit.methods.options import read_ratio

EPILOG = """
\b
Exit status:
  0  The model was written.
  2  The input is bad or ambiguous, or its numbers are too large to write
     exactly: a window of over 12 digits for the MILP, or a horizon above
     2^53 for CP-SAT.
"""


@with_inputs
def command(
    file: Annotated[Path, Argument(metavar="FILE", help="The instance, in any form that solve takes.")],
    format: Annotated[
        str | None,
        OUTPUT.valued("lp|mps|pbtxt|pb", "The model and its file format.", default="by --output, else lp"),
    ] = None,
    horizon: Annotated[
        str | None,
        OUTPUT.valued("T", "When jobs must have ended, in the unit of answers.", default="LPT's makespan"),
    ] = None,
    output: Annotated[Path | None, OUTPUT.output("Write the model to this file.")] = None,
    *,
    inputs: Inputs,
) -> None:
    """Write the MILP or the CP-SAT model for another solver.

    The formats lp and mps hold the MILP, which packs the most work by the horizon. The formats pbtxt and pb
    hold CP-SAT's time-indexed model, as text or in binary, which finds the least makespan up to the horizon.
    Numbers are whole ticks. The text formats begin with comments that explain the ticks and the variables.
    """
    from slotfit.exact.export import export_model, find_format

    output = output_file(output, [file, *inputs.paths])
    extension = output.suffix.removeprefix(".") if output else ""
    format = find_format(format or extension or "lp")
    latest = None if horizon is None else read_ratio(horizon, "horizon")
    if output is None and format == "pb" and sys.stdout.isatty():
        raise InputError("format: pb is binary; give --output, or use pbtxt")
    instance = inputs.read(file)
    ticks = None if latest is None else floor(latest * instance.scale.ticks_per_unit)
    deliver_bytes([export_model(instance._discrete.problem, format, ticks, instance.scale.format(1))], output)
