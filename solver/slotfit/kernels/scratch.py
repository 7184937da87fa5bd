"""Working memory for kernels that fill it afresh in each call, so that one piece serves a whole thread."""

import threading
import weakref

import numpy as np
from numpy.typing import NDArray

_own = threading.local()


class Scratch:
    """One thread's piece. It is freed with the last object that keeps this one."""

    def __init__(self) -> None:
        self.release()

    @classmethod
    def of_this_thread(cls) -> "Scratch":
        scratch: Scratch | None = getattr(_own, "scratch", lambda: None)()
        if scratch is None:
            scratch = cls()
            _own.scratch = weakref.ref(scratch)
        return scratch

    def take(self, size: int) -> NDArray[np.int64]:
        """So many cells, whose contents last until the next call."""
        if len(self._cells) < size:
            self._cells: NDArray[np.int64] = np.empty(size, np.int64)
        return self._cells[:size]

    def release(self) -> None:
        self._cells = np.empty(0, np.int64)
