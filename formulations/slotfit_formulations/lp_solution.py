"""The solution of a master problem. This module loads no engine."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Solution(NamedTuple):
    """An optimum, in floats. It guides a search and proves nothing."""

    values: Floats
    duals: Floats
