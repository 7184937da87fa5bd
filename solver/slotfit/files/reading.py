"""Reads an instance from a file."""

import json
from decimal import Decimal
from pathlib import Path

from slotfit.model.instance import Instance


def read(path: str | Path) -> Instance:
    """Read an instance file."""
    return Instance.from_dict(json.loads(Path(path).read_text(encoding="utf-8"), parse_float=Decimal))
