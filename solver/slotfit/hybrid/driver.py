"""The hybrid's plan: which step runs when. It holds a schedule and a bound, and works until they meet.

Most instances are easy, so the cheapest steps go first, and nothing heavy is loaded until they have failed.
No one step wins on the rest, so each gets a share of every round, and the rounds grow. The step that suits
an instance thus costs at most a constant factor more than it would alone. `team.py` has the opening
and one round, and `params.py` the shares.
"""

from contextlib import suppress
from fractions import Fraction

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.certify import certify, withdraw_costly_certificate
from slotfit.hybrid.counts import Counts
from slotfit.hybrid.dominant_patterns import DominanceWorker
from slotfit.hybrid.giving_way import GivingWay
from slotfit.hybrid.heuristics.first_fill import fill_at_volume_bound
from slotfit.hybrid.longest_jobs import LongestJobs
from slotfit.hybrid.params import PLAN
from slotfit.hybrid.settling import settling_gaps
from slotfit.hybrid.shared_bounds import SharedBounds
from slotfit.hybrid.shortest_windows import ShortestWindows
from slotfit.hybrid.subproblem import Player
from slotfit.hybrid.team import Team
from slotfit.model.problem import Problem
from slotfit.model.run import Run, Stop
from slotfit.packing.deadline import leave_time_to_finish


def hybrid(problem: Problem, run: Run) -> Fraction:
    """Solve to a proved optimum, or to the relative gap in the settings."""
    leave_time_to_finish(run.budget, len(problem.lengths), PLAN.closing_seconds_per_job)

    # 1. A first schedule. The volume bound is the optimum so often that one try at it precedes LPT.
    if not fill_at_volume_bound(problem, run):
        run.offer(lpt_schedule(problem))

    # From here on any check raises Stop once the gap is closed, or the time is up.
    shared = SharedBounds(run)
    try:
        # 2. The opening: bounds that need no search, presolve, and a short try for each cheap step.
        team = Team(shared)

        # 3. The rounds, in which the same steps also work on three kinds of subproblem.
        _play_rounds(shared, team)
    except Stop:
        shared.release()
        if not shared.closed:
            raise
    finally:
        costly = withdraw_costly_certificate(run)

    # 4. A certificate for a bound that has none.
    certify(run, costly, lp_fits=shared.lp_fits_at < run.bound)
    return 1 + (run.settings.gap if run.makespan == run.bound else shared.gap)


def _play_rounds(shared: SharedBounds, team: Team) -> None:
    longest_jobs, dominance = LongestJobs(shared, Team), DominanceWorker(shared, Team)
    shortest_windows = GivingWay(ShortestWindows(shared, Team), shared, team.reduced)
    counts = Counts(shared, team.reduced)

    def play(effort: int) -> int:
        """Return the effort of the next round."""
        for player in (team, longest_jobs, counts, shortest_windows, dominance):
            player.advance(effort)
        return int(effort * PLAN.growth)

    effort = PLAN.first_effort
    for gap in settling_gaps(shared, team.reduced):
        effort = play(effort)
        shared.settle_for(gap)
    while shared.settings.threads == 1 or effort < team.solo_effort:
        effort = play(effort)
    specialists = [player for player in (team.resplitting, team.specialist) if player is not None]
    second: list[Player] = [dominance, *specialists, counts, shortest_windows, team.primal]
    _play_in_parallel(shared, [[team.dual, longest_jobs], second], effort)


def _play_in_parallel(shared: SharedBounds, sides: list[list[Player]], effort: int) -> None:
    """Give each side a thread. HiGHS, the kernels and NumPy all release the interpreter's lock."""
    from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait  # slow to import

    def work(side: list[Player], effort: int) -> None:
        with suppress(Stop):
            while True:
                for worker in side:
                    shared.check()
                    worker.advance(effort)
                effort = int(effort * PLAN.parallel_growth)

    with ThreadPoolExecutor(len(sides)) as pool:
        futures = [pool.submit(work, side, effort) for side in sides]
        try:
            while not wait(futures, PLAN.publish_seconds, FIRST_COMPLETED).done:
                shared.publish()
        finally:
            shared.interrupted = True
    shared.publish()
    for future in futures:
        future.result()
    raise Stop
