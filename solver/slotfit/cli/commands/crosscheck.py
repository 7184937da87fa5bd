"""`slotfit crosscheck`."""

import os
from pathlib import Path
from typing import Annotated, TypeVar, cast

from typer import Argument

from slotfit.base.errors import InputError
from slotfit.base.extras import require_extra
from slotfit.cli import options as shared
from slotfit.cli.exit_status import exit_status
from slotfit.cli.harness_progress import campaign_progress
from slotfit.cli.inputs import Inputs, with_inputs
from slotfit.cli.options import CANDIDATES, INSTANCES, OUTPUT, SOLVING, Group, output_file
from slotfit.cli.streams import deliver, deliver_or_print, tell, tell_written
from slotfit.files.atomic import check_target
from slotfit.harness.candidates.programs import command_words
from slotfit.harness.crosscheck import crosscheck
from slotfit.harness.report import Report
from slotfit.harness.report_formats import FORMATS, choose_report_format, report_pieces
from slotfit.harness.reports.text import conclusion
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import DEFAULT_COUNT, FAMILY_NAMES
from slotfit.harness.suites.sources import expand
from slotfit.methods.options import DEFAULT_TIME_LIMIT
from slotfit.results.result import MethodName

T = TypeVar("T")
_REGRESSIONS = Group("Regression tests")

EPILOG = """
Repeat --candidate or --candidate-command to compare several schedulers. The table, --claim and a baseline
know each by its NAME. A candidate runs in a process of its own, which is no sandbox, and is killed after 1.1
times the time limit plus 1 s.

The options for reading apply to every file. If no file is given, --machines sets the exact number of machines
in a generated instance.

\b
Formats:
  text   For up to three instances, the answers side by side. For more than
         one, each method's figures.
  json   The verdict, counts, methods, failures and findings, and under
         'instances' every answer and finding.
  csv    A row for each method.
  junit  A test for each instance, in XML. An inconclusive one is skipped, or
         fails with --strict.

\b
Exit status:
  0    Every check passed.
  1    A check found a fault, or a result is worse than the baseline's.
  2    The input is bad or ambiguous, or an output cannot be written.
  3    No fault was found, but a check could not be finished.
  130  The campaign was stopped by Ctrl-C. The report covers what is done.
"""


