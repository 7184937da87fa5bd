"""`slotfit worst`."""

from pathlib import Path
from typing import Annotated, Literal, cast

from slotfit.cli import options as shared
from slotfit.cli.exit_status import exit_status
from slotfit.cli.harness_progress import proof_progress
from slotfit.cli.options import CANDIDATES, INSTANCES, OUTPUT, SOLVING, Group, output_file
from slotfit.cli.streams import deliver, tell_written
from slotfit.files.json_text import dump_json
from slotfit.harness.candidates.programs import command_words
from slotfit.harness.worst import JOBS, JOBS_TO_PROVE, LONGEST, SECONDS, SECONDS_TO_PROVE, worst
from slotfit.methods.registry import METHODS
from slotfit.results.result import MethodName

_SEARCH = Group("The search or the proof")

EPILOG = """
The JSON has the keys format_version, verdict, label, ratio, guarantee, makespan, optimum, tried, findings and
instance. With --exact it also has exact_ratio, such as "7/6" or "unbounded"; proved, which is false if time
ran out; and statement, which says in words what was proved.

\b
Exit status:
  0    No fault was found, and the ratio keeps the guarantee and any claim.
  1    The scheduler has a fault, or its ratio breaks a guarantee or a claim.
  2    An option cannot be used, or a proof cannot follow the function.
  3    No fault was found, but the proof or a check could not be finished.
  130  The run was stopped by Ctrl-C, and gave the worst instance so far.
"""


def command(
    candidate: shared.Candidate = None,
    candidate_command: shared.CandidateCommand = None,
    plain_input: shared.PlainInput = False,
    claim: Annotated[
        str | None,
        CANDIDATES.valued(
            "RATIO",
            "Fail if a makespan exceeds this ratio to the optimum: a number, or a formula in m machines and "
            "n jobs such as '4/3 - 1/(3m)'.",
        ),
    ] = None,
    method: Annotated[
        str | None, SOLVING.valued("NAME", f"Examine a built-in method instead: {', '.join(METHODS)}.")
    ] = None,
    epsilon: shared.Epsilon = "0.1",
    no_shortcuts: shared.NoShortcuts = False,
    exact: Annotated[
        bool,
        _SEARCH.switch("--exact", "Prove a function's ratio over all real lengths, with the extra 'prove'."),
    ] = False,
    time_limit: Annotated[
        float | None,
        _SEARCH.valued(
            "S",
            "Stop after so many seconds.",
            default=f"{SECONDS}; no limit with --steps; {SECONDS_TO_PROVE} with --exact",
        ),
    ] = None,
    steps: Annotated[
        int | None, _SEARCH.valued("N", "Search so many instances, which are the same on every run.")
    ] = None,
    target: Annotated[
        str | None, _SEARCH.valued("RATIO", "Stop the search at this ratio, which is written as for --claim.")
    ] = None,
    machines: Annotated[int, INSTANCES.valued("N", "The number of machines.")] = 2,
    max_jobs: Annotated[
        int | None,
        INSTANCES.valued(
            "N",
            "The most jobs in an instance.",
            default=f"{JOBS}, or 2m + 1 if that is more; {JOBS_TO_PROVE} with --exact",
        ),
    ] = None,
    max_length: Annotated[
        int | None, INSTANCES.valued("N", "The longest job that a search tries.", default=LONGEST)
    ] = None,
    longest_first: Annotated[
        bool, INSTANCES.switch("--sorted", "Take only instances whose jobs are listed longest first.")
    ] = False,
    reservations: Annotated[int, INSTANCES.valued("N", "The most reservations in an instance.")] = 1,
    per_machine: Annotated[int | None, INSTANCES.valued("N", "The most reservations on one machine.")] = None,
    max_down: Annotated[int | None, INSTANCES.valued("N", "The most machines that are down at once.")] = None,
    free_machine: Annotated[
        bool, INSTANCES.switch("--free-machine", "Keep one machine free of reservations.")
    ] = False,
    seed: shared.CampaignSeed = 0,
    format: Annotated[
        Literal["text", "json"], OUTPUT.valued("text|json", "The format in which the finding is printed.")
    ] = "text",
    output: Annotated[Path | None, OUTPUT.output("Save the worst instance in this JSON file.")] = None,
) -> int:
    """Search for a scheduler's worst instance, or prove its ratio.

    Give one candidate or one --method. The search climbs towards the greatest ratio to the optimum by small
    changes, then shrinks the instance and confirms it with two exact methods. That ratio is only a lower
    limit on the worst case. With --exact, a Python function's worst-case ratio is proved for all instances
    within the limits below.
    """
    output = output_file(output)
    with proof_progress() as callback:
        found = worst(
            candidate,
            method=cast(MethodName | None, method),
            candidate_command=candidate_command and list(map(command_words, candidate_command)),
            plain_input=plain_input,
            exact=exact,
            claim=claim,
            epsilon=epsilon,
            shortcuts=not no_shortcuts,
            machines=machines,
            max_jobs=max_jobs,
            sorted=longest_first,
            reservations=reservations,
            per_machine=per_machine,
            max_down=max_down,
            free_machine=free_machine,
            max_length=max_length,
            time_limit=time_limit,
            steps=steps,
            target=target,
            seed=seed,
            callback=callback,
        )
    deliver(
        [dump_json(found.to_dict()) if format == "json" else f"{found}\n"], None, for_people=format == "text"
    )
    if output:
        deliver([dump_json(found.instance.to_dict())], output)
        tell_written(output)
    if found.interrupted:
        raise KeyboardInterrupt
    return exit_status(found.verdict)
