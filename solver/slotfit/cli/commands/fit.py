"""`slotfit fit`."""

from slotfit.cli.deadline_command import deadline_command
from slotfit.methods.fit import fit

command = deadline_command(
    fit,
    """Schedule the most work that ends by a deadline.

    The answer names the jobs that are left out. It counts their length, not their number. A job that fits no
    window at any time is refused, not left out.
    """,
)

EPILOG = """
CSV holds only the schedule's rows. The JSON, which verify checks in full, has the keys format_version,
schedule, makespan, proof, certificate, unit, placed_reservations and seconds as for solve, and these:

\b
  status       'optimal' if the work meets its bound, else 'stopped'.
  deadline     The time since time 0. With a start, deadline_at is its clock
               time.
  work         The total length of the scheduled jobs.
  upper_bound  A proved limit on that length.
  left_out     The names of the other jobs.

\b
Exit status:
  0    There is an answer, even if time ran out before it was proved optimal.
  2    The input is bad or ambiguous, or the output cannot be written.
  130  The run was stopped by Ctrl-C, and gave the best answer so far.
"""
