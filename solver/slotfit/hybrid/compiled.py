"""The kernels that only the hybrid uses. Run as a module, it compiles every kernel into Numba's cache."""

import sys

from slotfit.hybrid.kernels import (
    balance,
    cover,
    heavy_patterns,
    matching,
    resplit,
    soft_knapsack,
    tilted_knapsack,
)
from slotfit.kernels.compiled import Kernel
from slotfit.model.run import Budget

BALANCE = Kernel(balance.balance)
RESPLIT = Kernel(resplit.resplit)
LIST_HEAVY = Kernel(heavy_patterns.list_heavy)
MATCH = Kernel(matching.match)
COVER_SEARCH = Kernel(cover.cover)
EXPECT = Kernel(soft_knapsack.expect)
EXPECT_TILTED = Kernel(tilted_knapsack.expect_tilted)
DRAW = Kernel(soft_knapsack.draw_items)


def compile_kernels(names: list[str]) -> None:
    """Load the named kernels, or all of them. Those that the cache lacks are compiled side by side."""
    for kernel in Kernel.defined:
        if not names or kernel.function.__name__ in names:
            kernel.is_compiled(Budget())


if __name__ == "__main__":
    compile_kernels(sys.argv[1:])
