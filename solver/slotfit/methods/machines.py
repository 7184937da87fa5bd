"""The fewest machines that meet a deadline: a search over counts, which asks of each whether the jobs fit."""

from bisect import bisect_left
from contextlib import suppress
from datetime import timedelta
from itertools import accumulate

from slotfit.base.errors import InputError, NotApplicableError
from slotfit.base.option_names import option
from slotfit.hybrid.most_packed import first_fit, most_packed
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.instance import Instance
from slotfit.methods.deadline import Question
from slotfit.methods.options import DEFAULT_TIME_LIMIT, ctrl_c_ends
from slotfit.model.packing import Packing
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Stop
from slotfit.packing.bound_search import raise_bound
from slotfit.results.answers import MachinesResult
from slotfit.solutions.by_deadline import MachinesSolution, machines_of_fixed_jobs
from slotfit.timebase.types import Moment, N

_STRIDE_GROWTH = 2  # the answer is usually the first count that is tried, or the next


def fewest_machines(
    instance: Instance[N],
    deadline: Moment,
    *,
    time_limit: float | timedelta | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    certify: bool = False,
) -> MachinesResult[N]:
    """Find how few of the instance's machines, taken in its order, end every job by the deadline.

    Args:
        instance: The machines to choose from, with the jobs and reservations. For bin packing, give as many
            machines as jobs.
        deadline: A length since time 0. If the instance has a `start`, it may also be a clock time, or a time
            of day such as "17:00" or "Fri 17:00". A date alone means the midnight that begins that day.
        time_limit: How long the run may take, in seconds or as a timedelta. The default is 60 seconds, and
            None means no limit.
        seed: The seed of the random choices.
        threads: The greatest number of threads to use. None means one for each core.
        certify: If true, after a proof by search the run goes on until it has a certificate or the time
            is up.

    Returns:
        A checked schedule on the instance's first machines, with a lower bound on their number. At the time
            limit or on Ctrl-C it is the best so far.

    Raises:
        InputError: An argument cannot be used, or not even all machines meet the deadline.
        NotApplicableError: The time ran out before any schedule met the deadline.
        FaultyAnswerError: The checker rejected the answer, which is a bug in slotfit.

    Warns:
        InputWarning: The deadline is a date alone, so that the day itself is not included.

    Examples:
        >>> result = fewest_machines(Instance(5, [3, 3, 2, 2, 2]), deadline=6)
        >>> result.status, result.machines
        ('optimal', 2)
    """
    question = Question(instance, deadline, time_limit, seed, threads, certify)
    with ctrl_c_ends(question.budget):
        discrete, horizon = _unrolled_far_enough(question.instance, question)
        search = _Search(
            discrete.problem.joined_at(horizon), horizon, question, machines_of_fixed_jobs(discrete)
        )
        _refuse_misfit(discrete, question, max(search.bins, default=0))
        with suppress(Stop):
            search.run()
        if search.schedule is None:
            raise _no_schedule(discrete, question, search)
        plan = question.plan(discrete, search.schedule)
        bound = max(search.bound, min(1, len(discrete.job_names)))  # a job of length 0 needs one too
        solution = MachinesSolution(discrete, question.deadline, plan, search.left_over, search.proof, bound)
    return MachinesResult(instance, question.timed(solution))


class _Search:
    """The best schedule so far, and the proof that fewer than `bound` machines leave work over."""

    def __init__(self, problem: Problem, horizon: int, question: Question, least: int) -> None:
        self._least = least  # which the fixed jobs take
        self._problem, self._question, self._windows = problem, question, problem.cut(horizon)
        self.bins = [window.length for window in self._windows]
        self.schedule: Schedule | None = None
        self.count = problem.machine_count + 1
        self.bound, self.left_over, self.proof = least, 0, Proof("volume")

    def run(self) -> None:
        self._complete(Packing((), 0))
        if not self._problem.lengths:
            return
        # The volume refutes the count before the one that has time enough.
        enough = bisect_left(list(accumulate(self.bins)), self._problem.total)
        too_few = self._windows[enough].machine if enough < len(self.bins) else self.count - 1
        if too_few >= self._least:
            self.bound, self.left_over = too_few + 1, self._problem.total - sum(self._bins_of(too_few))
        budget = self._question.budget
        raise_bound(self._refute, lambda *_: None, self.bound, self.count, budget, _STRIDE_GROWTH)

    def _bins_of(self, count: int) -> list[int]:
        return self.bins[: bisect_left(self._windows, count, key=lambda window: window.machine)]

    def _refute(self, count: int) -> Proof | None:
        """The proof that so many machines are too few, or None if they are enough."""
        if count >= self.count:
            return None
        settings, budget = self._question.settings, self._question.budget
        packing, left_over, proof = most_packed(
            self._problem.lengths, self._bins_of(count), settings, budget, decide=True
        )
        if packing.length:  # the empty packing was completed at the start
            self._complete(packing)
        if left_over:
            self.bound, self.left_over, self.proof = count + 1, left_over, proof
            return proof
        if count < self.count:
            raise Stop
        return None

    def _complete(self, packing: Packing) -> None:
        """Put what a packing of the first bins leaves over into the later ones. Keep the best schedule."""
        lengths = self._problem.lengths
        rest = packing.leftovers(len(lengths))
        later = first_fit([lengths[job] for job in rest], self.bins[len(packing.bins) :])
        if packing.length + later.length == self._problem.total:
            contents = [*packing.bins, *([rest[item] for item in content] for content in later.bins)]
            schedule = Schedule.from_windows(self._problem, self._windows, contents)
            if (count := max(self._least, max(schedule.machines, default=-1) + 1)) < self.count:
                self.schedule, self.count = schedule, count


def _unrolled_far_enough(instance: DiscreteInstance, question: Question) -> tuple[DiscreteInstance, int]:
    """Endless repeats are written out to the deadline, or to a time by which one machine is enough."""
    while (until := instance.unrolled_until) is not None and until < question.horizon:
        problem = instance.problem.joined_at(until)
        bins = [window.length for window in problem.cut(until) if window.machine == 0]
        if first_fit(problem.lengths, bins).length == problem.total:
            return instance, until
        instance = question.unrolled(instance, min(2 * until + 1, question.horizon))
    return instance, question.horizon


def _refuse_misfit(instance: DiscreteInstance, question: Question, widest: int) -> None:
    scale, longest = instance.scale, max(instance.problem.lengths, default=0)
    if longest > widest:
        job = instance.workload.label(longest)
        raise InputError(
            f"deadline: no number of machines meets {scale.format_moment(question.deadline)}, since "
            f"{job} takes {scale.format(longest)} and the longest window before then is "
            f"{scale.format(widest)}; give a later deadline, or split the job"
        )


def _no_schedule(instance: DiscreteInstance, question: Question, search: _Search) -> BaseException:
    count, deadline = len(instance.machines), instance.scale.format_moment(question.deadline)
    if search.bound > count:
        return InputError(
            f"deadline: no number of machines up to the instance's {count:,} meets {deadline}; "
            "add machines, give a later deadline, or use fit to see what is left out"
        )
    if question.budget.interrupted:
        return KeyboardInterrupt()
    return NotApplicableError(
        f"deadline: time ran out before the jobs were fitted on any number of machines by {deadline}, "
        f"though {search.bound:,} may be enough; raise {option('time_limit')}, or add machines"
    )
