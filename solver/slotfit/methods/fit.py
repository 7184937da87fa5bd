"""The most work that ends by a deadline: multiple subset sum on the windows, cut off there."""

from datetime import timedelta

from slotfit.approximation.lpt import lpt_schedule
from slotfit.instance.instance import Instance
from slotfit.methods.deadline import Question
from slotfit.methods.options import DEFAULT_TIME_LIMIT, ctrl_c_ends
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.results.answers import FitResult
from slotfit.solutions.by_deadline import FitSolution
from slotfit.timebase.types import Moment, N


def fit(
    instance: Instance[N],
    deadline: Moment,
    *,
    time_limit: float | timedelta | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    certify: bool = False,
) -> FitResult[N]:
    """Schedule as much work as can end by the deadline, and say which jobs are left out.

    Args:
        instance: The machines, jobs and reservations.
        deadline: A length since time 0. If the instance has a `start`, it may also be a clock time, or a time
            of day such as "17:00" or "Fri 17:00". A date alone means the midnight that begins that day.
        time_limit: How long the run may take, in seconds or as a timedelta. The default is 60 seconds, and
            None means no limit.
        seed: The seed of the random choices.
        threads: The greatest number of threads to use. None means one for each core.
        certify: If true, after a proof by search the run goes on until it has a certificate or the time
            is up.

    Returns:
        A checked schedule of the jobs that are kept, with an upper bound on the work. At the time limit or
            on Ctrl-C it is the best so far.

    Raises:
        InputError: An argument cannot be used, or the deadline is before `now` or the end of a fixed job.
        FaultyAnswerError: The checker rejected the answer, which is a bug in slotfit.

    Warns:
        InputWarning: The deadline is a date alone, so that the day itself is not included.

    Examples:
        >>> result = fit(Instance(1, {"axle": 5, "bolt": 4, "cam": 3}), deadline=7)
        >>> result.status, result.work, result.left_out
        ('optimal', 7, ['axle'])
    """
    question = Question(instance, deadline, time_limit, seed, threads, certify)
    discrete, horizon, least_left_over, proof = question.instance, question.horizon, 0, Proof("volume")
    with ctrl_c_ends(question.budget):
        known_until = min(horizon, discrete.unrolled_until or horizon)
        schedule = lpt_schedule(discrete.problem) if discrete.problem.volume_bound <= known_until else None
        if schedule is None or schedule.makespan > known_until:
            from slotfit.hybrid.most_packed import most_packed  # which imports NumPy

            discrete = question.unrolled(discrete, horizon)
            problem = discrete.problem.joined_at(horizon)
            windows = problem.cut(horizon)
            packing, least_left_over, proof = most_packed(
                problem.lengths, [window.length for window in windows], question.settings, question.budget
            )
            schedule = Schedule.from_windows(problem, windows, packing.bins)
        plan = question.plan(discrete, schedule)
        solution = FitSolution(discrete, question.deadline, plan, least_left_over, proof)
    return FitResult(instance, question.timed(solution))
