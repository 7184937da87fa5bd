"""The hybrid method. It holds a schedule and a lower bound, and works until they meet."""

from fractions import Fraction

from slotfit.hybrid.certify import certify, withdraw_costly_certificate
from slotfit.hybrid.opening import find_first_schedule, play_opening
from slotfit.hybrid.state import State
from slotfit.hybrid.step import Context
from slotfit.model.problem import Problem
from slotfit.model.run import Run, Stop
from slotfit.packing.deadline import leave_time_to_finish

_CLOSING_SECONDS_PER_JOB = 2.5e-6  # kept back from the time limit, for checking the last schedule


def hybrid(problem: Problem, run: Run) -> Fraction:
    """Solve to a proved optimum, or to the relative gap in the settings."""
    leave_time_to_finish(run.budget, len(problem.lengths), _CLOSING_SECONDS_PER_JOB)
    state = State(run)
    try:  # any check of the state raises Stop once the gap is closed or the time is up
        filled = find_first_schedule(state)
        _follow_plan(play_opening(state, filled))
    except Stop:
        state.release()
        if not state.closed:
            raise
    finally:
        costly = withdraw_costly_certificate(run)
    certify(run, costly, lp_fits=state.lp_fits_at < run.bound)
    return 1 + (run.settings.gap if run.makespan == run.bound else state.gap)


def _follow_plan(context: Context) -> None:
    state = context.state
    # Most runs end in the opening, and should not pay for importing every step.
    from slotfit.hybrid.plan import PLAN
    from slotfit.hybrid.scheduler import Portfolio
    from slotfit.hybrid.settling import settling_gaps

    portfolio = Portfolio(PLAN, context)
    for work, gap in settling_gaps(context):
        portfolio.run_until(work)
        state.settle_for(gap)
    portfolio.run(state.settings.threads)
