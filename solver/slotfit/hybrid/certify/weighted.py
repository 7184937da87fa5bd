"""Writes flat weights from the pattern LP and, where that fits, a tree by branch and price.

The branches are listed by the checker's own code, so that the tree has exactly the children that it asks for.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from slotfit.checking.outcomes import Meter, TooMuchWorkError, rejection, require_room
from slotfit.checking.patterns import Branch, Case, Weighing, fillings, placings
from slotfit.checking.tree import Node, confirm_tree
from slotfit.hybrid.certify.params import CERTIFY
from slotfit.hybrid.certify.question import Question
from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.pattern_lp.params import LP

if TYPE_CHECKING:
    from slotfit.pattern_lp.relaxation import Relaxation, Relaxed

_SEARCHES: tuple[Node, ...] = {"kind": "search", "by": "window"}, {"kind": "search", "by": "job"}
_WHOLE = 1e-6  # a use this close to an integer is not split


def relaxing_limits(question: Question) -> list[int]:
    """Window lengths above which the LP may judge by volume alone, rising. None, if there can be no LP."""
    (jobs, windows), reduced = question.case, question.reduced
    if (
        not windows
        or not reduced.fits_64_bits
        or len(reduced.lengths) + len(set(windows)) > CERTIFY.most_rows
    ):
        return []
    limit = LP.relax_above_items * sum(jobs) // len(jobs)
    if windows[-1] <= max(limit, CERTIFY.narrow_window * reduced.unit):
        return [windows[-1]]
    return [limit, windows[-1]]


class WeightedProver:
    """Keeps its LP, and the cases that it has refuted, from one call to the next."""

    def __init__(self, question: Question, relax_above: int, budget: Budget) -> None:
        self._question, self._relax_above, self._budget = question, relax_above, budget
        self._unit = question.reduced.unit
        self._nodes: list[Node] = list(_SEARCHES)
        self._refuted: dict[Case, int] = {}
        self._splits: dict[Case, tuple[Node, list[Branch]]] = {}
        self._blame: Counter[int] = Counter()
        self._last_leaf: tuple[int, Integers] | None = None
        self._root: Relaxed | None = None
        self._numbers = 0

    @cached_property
    def _relaxation(self) -> "Relaxation":
        from slotfit.pattern_lp.relaxation import Relaxation

        reduced, horizon = self._question.reduced, self._question.horizon
        relaxation = Relaxation(reduced, horizon, self._relax_above // self._unit, self._budget)
        relaxation.move_to(horizon)
        return relaxation

    def flat(self, meter: Meter) -> Proof | None:
        """None means that the LP has no such weights."""
        question = self._question
        self._root = self._root or self._solve(question.case, meter, fully=False)
        if self._root.spare >= 0:
            return None
        leaf = {"kind": "weights", **self._weights(question.case, self._root.weights)}
        return question.confirm(question.proof(leaf), meter)

    def tree(self, meter: Meter) -> Proof | None:
        """The flat weights if there are any, or else a tree."""
        question = self._question
        if (proof := self.flat(meter)) or len(question.case.windows) > CERTIFY.most_tree_windows:
            return proof
        root = self._refute(question.case, meter)
        return question.confirm(question.proof(*_reachable(self._nodes, root)), meter)

    def _refute(self, case: Case, meter: Meter) -> int:
        """The number of a node that refutes the case."""
        if case not in self._refuted:
            number = None if case in self._splits else self._leaf_or_split(case, meter)
            if number is None:
                node, branches = self._splits[case]
                children = [(self._refute(rest, meter), window, *jobs) for window, jobs, rest in branches]
                number = self._add({**node, "children": children})
                self._blame[node["length"]] += 1
                del self._splits[case]
            self._refuted[case] = number
        return self._refuted[case]

    def _leaf_or_split(self, case: Case, meter: Meter) -> int | None:
        """A leaf's number. If there is no leaf, choose how to split the case."""
        for number, search in enumerate(_SEARCHES):
            with suppress(TooMuchWorkError), meter.part(CERTIFY.leaf_search) as part:
                confirm_tree([search], case, part)
                return number
        if self._last_leaf and self._outweighs(case, self._last_leaf[1], meter):
            return self._last_leaf[0]
        relaxed = self._solve(case, meter, fully=True)
        if relaxed.spare < 0:
            # It names all jobs and windows, since other cases may use it.
            number = self._add({"kind": "weights", **self._weights(self._question.case, relaxed.weights)})
            self._last_leaf = number, relaxed.weights
            return number
        self._splits[case] = self._narrowest(case, relaxed, meter)
        return None

    def _add(self, node: Node) -> int:
        self._numbers += 2 * len(node["weights"]) + sum(map(len, node.get("children", ())))
        require_room(self._numbers, CERTIFY.most_numbers)
        self._nodes.append(node)
        return len(self._nodes) - 1

    def _narrowest(self, case: Case, relaxed: "Relaxed", meter: Meter) -> tuple[Node, list[Branch]]:
        """The node, without its children, that has the fewest branches."""
        fields = self._weights(case, relaxed.weights)
        weighing = Weighing.of(case, dict(fields["weights"]), fields["exact_up_to"], meter)
        best: tuple[Node, list[Branch]] | None = None
        steps = CERTIFY.least_listing
        while best is None:
            meter.expect(steps)
            for kind, length in self._candidates(case, relaxed):
                with suppress(TooMuchWorkError), meter.part(steps) as part:
                    listing = (placings if kind == "job" else fillings)(case, length, weighing, part)
                    branches = list(islice(listing, len(best[1]) if best else None))
                    if best is None or len(branches) < len(best[1]):
                        best = {"kind": kind, "length": length, **fields}, branches
            steps *= CERTIFY.growth
        return best

    def _candidates(self, case: Case, relaxed: "Relaxed") -> Iterator[tuple[str, int]]:
        """The longest job, the shortest window, and jobs that the LP splits, first those used before."""
        split = np.abs(relaxed.uses - np.rint(relaxed.uses)) > _WHOLE
        jobs = self._relaxation.lengths[relaxed.patterns[split].any(axis=0)] * self._unit
        rivals = sorted(set(jobs.tolist()) & set(case.jobs), key=lambda job: (-self._blame[job], -job))
        yield "window", case.windows[0]
        yield from (("job", job) for job in dict.fromkeys([case.jobs[-1], *rivals[: CERTIFY.candidates]]))

    def _weights(self, case: Case, weights: Integers) -> Node:
        """The fields of a node that hold these weights."""
        lengths, left = (length * self._unit for length in self._question.reduced.lengths), set(case.jobs)
        pairs = zip(lengths, weights.tolist(), strict=True)
        return {
            "exact_up_to": max((window for window in case.windows if window <= self._relax_above), default=0),
            "weights": tuple((length, weight) for length, weight in pairs if weight and length in left),
        }

    def _counts(self, case: Case) -> tuple[Integers, Integers]:
        """The case as the LP's items and bins."""
        relaxation, jobs, windows = self._relaxation, Counter(case.jobs), Counter(case.windows)
        return (
            np.array([jobs[length * self._unit] for length in relaxation.lengths.tolist()]),
            np.array([windows[capacity * self._unit] for capacity in relaxation.capacities.tolist()]),
        )

    def _solve(self, case: Case, meter: Meter, *, fully: bool) -> "Relaxed":
        meter.expect(CERTIFY.first_work // 2)
        relaxation, before = self._relaxation, self._relaxation.work
        relaxed = relaxation.solve(*self._counts(case), before + meter.left, fully=fully)
        meter.spend(min(relaxation.work - before, meter.left))
        if relaxed is None:
            meter.expect(1)
            raise rejection("the LP failed")
        return relaxed

    def _outweighs(self, case: Case, weights: Integers, meter: Meter) -> bool:
        """Whether the weights of the last leaf refute this case too, as they often do among siblings."""
        relaxation, before = self._relaxation, self._relaxation.work
        _, spare = relaxation.weigh(*self._counts(case), weights)
        meter.spend(relaxation.work - before)
        return spare < 0


def _reachable(nodes: list[Node], root: int) -> list[Node]:
    """The root's tree, numbered afresh. Children come before their parents."""
    used = {root}
    for number in reversed(range(root + 1)):
        if number in used:
            used.update(child[0] for child in nodes[number].get("children", ()))
    numbers = {old: new for new, old in enumerate(sorted(used))}

    def renumbered(node: Node) -> Node:
        children = [(numbers[child], *rest) for child, *rest in node.get("children", ())]
        return {**node, "children": children} if "children" in node else node

    return [renumbered(nodes[number]) for number in numbers]
