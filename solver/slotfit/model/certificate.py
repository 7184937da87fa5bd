"""Confirms a lower bound from its certificate, in integers, with no engine and no method's code."""

from collections.abc import Sequence
from typing import Any


def confirm_certificate(
    certificate: Any, machine_count: int, lengths: Sequence[int], reserved: Sequence[tuple[int, int, int]]
) -> int:
    """Return the bound, in ticks, that the certificate proves. Raise InputError if it proves none."""
    raise NotImplementedError
