"""Schedule jobs on identical machines around reservations, and prove how good the answer is.

Only the names in `slotfit` and `slotfit.testing`, and others that the manual shows, are public. Submodules,
and attributes whose names begin with an underscore, may change in any release.

The package is typed, so a type checker reports a misspelt name, keyword or method. In the signatures, `N` is
the type of an instance's lengths and times, such as `int` or `timedelta`, which its answers share. The values
in JSON-like dictionaries, such as those of `to_dict`, are typed `Any`.

Examples:
    >>> result = solve(Instance(2, [3, 3, 2, 2, 2], [Reservation(2, 3, 5)]), method="lpt")
    >>> result.makespan, result.status
    (7, 'optimal')
"""

from importlib import import_module
from typing import TYPE_CHECKING

from slotfit.base.errors import FaultyAnswerError, InputError, InputWarning, NotApplicableError, SlotfitError
from slotfit.base.version import __version__ as __version__
from slotfit.files.reading import read
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.solve import Progress, solve
from slotfit.results.answers import FitResult, MachinesResult
from slotfit.results.result import MethodName, Result
from slotfit.results.rows import Row
from slotfit.results.verification import Verification, verify

# These are imported on first use, to keep start-up short. A type checker must not see `__getattr__`, or it
# would accept any name.
if TYPE_CHECKING:
    from slotfit.harness.counterexamples.worst_case import Worst
    from slotfit.harness.crosscheck import crosscheck
    from slotfit.harness.records import Answer, Failure, Finding, Record
    from slotfit.harness.report import Report
    from slotfit.harness.studies.study import study
    from slotfit.harness.suites.generators import generate
    from slotfit.harness.totals import Figures
    from slotfit.harness.worst import worst
    from slotfit.methods.fit import fit
    from slotfit.methods.machines import fewest_machines
    from slotfit.methods.pack import pack
    from slotfit.results.pack_result import PackResult
else:
    _IMPORTED_ON_USE = {
        "Worst": "slotfit.harness.counterexamples.worst_case",
        "crosscheck": "slotfit.harness.crosscheck",
        "Report": "slotfit.harness.report",
        "Figures": "slotfit.harness.totals",
        **dict.fromkeys(("Answer", "Failure", "Finding", "Record"), "slotfit.harness.records"),
        "study": "slotfit.harness.studies.study",
        "generate": "slotfit.harness.suites.generators",
        "worst": "slotfit.harness.worst",
        "fit": "slotfit.methods.fit",
        "fewest_machines": "slotfit.methods.machines",
        "pack": "slotfit.methods.pack",
        "PackResult": "slotfit.results.pack_result",
    }

    def __getattr__(name: str) -> object:
        if name in _IMPORTED_ON_USE:
            return getattr(import_module(_IMPORTED_ON_USE[name]), name)
        raise AttributeError(f"module 'slotfit' has no attribute {name!r}")


# The manual lists the names in this order.
__all__ = [  # noqa: RUF022
    "Instance",
    "Reservation",
    "read",
    "solve",
    "MethodName",
    "Progress",
    "Result",
    "Row",
    "verify",
    "Verification",
    "fit",
    "FitResult",
    "fewest_machines",
    "MachinesResult",
    "pack",
    "PackResult",
    "generate",
    "crosscheck",
    "study",
    "Report",
    "Figures",
    "Record",
    "Answer",
    "Finding",
    "Failure",
    "worst",
    "Worst",
    "SlotfitError",
    "InputError",
    "NotApplicableError",
    "FaultyAnswerError",
    "InputWarning",
]
