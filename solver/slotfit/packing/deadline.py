"""Ends the work on a huge input early enough for the answer to be on time."""

from slotfit.model.run import Budget

SECONDS_PER_ITEM = 6e-6  # about what it takes, after a stop, to fall back on a quick answer and to check it


def leave_time_to_finish(budget: Budget, item_count: int, seconds_per_item: float = SECONDS_PER_ITEM) -> None:
    """Bring the deadline forward, if the closing work would overrun the limit by more than 10% plus 1 s."""
    grace = 1 + (budget.deadline - budget.began) / 10
    budget.deadline -= max(0.0, item_count * seconds_per_item - grace)
