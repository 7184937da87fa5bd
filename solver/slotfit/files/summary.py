"""The first line of an account: how much was read."""

from slotfit.base.account import counted
from slotfit.instance.discrete import DiscreteInstance


def summarise(instance: DiscreteInstance, *, unlimited: bool = False) -> str:
    """
    >>> summarise(DiscreteInstance(2, [5, 4], [(1, 2, 3)], unit="h"))
    'Read 2 jobs, 9 hours of work, for 2 machines. Downtime: 1 period, 1 hour in all.'
    """
    work = _amount(instance, sum(instance.job_ticks))
    jobs, machines = counted(len(instance.job_names), "job"), counted(len(instance.machines), "machine")
    if unlimited:  # how many were made, and so how often "all" counts, is no news
        return f"Read {jobs}, {work} of work, for any number of machines."
    return f"Read {jobs}, {work} of work, for {machines}. Downtime: {_downtime(instance)}."


def _downtime(instance: DiscreteInstance) -> str:
    parts = []
    if spans := instance.given_ticks:
        length = _amount(instance, sum(end - start for _, start, end in spans))
        parts.append(f"{counted(len(spans), 'period')}, {length} in all")
    if instance.endless:
        parts.append(counted(len(instance.endless), "endless repeat"))
    return ", and ".join(parts) or "none"


def _amount(instance: DiscreteInstance, ticks: int) -> str:
    number, unit = instance.scale.to_json(ticks), instance.scale.unit or ""
    return f"{number} {unit.removesuffix('s') if number == 1 else unit}".strip()
