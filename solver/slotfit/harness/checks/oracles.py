"""Holds the packing oracles to their promises, at the horizons that their bisections tried."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from slotfit.approximation.mssp.greedy import pack_greedily
from slotfit.approximation.mssp.ptas import pack_by_scheme
from slotfit.base.errors import NotApplicableError
from slotfit.exact.mssp import pack_by_milp
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.candidates.fault import describe_crash
from slotfit.harness.number_forms import exact_text
from slotfit.harness.plan import Plan
from slotfit.harness.records import Finding, Variant, Verdict
from slotfit.instance.instance import Instance
from slotfit.methods.registry import METHODS
from slotfit.model.packing import Packing
from slotfit.model.run import Budget, Stop, Trial

Bins = tuple[int, ...]
_COARSE_ITEM = 5000  # about the largest item after rounding, at which the MILP still proves quickly
_FEW_ITEMS = 12  # up to so many, trying every set of them is quick


class OracleCheck:
    """The checks for one instance. The MILP solves each set of bins at most once."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._items, self._plan, self._scale = instance._discrete.problem.lengths, plan, instance.scale
        self._machines = len(instance.machines)
        self._optima: dict[tuple[Bins, Bins], tuple[int, int]] = {}
        self.horizons: set[int] = set()

    def findings(self, variant: Variant, steps: Sequence[Trial]) -> list[Finding]:
        """The first fault among the steps or, failing that, the first doubt."""
        budget = Budget(self._plan.time_limit)
        oracle = self._oracle(variant, budget)
        if oracle is None:
            return []
        found = []
        for step in steps:
            if variant.epsilon is not None and step.settled_by != "search":
                continue  # the scheme was not asked here, and might take exponential time
            at = f"at horizon {self._scale.format(step.horizon)}"
            try:
                for verdict, check, message in self._check(variant, step, *oracle, budget):
                    found.append(Finding(verdict, check, variant.label, f"{at} {message}"))
            except (Stop, NotApplicableError) as reason:
                message = f"{at} was not checked against the MILP: {str(reason) or 'time ran out'}"
                found.append(Finding("inconclusive", "oracle", variant.label, message))
                break
            except Exception as error:
                message = f"{at} {describe_crash(error)}"
                found.append(Finding("fail", "crash", variant.label, message, type(error).__name__))
            self.horizons.add(step.horizon)
        return sorted(found, key=lambda finding: finding.verdict != "fail")[:1]

    def _oracle(self, variant: Variant, budget: Budget) -> tuple[Callable[[Bins], Packing], Fraction] | None:
        """The method's oracle, and the share of the greatest length that it must pack."""
        oracle = None if variant.method == CANDIDATE else METHODS[variant.method].oracle
        if oracle == "greedy":
            return lambda bins: pack_greedily(self._items, bins, budget), Fraction(1, 2)
        if oracle != "scheme" or variant.epsilon is None:
            return None
        accuracy = variant.epsilon / self._machines
        return (
            lambda bins: pack_by_scheme(self._items, bins, accuracy, budget, shortcuts=variant.shortcuts),
            1 - accuracy,
        )

    def _check(
        self, variant: Variant, step: Trial, pack: Callable[[Bins], Packing], share: Fraction, budget: Budget
    ) -> Iterator[tuple[Verdict, str, str]]:
        budget.check()
        packing, length = pack(step.bins), self._scale.format
        if flaw := _flaw(packing, self._items, step.bins):
            yield "fail", "packing", f"gives a packing that {flaw}"
            return
        # With shortcuts, the bisection may cut its oracle short, so its own figure promises less.
        as_in_the_paper = variant.epsilon is None or not variant.shortcuts
        packed = min(packing.length, step.packed) if as_in_the_paper else packing.length
        if packed >= share * min(sum(self._items), sum(step.bins)):
            return  # no optimum could be large enough to break the promise
        ceiling = self._coarse_bound(step.bins, budget)
        if ceiling is not None and share * ceiling <= packed <= ceiling:
            return
        best, bound = self._optimum(self._items, step.bins, budget)
        bound = bound if ceiling is None else min(bound, ceiling)
        if ceiling is not None and best < bound and len(self._items) <= _FEW_ITEMS:
            best = bound = fullest_set(self._items, step.bins)
        if packing.length > bound:
            yield "fail", "oracle", f"packs {length(packing.length)}, above the proved bound {length(bound)}"
        elif packed < share * best:
            promise = f"less than {exact_text(share)} of the possible {length(best)}"
            yield "fail", "oracle", f"packs {length(packed)}, {promise}"
        elif packed < share * bound:
            between = f"between {length(best)} and {length(bound)}"
            yield "inconclusive", "oracle", f"packs {length(packed)}, and the MILP's optimum lies {between}"

    def _coarse_bound(self, bins: Bins, budget: Budget) -> int | None:
        """A bound from smaller numbers, where these are too large for the MILP to prove much.

        Whatever fits still fits when items and bins are rounded down, and weighs no more than the rounded
        optimum plus all that was rounded away.
        """
        grain = max(self._items) // _COARSE_ITEM
        if grain < 2:
            return None
        items = tuple(item // grain for item in self._items if item >= grain)
        _, bound = self._optimum(items, tuple(capacity // grain for capacity in bins), budget)
        return grain * bound + sum(item % grain for item in self._items)

    def _optimum(self, items: Bins, bins: Bins, budget: Budget) -> tuple[int, int]:
        """The most that the MILP packs, and its proved bound."""
        shortest = min(items)
        usable = tuple(sorted(capacity for capacity in bins if capacity >= shortest))
        if (items, usable) not in self._optima:
            plan = self._plan
            packing, bound = pack_by_milp(items, usable, budget, backend=plan.backend, threads=plan.threads)
            if flaw := _flaw(packing, items, usable):
                raise AssertionError(f"the MILP's packing {flaw}")
            self._optima[items, usable] = packing.length, bound
        return self._optima[items, usable]


def fullest_set(items: Sequence[int], bins: Sequence[int]) -> int:
    """The greatest length that fits, over all sets of items. The size of the numbers does not matter.

    The bins are filled in order, so the earliest bin and the least load with which a set ends serve best.

    >>> fullest_set([5, 4, 4, 3], [7, 2, 6])
    12
    """
    ends, most = {0: (0, 0)}, 0
    for chosen in range(1 << len(items)):
        if chosen not in ends:
            continue
        last, load = ends[chosen]
        most = max(most, sum(item for index, item in enumerate(items) if chosen >> index & 1))
        for index, item in enumerate(items):
            places = ((at, item + load * (at == last)) for at in range(last, len(bins)))
            end = next((place for place in places if place[1] <= bins[place[0]]), None)
            if end is not None and not chosen >> index & 1:
                ends[chosen | 1 << index] = min(end, ends.get(chosen | 1 << index, end))
    return most


def _flaw(packing: Packing, items: Sequence[int], bins: Sequence[int]) -> str | None:
    used = [item for content in packing.bins for item in content]
    if len(packing.bins) != len(bins) or not all(0 <= item < len(items) for item in used):
        return "has other bins or items than it was given"
    if len(set(used)) < len(used):
        return "holds an item twice"
    if any(
        sum(items[item] for item in content) > room for content, room in zip(packing.bins, bins, strict=True)
    ):
        return "overfills a bin"
    return None if packing.length == sum(items[item] for item in used) else "misstates its length"
