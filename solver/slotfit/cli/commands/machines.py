"""`slotfit machines`."""

from slotfit.cli.deadline_command import deadline_command
from slotfit.methods.machines import fewest_machines

command = deadline_command(
    fewest_machines,
    """Find the fewest machines that end every job by a deadline.

    Machines are taken in the instance's order, each with its own reservations. If neither the file nor
    --machines gives any, their number is unlimited, and they are called 1, 2 and so on.
    """,
    unlimited=True,
)

EPILOG = """
CSV holds only the schedule's rows. The JSON, which verify checks in full, has the keys format_version,
schedule, makespan, proof, certificate, unit, placed_reservations and seconds as for solve, and these:

\b
  status       'optimal' if the number meets its bound, else 'stopped'.
  deadline     The time since time 0. With a start, deadline_at is its clock
               time.
  machines     The number of machines that are taken.
  lower_bound  The number that is proved to be necessary.

\b
Exit status:
  0    There is an answer, even if time ran out before it was proved optimal.
  2    The input is bad or ambiguous, no number of machines meets the
       deadline, or time ran out before any schedule did.
  130  The run was stopped by Ctrl-C, and gave the best answer so far.
"""
