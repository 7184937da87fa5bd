"""`slotfit solve`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from slotfit.files.reading import read
from slotfit.methods.solving import solve


def command(
    file: Path,
    method: str = "hybrid",
    epsilon: str = "0.1",
    time_limit: float = 60,
    seed: int = 0,
    threads: int | None = None,
    shortcuts: bool = True,
    backend: str = "highs",
    format: Annotated[str, typer.Option()] = "text",
) -> int:
    """Schedule the jobs to finish as early as possible."""
    result = solve(
        read(file),
        method,
        epsilon=epsilon,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
        shortcuts=shortcuts,
        backend=backend,
    )
    print(json.dumps(result.to_dict(), default=float) if format == "json" else repr(result))
    return 130 if result.interrupted else 0
