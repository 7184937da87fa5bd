"""Why a lower bound holds."""

from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["volume", "count", "subset_sum", "weights", "search", "engine", "scheme"]
CERTIFIED: tuple[Kind, ...] = ("volume", "count", "subset_sum", "weights")

_REASONS: dict[Kind, str] = {
    "volume": "before then, {jobs} need more time than the windows that can take them offer",
    "count": "before then, the windows have fewer places than there are of {jobs}",
    "subset_sum": "before then, {jobs} do not fit even if each window is filled as full as they allow",
    "weights": "under the certificate's weights, the jobs outweigh all that the windows can hold before then",
    "search": "a complete search found no way to fit the jobs before then",
    "engine": "the engine's search found no way to fit the jobs before then",
    "scheme": "the method's guarantee rules out an earlier finish",
}


@dataclass(frozen=True)
class Proof:
    """The argument that the jobs do not fit one tick before the bound.

    `min_length` restricts it to the jobs at least that long. `weights` pairs a length with its weight.
    """

    kind: Kind
    min_length: int = 1
    weights: tuple[tuple[int, int], ...] = ()

    def certificate(self, bound: int) -> dict[str, Any] | None:
        """The integers, in ticks, from which `confirm_certificate` redoes the argument, if there are any."""
        if self.kind not in CERTIFIED:
            return None
        if self.kind == "weights":
            return {"kind": self.kind, "bound": bound, "weights": [list(pair) for pair in self.weights]}
        return {"kind": self.kind, "bound": bound, "min_length": self.min_length}

    def explain(self, bound: str, min_length: str) -> str:
        """One sentence for people, given the bound and `min_length` in their units."""
        jobs = "the jobs" if self.min_length == 1 else f"the jobs of length {min_length} or more"
        return f"Nothing can finish before {bound}: {_REASONS[self.kind].format(jobs=jobs)}."
