"""`slotfit solve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context

from slotfit.cli import options as shared
from slotfit.cli.command import note_idle
from slotfit.cli.delivery import Delivery
from slotfit.cli.inputs import Inputs, with_inputs
from slotfit.cli.options import OUTPUT, SOLVING
from slotfit.cli.progress import live_progress
from slotfit.cli.streams import note
from slotfit.methods.options import DEFAULT_TIME_LIMIT
from slotfit.methods.registry import METHODS, find_method
from slotfit.methods.resolution import suggest_resolution
from slotfit.methods.solve import solve

# By the registry's word for it, each option that some methods ignore. `solve` refuses the others.
_PARAMETERS = {key: key for key in ("epsilon", "seed", "threads", "backend")} | {"shortcuts": "no_shortcuts"}

EPILOG = """
The result:

The status is 'optimal' when the makespan equals a proved bound, 'approximate' when the method ended without
that, and 'stopped' after the time limit or Ctrl-C. In each case the schedule has passed the checker, and the
optimum lies between the bound and the makespan. The text also says when the proof was a search, and where
each reservation that named no machine was placed. The answer holds for the reservations as placed.

On a terminal, a run that lasts over half a second shows its bound, makespan and gap as they change. If hybrid
is still searching after 4 s and has no --gap, it suggests one, and a run that many digits made slow suggests
a --resolution. The first run after installing may wait for kernels to compile, and says so.

\b
Formats:
  text  What the terminal shows. In a file it lists every job.
  json  The keys below.
  csv   The schedule's rows, in UTF-8. If the answer is not optimal or a
        reservation was placed, the summary goes to standard error.
  xlsx  The sheets 'schedule', 'by machine', 'summary' and, if any were
        placed, 'placed_reservations'. It needs --output and the extra
        'excel', and holds up to 1,048,575 jobs.

\b
Keys of the JSON:
  format_version       1.
  method, status       The method's name, and the status as above.
  makespan             When the last job ends. Reservations do not count.
  lower_bound          A proved bound, which is never above the optimum.
  gap                  (makespan - lower_bound) / lower_bound, or 0.
  guarantee            The ratio that theory promises for this run, or null.
  seconds              The wall time.
  proof                The kind of argument behind the bound.
  certificate          Integers with which verify confirms the bound, or null.
  unit                 The unit of all times, if the instance has one.
  placed_reservations  The machine, start and end of each reservation that
                       named no machine, if there are any.
  schedule             The job, machine, start and end of each job, in the
                       instance's order.

Times are written exactly. With clock times, rows also have start_at and end_at in ISO 8601, which a workbook
holds as date cells in local time. What a cell cannot hold exactly is written as text: a number of over 15
digits, or a time in the hour that comes twice when the clocks go back. The sheet 'by machine' lists the jobs
in order of machine and time, with their durations, their pieces if they pause, and the other visible columns
of the table that they came from.

Names stay text. In CSV, a name that a spreadsheet would run as a formula gets a leading apostrophe, which
verify takes off again. Terminals and charts show control characters as escapes.

Charts:

The printed chart fits the terminal, or the variable COLUMNS, and shows at most 20 machines. In it [name==] is
a job, # stands for jobs too short for a box, / for a reservation, : for a pause, . for idle time and | for a
fold. A box has > where its job stops for a pause and where it goes on. With more than 60 jobs, the text has a
line for each machine in place of the list of jobs.

In the picture of --gantt, reservations are hatched: in orange where slotfit chose the machine, and dark where
they are too thin for hatching. Pauses are yellow, and a line joins a job's pieces across them. Fixed jobs are
green. The solid line is the makespan, the dashed line the lower bound, and the dotted line the present time.
Jobs are labelled where their names fit, and a chart with clock times continues in up to four strips to make
room. If that is too little, short jobs that run back to back are drawn as one bar, and --chart-range shows
the detail. PNG and PDF need an installed font for each script in the names.

With clock times or endless repeats, both charts fold nights and other long stretches in which every machine
is closed to a thin band, if these would take a quarter of the chart.

Raw timings:

Raw timings are measured lengths that were saved with every digit of a float: most of them have a fraction and
over 12 significant digits. Fitting the last digits can take very long and gains nothing. So with none of
--gap, --time-limit and --resolution, hybrid ends once the gap is at most 1e-6 and a short, fixed effort has
found no proof. With up to about seven jobs a machine, often no schedule comes so close to the bound, so after
two or three seconds' effort any gap up to 1% ends the run. The status is then 'approximate', and --gap 0 goes
on. A run goes on by itself where a proof is within reach: with fewer than 40 jobs, or with up to 400 windows
of about four jobs or fewer, if the lengths add up within 60 bits as whole ticks. Such a run may take the
whole default limit, and so may one whose gap stays above 1%. Printed text and charts round raw times down to
the sixth digit of the makespan, so verify refuses that text. JSON, CSV and every --output are exact.

