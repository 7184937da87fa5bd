"""How commands declare their options, and the options that several commands share."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from slotfit.files.atomic import check_target


@dataclass(frozen=True)
class Group:
    """Makes the options that the help lists under one heading."""

    heading: str

    def valued(self, metavar: str, text: str, *names: str, default: object = None) -> Any:
        """An option that takes a value. `default` describes a default that the parameter does not hold."""
        text += "" if default is None else f"  [default: {default}]"
        return Option(*names, metavar=metavar, help=text, rich_help_panel=self.heading)

    def switch(self, name: str, text: str) -> Any:
        """An option that takes no value. Naming it keeps Typer from adding its opposite."""
        return Option(name, help=text, rich_help_panel=self.heading)

    def output(self, text: str, metavar: str = "PATH") -> Any:
        return self.valued(metavar, text, "--output", "-o")


OPTIONS = Group("Options")
SOLVING = Group("Solving")
INSTANCES = Group("Instances")
CANDIDATES = Group("Your own scheduler")
OUTPUT = Group("Output")
CAMPAIGN = Group("Running a long campaign")


def output_file(output: Path | None, inputs: Iterable[Path | None] = ()) -> Path | None:
    """The value of --output, or None for standard output. It is checked now, so that no run is wasted."""
    if output is None or str(output) == "-":
        return None
    check_target(output, inputs)
    return output


Epsilon = Annotated[
    str, SOLVING.valued("E", "The accuracy of ptas and fptas: any positive decimal, which is read exactly.")
]
Seed = Annotated[
    int,
    SOLVING.valued(
        "N", "The seed of random choices. With --threads 1, a run that ends before its limit repeats exactly."
    ),
]
Threads = Annotated[int | None, SOLVING.valued("N", "The most threads to use.", default="all cores")]
Certify = Annotated[
    bool,
    SOLVING.switch("--certify", "After a proof by search, go on until there is a certificate or time is up."),
]
Backend = Annotated[
    str, SOLVING.valued("NAME", "The PuLP back end of milp: highs, cbc or another installed integer solver.")
]
NoShortcuts = Annotated[
    bool,
    SOLVING.switch("--no-shortcuts", "Run the approximation scheme itself at every step, without shortcuts."),
]
CampaignSeed = Annotated[
    int, INSTANCES.valued("N", "The seed of the instances, and of the schedulers' random choices.")
]

Candidate = Annotated[
    list[str] | None,
    CANDIDATES.valued(
        "[NAME=]MODULE:FUNCTION",
        "Check your Python function, which takes an Instance and returns an assignment or a schedule. "
        "MODULE is in the working folder or installed, or is the path of a .py file.",
    ),
]
CandidateCommand = Annotated[
    list[str] | None,
    CANDIDATES.valued(
        "[NAME=]COMMAND",
        "Check your program, which reads an instance in JSON on standard input and prints an assignment or a "
        "schedule in JSON. It is run without a shell.",
    ),
]
PlainInput = Annotated[
    bool,
    CANDIDATES.switch(
        "--plain-input", "Give programs repeats and working hours written out as single reservations."
    ),
]

Strict = Annotated[bool, OUTPUT.switch("--strict", "Exit with status 1, not 3, if a check is inconclusive.")]
Journal = Annotated[
    Path | None,
    CAMPAIGN.valued(
        "FILE",
        "Append each result to this file as it comes, and keep the file.",
        default="a file in ~/.cache/slotfit, until the campaign ends",
    ),
]
Resume = Annotated[
    bool, CAMPAIGN.switch("--resume", "Take up the results in the journal, and check only what is left.")
]
Workers = Annotated[
    int | None,
    CAMPAIGN.valued(
        "N", "The number of worker processes. With 0, the command does the work itself.", default="one a core"
    ),
]
Scheduler = Annotated[
    str | None,
    CAMPAIGN.valued("ADDRESS", "Run on the Dask cluster at this address. This needs the extra 'cluster'."),
]
