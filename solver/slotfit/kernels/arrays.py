"""The types of the kernels' arrays. Numba's signatures are derived from them, in `numba_cache.py`.

An array that is passed to a kernel from outside must be contiguous, in C's order.
"""

from typing import TypeAlias

import numpy as np

Ints: TypeAlias = np.ndarray[tuple[int], np.dtype[np.int64]]
IntTable: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.int64]]
Floats: TypeAlias = np.ndarray[tuple[int], np.dtype[np.float64]]
FloatTable: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.float64]]
Int32s: TypeAlias = np.ndarray[tuple[int], np.dtype[np.int32]]
UInt32s: TypeAlias = np.ndarray[tuple[int], np.dtype[np.uint32]]
Int16Table: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.int16]]
