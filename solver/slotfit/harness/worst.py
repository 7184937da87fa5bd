"""`worst`: searches for the worst instance of a method or a candidate, or proves which it is."""

from collections.abc import Callable
from fractions import Fraction

from slotfit.base.errors import InputError, show
from slotfit.base.extras import require_extra
from slotfit.base.option_names import option, option_place
from slotfit.harness.candidates.reading import Commands, Functions
from slotfit.harness.candidates.running import close_candidates
from slotfit.harness.claim import Claim
from slotfit.harness.counterexamples.climbing import climb_to_worst
from slotfit.harness.counterexamples.neighbourhood import Neighbourhood
from slotfit.harness.counterexamples.scope import Scope
from slotfit.harness.counterexamples.subject import Subject
from slotfit.harness.counterexamples.worst_case import Worst
from slotfit.harness.plan import Plan
from slotfit.harness.suites.draws import Size
from slotfit.methods.options import read_ratio, read_time_limit, read_whole
from slotfit.model.run import Budget
from slotfit.results.result import MethodName
from slotfit.timebase import types

JOBS, LONGEST, SECONDS = 8, 100, 10
JOBS_TO_PROVE, SECONDS_TO_PROVE = 5, 600


def worst(
    candidate: Functions | None = None,
    *,
    method: MethodName | None = None,
    candidate_command: Commands | None = None,
    plain_input: bool = False,
    exact: bool = False,
    claim: types.Size | None = None,
    epsilon: types.Size = "0.1",
    shortcuts: bool = True,
    machines: int = 2,
    max_jobs: int | None = None,
    sorted: bool = False,
    reservations: int = 1,
    per_machine: int | None = None,
    max_down: int | None = None,
    free_machine: bool = False,
    max_length: int | None = None,
    time_limit: float | None = None,
    steps: int | None = None,
    target: types.Size | None = None,
    seed: int = 0,
    callback: Callable[[int, int, Fraction | float], object] | None = None,
) -> Worst:
    """Search for the instance on which a scheduler is farthest from the optimum, or prove its worst ratio.

    The search climbs towards the greatest ratio by small changes to an instance. It then shrinks the
    instance, and confirms it with two exact methods. That ratio is only a lower limit on the worst case.
    With `exact`, the worst-case ratio is proved for all instances within the given sizes.

    Give exactly one of `candidate`, `method` and `candidate_command`.

    Args:
        candidate: Your scheduler, as a function or as "module:function", as in `crosscheck`.
        method: A built-in method to examine.
        candidate_command: Your scheduler as a program, as in `crosscheck`.
        plain_input: If true, the program gets each reservation as a machine, a start and an end.
        exact: If true, prove a function's ratio over all real lengths and times. This needs the extra
            `prove`, and a function that only adds, subtracts, scales and compares lengths.
        claim: The ratio that the scheduler must keep, such as 1.5 or "4/3 - 1/(3m)".
        epsilon: The accuracy of `ptas` and `fptas`.
        shortcuts: If false, `ptas` and `fptas` run without their shortcuts.
        machines: The number of machines, m.
        max_jobs: The most jobs in an instance. None means 8, or 2m + 1 if that is more. With `exact` it
            means 5.
        sorted: If true, take only instances whose jobs are listed longest first.
        reservations: The most reservations in an instance.
        per_machine: The most reservations on one machine. None sets no limit.
        max_down: The most machines that are reserved at one moment. None sets no limit.
        free_machine: If true, keep one machine free of reservations.
        max_length: The longest job that a search tries. None means 100.
        time_limit: The seconds allowed. None means 10, or no limit with `steps`, or 600 with `exact`.
        steps: The number of instances to search. They are the same on every run.
        target: A ratio at which the search stops, written as a claim is.
        seed: The seed of the search, and of the scheduler's random choices.
        callback: Called often during a proof, with the number of jobs that it has reached, the number of
            paths followed, and the worst ratio so far.

    Returns:
        The worst instance, with its ratio and a verdict. After Ctrl-C it is the worst so far.

    Raises:
        InputError: An argument cannot be used, or the function does something that a proof cannot follow.
        NotApplicableError: The method applies to none of the instances that were tried.

    Examples:
        >>> worst(method="lpt", reservations=0, target="7/6").ratio
        Fraction(7, 6)
    """
    if (method is None) == (not candidate and not candidate_command):
        raise InputError(
            f"give either {option('method')}, or {option('candidate')} or {option('candidate_command')}"
        )
    if exact:
        _require_provable(candidate, max_length=max_length, steps=steps, target=target)
    plan = Plan.build(
        methods=method,
        epsilon=read_ratio(epsilon, "epsilon"),
        seed=seed,
        shortcuts=shortcuts,
        candidate=candidate,
        candidate_command=candidate_command,
        plain_input=plain_input,
        claim=claim,
    )
    if method and len(plan.methods) > 1:
        raise InputError(f"method: {show(method)} names several; give one")
    if len(plan.candidates) > 1:
        raise InputError("candidate: several are given; take one at a time")
    read_whole(machines, "machines", 1)
    if max_jobs is None:  # with no more than two jobs a machine, even LPT is often optimal
        max_jobs = JOBS_TO_PROVE if exact else max(JOBS, 2 * machines + 1)
    size = Size(max_jobs, machines, LONGEST if max_length is None else max_length)
    scope = Scope(machines, max_jobs, reservations, free_machine, sorted, per_machine, max_down)
    if time_limit is None and steps is None:
        time_limit = SECONDS_TO_PROVE if exact else SECONDS
    budget = Budget(read_time_limit(time_limit))
    try:
        subject = Subject.of(plan.loaded())
        if exact:
            from slotfit.harness.proof.conclusion import prove_worst  # which imports Z3

            return prove_worst(subject, scope, budget, callback or (lambda *_: None))
        return climb_to_worst(
            subject,
            Neighbourhood(scope, size.max_length),
            budget,
            None if target is None else Claim.read(target, "target").at(machines),
            None if steps is None else read_whole(steps, "steps", 1),
        )
    finally:
        close_candidates()


def _require_provable(candidate: object, **search_options: object) -> None:
    if not candidate:
        raise InputError(
            f"exact: only a Python function can be followed; give one with {option('candidate')}"
        )
    for keyword, value in search_options.items():
        if value is not None:
            raise InputError(f"{option_place(keyword)}: this is for a search, not for a proof; leave it out")
    require_extra("prove", option("exact", True))
