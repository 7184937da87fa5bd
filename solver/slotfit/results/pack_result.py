"""The answer of `pack`. It cannot exist unless its packing is valid."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import nextafter
from typing import Any, Generic, Literal, NamedTuple, TypeAlias

from slotfit.base.errors import FaultyAnswerError, show
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.instance.pack_instance import PackInstance
from slotfit.model.packing import Packing
from slotfit.solutions.solution import Status
from slotfit.timebase.types import N

PackMethod: TypeAlias = Literal["ptas", "fptas", "greedy", "hybrid", "milp"]


class Bin(NamedTuple, Generic[N]):
    """One bin and the names of its items, in the user's units."""

    bin: str
    capacity: N
    load: N
    items: list[str]


@dataclass(frozen=True, repr=False)
class PackResult(Generic[N]):
    """A packing, with a proved upper bound on the total size that can be packed.

    Only `pack` makes one, and only once the packing has been checked.

    Attributes:
        method: The name of the method that ran.
        guarantee: The share of the greatest total size that theory promises, or None if there is none.
        seconds: How long the run took.
        interrupted: Whether Ctrl-C ended the run.

    Examples:
        >>> from slotfit import pack
        >>> result = pack({"axle": 5, "bolt": 4, "cam": 3}, [7])
        >>> result.status, result.length, result.bins[0].items, result.unpacked
        ('optimal', 7, ['bolt', 'cam'], ['axle'])
    """

    _task: PackInstance
    method: PackMethod
    _packing: Packing
    _bound_ticks: int
    guarantee: Fraction | None
    seconds: float
    _stopped: bool = False
    interrupted: bool = False

    def __post_init__(self) -> None:
        fault = self._fault()
        if fault:
            raise FaultyAnswerError(f"{self.method} gave an invalid packing: {fault}")

    def _fault(self) -> str | None:
        task, contents = self._task, self._packing.bins
        if len(contents) != len(task.bins):
            return f"it has {len(contents)} bins, not {len(task.bins)}"
        for item, count in Counter(item for content in contents for item in content).items():
            if not 0 <= item < len(task.items):
                return f"there is no item {item + 1}"
            if count > 1:
                return f"item {show(task.item_names[item])} is packed {count} times"
        loads = [sum(task.items[item] for item in content) for content in contents]
        for name, load, capacity in zip(task.bin_names, loads, task.bins, strict=True):
            if load > capacity:
                return f"bin {show(name)} is overfull"
        if sum(loads) != self._packing.length:
            return "its length is not the sum of its items"
        return "its length is above its upper bound" if self._packing.length > self._bound_ticks else None

    def _size(self, ticks: int) -> N:
        size: N = self._task.scale.to_user(ticks)
        return size

    def _bins(self, convert: Callable[[int], Any]) -> tuple[Bin, ...]:
        task = self._task
        return tuple(
            Bin(
                name,
                convert(capacity),
                convert(sum(task.items[item] for item in content)),
                [task.item_names[item] for item in sorted(content)],
            )
            for name, capacity, content in zip(task.bin_names, task.bins, self._packing.bins, strict=True)
        )

    @property
    def status(self) -> Status:
        """How good the packing is known to be.

        The status is "optimal" if the length meets the upper bound. Otherwise it is "stopped" if the time
        limit or Ctrl-C ended the run, and "approximate" if the method finished.
        """
        if self._packing.length == self._bound_ticks:
            return "optimal"
        return "stopped" if self._stopped else "approximate"

    @property
    def length(self) -> N:
        """The total size of the packed items."""
        return self._size(self._packing.length)

    @property
    def upper_bound(self) -> N:
        """A proved upper bound: no packing has a greater length."""
        return self._size(self._bound_ticks)

    @property
    def bins(self) -> tuple[Bin[N], ...]:
        """The bins, in the order given.

        Each is a named tuple of `bin`, which is its name, its `capacity`, its `load`, and the names of its
        `items`.
        """
        return self._bins(self._task.scale.to_user)

    @property
    def unpacked(self) -> list[str]:
        """The names of the items that are in no bin."""
        return [self._task.item_names[item] for item in self._packing.leftovers(len(self._task.items))]

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data.

        Returns:
            A dictionary with what `slotfit pack --format json` prints.

        Examples:
            >>> from slotfit import pack
            >>> pack([5, 4, 3], [7]).to_dict()["bins"]
            [{'bin': '1', 'capacity': 7, 'load': 7, 'items': ['2', '3']}]
        """
        number = self._task.scale.to_json
        return {
            "format_version": FORMAT_VERSION,
            "method": self.method,
            "status": self.status,
            "length": number(self._packing.length),
            "upper_bound": number(self._bound_ticks),
            "guarantee": None if self.guarantee is None else _printable_share(self.guarantee),
            "seconds": self.seconds,
            "bins": [row._asdict() for row in self._bins(number)],
            "unpacked": self.unpacked,
        }

    def __repr__(self) -> str:
        return f"<PackResult {self.method} {self.status} length={self.length} upper_bound={self.upper_bound}>"


def _printable_share(share: Fraction) -> float:
    """A float that does not print above the share, so that the printed promise still holds."""
    number = float(share)
    return nextafter(number, 0) if Fraction(repr(number)) > share else number
