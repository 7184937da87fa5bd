"""`slotfit generate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from slotfit.base.errors import InputError
from slotfit.cli.options import OPTIONS, output_file
from slotfit.cli.streams import deliver, tell_written
from slotfit.files.atomic import make_folder
from slotfit.files.json_text import dump_json
from slotfit.harness.checks.proving import with_proved_optimum
from slotfit.harness.suites.cases import SUITE_SUFFIX
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import DEFAULT_COUNT, FAMILY_NAMES, generate_cases
from slotfit.methods.options import DEFAULT_TIME_LIMIT

EPILOG = """
\b
Exit status:
  0  The instances were written.
  2  An option cannot be used, or the output cannot be written.
"""


def command(
    family: Annotated[
        str, Argument(metavar="FAMILY", help=f"One of these families: {', '.join(FAMILY_NAMES)}.")
    ],
    count: Annotated[
        int | None,
        OPTIONS.valued("N", "The number of instances.", default=f"{DEFAULT_COUNT}, or 1 for a .json file"),
    ] = None,
    seed: Annotated[int, OPTIONS.valued("N", "The seed of the instances.")] = 0,
    max_jobs: Annotated[int, OPTIONS.valued("N", "The most jobs in an instance.")] = Size.max_jobs,
    max_machines: Annotated[
        int | None, OPTIONS.valued("N", "The most machines in an instance.", default=Size.max_machines)
    ] = None,
    machines: Annotated[
        int | None, OPTIONS.valued("N", "Give every instance exactly so many machines.")
    ] = None,
    max_length: Annotated[
        int, OPTIONS.valued("N", "The longest job in random and shifts, and the scale of the other families.")
    ] = Size.max_length,
    prove: Annotated[
        bool,
        OPTIONS.switch("--prove", "Add each optimum to the suite, once two exact methods have proved it."),
    ] = False,
    time_limit: Annotated[
        float, OPTIONS.valued("S", "The seconds allowed for each proof.")
    ] = DEFAULT_TIME_LIMIT,
    output: Annotated[
        Path | None, OPTIONS.output("Write a suite (.jsonl), one instance (.json), or a folder of instances.")
    ] = None,
) -> None:
    """Write seeded instances for tests and benchmarks.

    Without --output, the instances are printed as a suite, which has one JSON object on each line. The same
    options give the same instances, and a greater --count only adds to them. The family 'all' takes the
    others in turn, so it has the cases that schedulers often forget. The family 'no-reservations' suits
    schedulers that know no downtime.
    """
    is_folder = output and str(output) != "-" and (output.is_dir() or not (output.suffix or output.exists()))
    folder, output = (output, output) if is_folder else (None, output_file(output))
    single = output is not None and not folder and output.suffix.lower() == ".json"
    if count is None:
        count = 1 if single else DEFAULT_COUNT
    cases = generate_cases(family, count, seed, Size.read(max_jobs, max_machines, max_length, machines))
    if (single and count > 1) or (prove and (single or folder)):
        raise InputError(
            f"{output}: a .json file holds one instance and no optimum; write a {SUITE_SUFFIX} suite"
        )
    if folder:
        make_folder(folder)
        for case in cases:
            deliver([dump_json(case.instance.to_dict())], folder / f"{case.name}.json")
    else:
        if prove:
            cases = (with_proved_optimum(case, time_limit) for case in cases)
        deliver(
            (dump_json(case.instance.to_dict()) if single else case.suite_line() for case in cases), output
        )
    if output:
        tell_written(output)
