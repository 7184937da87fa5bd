"""Recognises measured times that were saved with every digit of a float, most of which are noise."""

from slotfit.instance.discrete import DiscreteInstance

_MOST_MEANT_DIGITS = 12
_SAMPLE = 1000  # lengths, spread evenly over the jobs


def has_raw_timings(instance: DiscreteInstance) -> bool:
    """Whether most lengths are floats printed in full. Some are short by chance, or were filled in.

    >>> [has_raw_timings(DiscreteInstance(1, jobs)) for jobs in ([0.1 + 0.2, 2 / 3, 1.5], [10**15 + 1])]
    [True, False]
    """
    if instance.scale.ticks_per_unit == 1:
        return False
    sample = list(filter(None, instance.job_ticks[:: len(instance.job_ticks) // _SAMPLE + 1]))
    return 2 * sum(map(_is_in_full, map(instance.scale.to_text, sample))) > len(sample)


def _is_in_full(number: str) -> bool:
    return "." in number and len(number.replace(".", "").lstrip("0")) > _MOST_MEANT_DIGITS
