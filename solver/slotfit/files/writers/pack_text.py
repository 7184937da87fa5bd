"""Writes the answer of `slotfit pack` for people."""

from collections.abc import Sequence

from slotfit.base.escaping import terminal_text
from slotfit.base.option_names import option
from slotfit.results.pack_result import PackResult

_BINS_SHOWN = 50
_NAMES_SHOWN = 20


def packing_text(result: PackResult) -> str:
    """A summary, then each bin's items. Long lists are cut short."""
    task, size = result._task, result._task.scale.to_text
    lines = [
        f"Packed {size(result._packing.length)} of {size(sum(task.items))} ({result.status}).",
        f"No packing holds more than {size(result._bound_ticks)}.",
    ]
    if result.guarantee and result.status != "optimal":
        share = result.to_dict()["guarantee"]
        lines.append(f"Method {result.method} packs at least {share} of the most that fits.")
    lines.append("")
    for name, capacity, content in zip(
        task.bin_names[:_BINS_SHOWN], task.bins, result._packing.bins, strict=False
    ):
        load = sum(task.items[item] for item in content)
        lines.append(f"Bin {name} holds {size(load)} of {size(capacity)}: {_listed(result, sorted(content))}")
    if len(task.bins) > _BINS_SHOWN:
        more = len(task.bins) - _BINS_SHOWN
        lines.append(f"... and {more:,} more; {option('format', 'json')} lists them all")
    lines.append(f"Left out: {_listed(result, result._packing.leftovers(len(task.items)))}")
    return "".join(terminal_text(line, "utf-8") + "\n" for line in lines)


def _listed(result: PackResult, items: Sequence[int]) -> str:
    task = result._task
    shown = [
        f"{task.item_names[item]} (size {task.scale.to_text(task.items[item])})"
        for item in items[:_NAMES_SHOWN]
    ]
    if len(items) > _NAMES_SHOWN:
        shown.append(f"and {len(items) - _NAMES_SHOWN:,} more")
    return ("item " if len(items) == 1 else "items ") + ", ".join(shown) if items else "nothing"
