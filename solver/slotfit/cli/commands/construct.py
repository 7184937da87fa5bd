"""`slotfit construct`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from slotfit.cli.options import OPTIONS, output_file
from slotfit.cli.streams import deliver, tell
from slotfit.files.json_text import dump_json
from slotfit.harness.constructions import construct

EPILOG = """
Below, the numbers sum to 2A, or there are 3q of them that sum to qB. For 3-Partition, each lies strictly
between B/4 and B/2.

\b
  NAME                         Source problem        Optimum       Options
  partition                    Partition             A             both
  two-machine-partition        Partition             A             none
  alternating                  Partition             2A            both
  three-partition              3-Partition           q(B + 1)      --machines
  one-machine-three-partition  3-Partition           q(B + 1) - 1  --ratio
  equal-cardinality-partition  Halves of n numbers   2A(n + 1)     --machines

\b
Exit status:
  0  The instance was written.
  2  The numbers or the options do not suit the construction.
"""


def command(
    name: Annotated[str, Argument(metavar="NAME", help="One of the constructions below.")],
    numbers: Annotated[list[int], Argument(metavar="NUMBER...", help="The numbers of the source problem.")],
    machines: Annotated[
        int | None, OPTIONS.valued("M", "The number of machines.", default="as few as the construction needs")
    ] = None,
    ratio: Annotated[
        int | None,
        OPTIONS.valued("C", "Make a no-instance end after C times the stated optimum.", default=10),
    ] = None,
    output: Annotated[Path | None, OPTIONS.output("Write the instance to this file.")] = None,
) -> None:
    """Turn a partition problem into a scheduling instance.

    The constructions are the paper's reductions. The instance is written as JSON. It has the stated optimum
    if the answer to the source problem is yes, and a greater one if the answer is no.
    """
    instance, optimum = construct(name, numbers, machines=machines, ratio=ratio)
    deliver([dump_json(instance.to_dict())], output_file(output))
    tell(f"The optimum is {optimum} if the answer to the source problem is yes, and greater if not.")
