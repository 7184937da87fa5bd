"""Reads an instance from a file."""

from pathlib import Path
from typing import Any

from slotfit.files.json_text import load_json
from slotfit.model.instance import Instance


def read(path: str | Path, **options: Any) -> Instance:
    """Read an instance file."""
    return Instance.from_dict(load_json(path) | options)
