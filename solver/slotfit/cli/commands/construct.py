"""`slotfit construct`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotfit.files.atomic import check_target, write_text
from slotfit.files.json_text import dump_json
from slotfit.harness.constructions import CONSTRUCTIONS, construct


def command(
    name: Annotated[str, Argument(metavar="NAME", help=", ".join(CONSTRUCTIONS) + ".")],
    numbers: Annotated[list[int], Argument(metavar="NUMBER...", help="The source problem's numbers.")],
    machines: Annotated[int | None, Option(metavar="M", help="[default: as few as it needs]")] = None,
    ratio: Annotated[
        int | None,
        Option(metavar="C", help="A no-instance ends after C times a yes-instance.  [default: 10]"),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PATH", help="Write to this file.")
    ] = None,
) -> None:
    """Turn a partition problem into an instance, by one of the paper's reductions."""
    instance, optimum = construct(name, numbers, machines=machines, ratio=ratio)
    text = dump_json(instance.to_dict())
    if output and str(output) != "-":
        check_target(output)
        write_text(output, text)
    else:
        sys.stdout.write(text)
    print(
        f"The optimum is {optimum} if the answer to the source problem is yes, and greater if not.",
        file=sys.stderr,
    )
