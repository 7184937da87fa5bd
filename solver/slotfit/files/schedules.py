"""Reads a schedule: what `solve` wrote, or the same rows from another tool."""

from pathlib import Path
from typing import Any

from slotfit.files.json_text import load_json


def read_schedule(path: str | Path, **options: Any) -> Any:
    """Read a schedule into the form that `verify` takes."""
    return load_json(path)
