"""Schedule jobs on identical machines around reservations, and prove how good the answer is.

>>> result = solve(Instance(2, [3, 3, 2, 2, 2], [Reservation(2, 3, 5)]), method="lpt")
>>> result.makespan, result.status
(7, 'optimal')
"""

from importlib import import_module
from typing import TYPE_CHECKING

from slotfit.base.errors import InputWarning, SlotfitError
from slotfit.files.reading import read
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.solve import solve
from slotfit.results.result import Result
from slotfit.results.verification import verify

if TYPE_CHECKING:
    from slotfit.harness.crosscheck import crosscheck
    from slotfit.harness.studies.study import study
    from slotfit.harness.suites.generators import generate
    from slotfit.harness.worst import worst
    from slotfit.methods.fit import fit
    from slotfit.methods.machines import fewest_machines
    from slotfit.methods.pack import pack

__version__ = "0.2.0"
__all__ = [
    "InputWarning",
    "Instance",
    "Reservation",
    "Result",
    "SlotfitError",
    "crosscheck",
    "fewest_machines",
    "fit",
    "generate",
    "pack",
    "read",
    "solve",
    "study",
    "verify",
    "worst",
]

_IMPORTED_ON_USE = {
    "crosscheck": "slotfit.harness.crosscheck",
    "fewest_machines": "slotfit.methods.machines",
    "fit": "slotfit.methods.fit",
    "generate": "slotfit.harness.suites.generators",
    "pack": "slotfit.methods.pack",
    "study": "slotfit.harness.studies.study",
    "worst": "slotfit.harness.worst",
}


def __getattr__(name: str) -> object:
    if name in _IMPORTED_ON_USE:
        return getattr(import_module(_IMPORTED_ON_USE[name]), name)
    raise AttributeError(f"module 'slotfit' has no attribute {name!r}")