\b
Exit status:
  0    There is a schedule, even if time ran out before it was proved optimal.
  2    The input is bad or ambiguous, or the method does not apply. Or the
       output could not be written, and the result was printed instead.
  130  The run was stopped by Ctrl-C, and gave the best schedule so far.
"""


@with_inputs
def command(
    ctx: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="The instance, or - for standard input.")],
    method: Annotated[str, SOLVING.valued("NAME", f"The method to use: {', '.join(METHODS)}.")] = "hybrid",
    time_limit: Annotated[
        float | None,
        SOLVING.valued(
            "S",
            "Stop after so many seconds, model building included, and give the best schedule so far. "
            "inf means no limit.",
            default=f"{DEFAULT_TIME_LIMIT:g}",
        ),
    ] = None,
    gap: Annotated[
        str | None,
        SOLVING.valued(
            "G",
            "Stop hybrid once the makespan is proved to be within 1 + G times the optimum.",
            default="0, but see raw timings below",
        ),
    ] = None,
    certify: shared.Certify = False,
    initial: Annotated[
        Path | None,
        SOLVING.valued("SCHEDULE", "Start hybrid from this schedule, in any form that verify takes."),
    ] = None,
    resolution: Annotated[
        str | None,
        SOLVING.valued(
            "STEP",
            "Solve on a coarser grid, such as 0.01 or 1s. The schedule, the status and the bound still hold "
            "for the instance as given.",
        ),
    ] = None,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
    epsilon: shared.Epsilon = "0.1",
    no_shortcuts: shared.NoShortcuts = False,
    backend: shared.Backend = "highs",
    format: Annotated[
        str | None,
        OUTPUT.valued("text|json|csv|xlsx", "The format of the result.", default="by --output, else text"),
    ] = None,
    output: Annotated[
        Path | None, OUTPUT.output("Write the result to this file, and the summary to standard error.")
    ] = None,
    gantt: Annotated[
        Path | None,
        OUTPUT.valued("PATH", "Draw a chart in this .svg, .png or .pdf file, with the extra 'plot'."),
    ] = None,
    chart_range: Annotated[
        str | None,
        OUTPUT.valued(
            "FROM..TO",
            "Chart only this part of the plan, such as 2h..12h or 2026-03-23..2026-03-27. Either end may be "
            "left out. A date includes its day, and a date alone is that one day.",
        ),
    ] = None,
    trace: Annotated[
        bool,
        OUTPUT.switch(
            "--trace",
            "Show the work and the gains of each step of hybrid. For a bisection, show each horizon with its "
            "bins, the length packed, the decision and what settled it. The trace goes to standard error "
            "unless the result is printed as text.",
        ),
    ] = False,
    *,
    inputs: Inputs,
) -> None:
    """Finish the jobs as early as possible, with a proved bound.

    FILE may be JSON, CSV, TSV, a workbook, a list of lengths, a P||Cmax benchmark, pytest-split's timings, a
    JUnit report or the output of Slurm's sacct. Where a file can be read in two ways, the command stops and
    names the option that settles the question.
    """
    chosen = find_method(method)  # a misspelt name should not wait for a large file to be read
    note_idle(ctx, method, [name for key, name in _PARAMETERS.items() if key not in chosen.options])
    delivery = Delivery(format, output, gantt, [file, initial, *inputs.paths])
    instance = inputs.read(file)
    delivery.check_fits(instance)
    if chart_range is not None:
        delivery.choose_range(chart_range, instance)
    schedule = None
    if initial is not None:
        from slotfit.files.readers.schedules import read_schedule

        schedule = read_schedule(initial, **inputs.options)
    with live_progress(instance, suggests_gap=gap is None and "gap" in chosen.options) as callback:
        result = solve(
            instance,
            chosen.name,
            epsilon=epsilon,
            time_limit=DEFAULT_TIME_LIMIT if time_limit is None else time_limit,
            seed=seed,
            threads=threads,
            shortcuts=not no_shortcuts,
            gap=gap,
            certify=certify,
            initial=schedule,
            backend=backend,
            resolution=resolution,
            callback=callback,
        )
    delivery.send(result._solution, trace=trace)
    if resolution is None and (hint := suggest_resolution(result._solution)):
        note(hint)
    if result.interrupted:
        raise KeyboardInterrupt