@with_inputs
def command(
    sources: Annotated[
        list[Path] | None,
        Argument(metavar="FILE_OR_FOLDER", help="Instances, suites (.jsonl) or folders of them to check."),
    ] = None,
    generate: Annotated[
        list[str] | None,
        INSTANCES.valued("FAMILY", f"Check instances of a family: {', '.join(FAMILY_NAMES)}."),
    ] = None,
    count: Annotated[
        int | None, INSTANCES.valued("N", "The number of instances to generate.", default=DEFAULT_COUNT)
    ] = None,
    seed: shared.CampaignSeed = 0,
    max_jobs: Annotated[
        int | None, INSTANCES.valued("N", "The most jobs in a generated instance.", default=Size.max_jobs)
    ] = None,
    max_machines: Annotated[
        int | None,
        INSTANCES.valued("N", "The most machines in a generated instance.", default=Size.max_machines),
    ] = None,
    max_length: Annotated[
        int | None, INSTANCES.valued("N", "The scale of generated job lengths.", default=Size.max_length)
    ] = None,
    methods: Annotated[
        list[str] | None, SOLVING.valued("A,B", "Run only these built-in methods.", default="all that apply")
    ] = None,
    time_limit: Annotated[
        float, SOLVING.valued("S", "The seconds allowed for each method on each instance.")
    ] = DEFAULT_TIME_LIMIT,
    epsilon: Annotated[
        list[str] | None,
        SOLVING.valued("E,E", "Run ptas and fptas at each of these accuracies.", default=0.1),
    ] = None,
    no_shortcuts: shared.NoShortcuts = False,
    backend: shared.Backend = "highs",
    resolution: Annotated[
        str | None, SOLVING.valued("STEP", "Run the methods on a coarser grid, such as 0.01 or 1s.")
    ] = None,
    candidate: shared.Candidate = None,
    candidate_command: shared.CandidateCommand = None,
    plain_input: shared.PlainInput = False,
    claim: Annotated[
        list[str] | None,
        CANDIDATES.valued(
            "[NAME=]RATIO",
            "Fail if a makespan exceeds this ratio to the optimum: a number, or a formula in m machines and "
            "n jobs such as '4/3 - 1/(3m)'. Without a NAME it holds for every candidate or, if there is "
            "none, for --methods. Repeatable.",
        ),
    ] = None,
    format: Annotated[
        str | None,
        OUTPUT.valued("|".join(FORMATS), "The format of the report.", default="by --output, else text"),
    ] = None,
    output: Annotated[Path | None, OUTPUT.output("Write the report to this file.")] = None,
    report: Annotated[
        Path | None, OUTPUT.valued("PAGE", "Also write an HTML page with plots, with the extra 'plot'.")
    ] = None,
    failures: Annotated[
        Path, OUTPUT.valued("FOLDER", "Save failing instances in this folder, after shrinking them.")
    ] = Path("slotfit-failures"),
    strict: shared.Strict = False,
    baseline: Annotated[
        list[Path] | None, _REGRESSIONS.valued("FILE", "Fail if a result is worse than in this baseline.")
    ] = None,
    save_baseline: Annotated[
        Path | None, _REGRESSIONS.valued("FILE", "Save the results as a baseline, unless the campaign fails.")
    ] = None,
    journal: shared.Journal = None,
    resume: shared.Resume = False,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    *,
    inputs: Inputs,
) -> int:
    """Test the methods, or your scheduler, against proved optima.

    The exact methods prove each instance's optimum. Every schedule, bound and certificate is checked, and
    every method is held to its guarantee. The report has each method's mean and worst ratio, and its time.
    """
    output = output_file(output)
    chosen = choose_report_format(format, output)
    if report:
        require_extra("plot", f"{report}: drawing the report")
    written = [path for path in (output, report, save_baseline, journal) if path]
    if len({os.path.realpath(path) for path in written}) < len(written):
        raise InputError("--output, --report, --save-baseline and --journal must name different files")
    if output or report:
        read = [*expand(sources or (), inputs.options, [failures], []), *inputs.paths, *(baseline or ())]
        for target in filter(None, (output, report)):
            check_target(target, read)
    with campaign_progress() as callback:
        outcome = crosscheck(
            sources or (),
            generate=_one("generate", generate),
            count=count,
            seed=seed,
            max_jobs=max_jobs,
            max_machines=max_machines,
            max_length=max_length,
            methods=cast(list[MethodName] | None, methods),
            epsilon=epsilon or "0.1",
            time_limit=time_limit,
            shortcuts=not no_shortcuts,
            backend=backend,
            resolution=resolution,
            candidate=candidate,
            candidate_command=candidate_command and list(map(command_words, candidate_command)),
            plain_input=plain_input,
            claim=claim,
            failures=failures,
            baseline=_one("baseline", baseline),
            save_baseline=save_baseline,
            journal=journal or True,
            resume=resume,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
            **inputs.options,
        )
    _send(outcome, chosen, output, report, strict)
    if outcome.interrupted:
        raise KeyboardInterrupt
    return exit_status(outcome.verdict, strict=strict)


def _one(flag: str, values: list[T] | None) -> T | None:
    """Keeping only the last of several would pass a campaign that the others might fail."""
    if values and len(set(values)) > 1:
        raise InputError(f"--{flag} is given {len(values)} times; give it once, and run again for the others")
    return values[0] if values else None


def _send(outcome: Report, format: str, output: Path | None, page: Path | None, strict: bool) -> None:
    deliver_or_print(lambda: report_pieces(outcome, format, strict=strict), output, format)
    if output or format == "csv":
        tell(*(line for block in conclusion(outcome) for line in block))
    if page:
        from slotfit.harness.reports.html import campaign_html

        deliver(campaign_html(outcome), page)
    for path in filter(None, (output, page)):
        tell_written(path)
