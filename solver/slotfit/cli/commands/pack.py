"""`slotfit pack`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Context

from slotfit.cli import options as shared
from slotfit.cli.command import note_idle
from slotfit.cli.options import OUTPUT, SOLVING, output_file
from slotfit.cli.streams import deliver_or_print
from slotfit.files.json_text import dump_json
from slotfit.files.readers.pack_json import read_packing_task
from slotfit.files.writers.pack_text import packing_text
from slotfit.methods.options import DEFAULT_TIME_LIMIT
from slotfit.methods.pack import PACK_METHODS, pack_task

_SCHEMES = ("ptas", "fptas")

EPILOG = """
\b
Keys of the JSON, besides format_version, method and seconds:
  status       'optimal' if the length equals its bound; else 'approximate',
               or 'stopped' after the time limit or Ctrl-C.
  length       The sum of the packed items.
  upper_bound  A proved limit on that sum.
  guarantee    The share of the optimum that theory promises, or null.
  bins         The bin, capacity, load and items of each bin.
  unpacked     The names of the items that are left out.

\b
Exit status:
  0    There is a packing, even if time ran out.
  2    The input is bad, or the method does not apply.
  130  The run was stopped by Ctrl-C, and gave the best packing so far.
"""


def command(
    ctx: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="The items and the bins, in JSON.")],
    method: Annotated[str, SOLVING.valued("NAME", f"The method to use: {', '.join(PACK_METHODS)}.")] = "ptas",
    epsilon: shared.Epsilon = "0.1",
    time_limit: Annotated[
        float, SOLVING.valued("S", "Stop after so many seconds, and give the best packing so far.")
    ] = DEFAULT_TIME_LIMIT,
    no_shortcuts: shared.NoShortcuts = False,
    format: Annotated[
        Literal["text", "json"] | None,
        OUTPUT.valued("text|json", "The format of the packing.", default="by --output, else text"),
    ] = None,
    output: Annotated[Path | None, OUTPUT.output("Write the packing to this file.")] = None,
) -> None:
    """Pack the most length into given bins (multiple subset sum).

    FILE holds JSON such as {"items": [5, 4, 2.5], "bins": [7, 8]}. In place of either list, an object may map
    names to sizes. hybrid and milp seek the optimum. ptas packs at least 1 - E times the optimum, and so does
    fptas, which takes only one bin. greedy packs at least half.
    """
    output = output_file(output, [file])
    format = format or ("json" if output and output.suffix.lower() == ".json" else "text")
    result = pack_task(read_packing_task(file), method, epsilon, not no_shortcuts, time_limit)
    note_idle(ctx, method, () if method in _SCHEMES else ("epsilon", "no_shortcuts"))
    text = dump_json(result.to_dict()) if format == "json" else packing_text(result)
    deliver_or_print(lambda: [text], output, format)
    if result.interrupted:
        raise KeyboardInterrupt
