"""Diving (Sadykov et al., 2019): fix the patterns that the LP uses most, and solve it again."""

from collections import defaultdict
from random import Random
from typing import NamedTuple
from zlib import crc32

from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.params import COMPLETION
from slotfit.packing.presolve import Contents
from slotfit.packing.repack import Repacker
from slotfit.pattern_lp.node import Node
from slotfit.pattern_lp.params import DIVE
from slotfit.pattern_lp.pool import TOLERANCE
from slotfit.pattern_lp.relaxation import Relaxation, Relaxed


class Style(NamedTuple):
    """How a dive chooses."""

    trust: float  # the chance that a pattern used a whole time is fixed at once
    noise: float
    penalty: float  # for each item of a pattern, since the last bins will need many
    fully: bool  # whether the LP is solved to its optimum, or only until it fits

    @classmethod
    def first(cls, *, is_wide: bool) -> "Style":
        """On wide bins few patterns fit well, and it is best to follow the LP, one pattern at a time."""
        if is_wide:
            return cls(trust=0, noise=DIVE.first_wide_noise, penalty=0, fully=False)
        return cls(trust=1, noise=0, penalty=DIVE.first_penalty, fully=False)

    @classmethod
    def draw(cls, rng: Random, *, is_wide: bool) -> "Style":
        """On wide bins the LP is never solved to its optimum, which would take several times as long."""
        trust, penalty = (
            rng.choice(DIVE.trusts),
            rng.choice(DIVE.wide_penalties if is_wide else DIVE.penalties),
        )
        return cls(trust, DIVE.noise, penalty, not is_wide and rng.random() < DIVE.solve_fully)


class Diver:
    """Dives again and again at one horizon. After a dead end it reopens some bins, and keeps the rest."""

    def __init__(self, relaxation: Relaxation, horizon: int, rng: Random) -> None:
        self._relaxation, self.horizon, self._rng = relaxation, horizon, rng
        relaxation.move_to(horizon)
        self._counts = relaxation.counts_without_small_jobs()
        self._node = Node(relaxation, counts=self._counts)
        self._wear: defaultdict[int, float] = defaultdict(float)  # by a pattern's checksum
        self._descending, self._reach = True, 0
        self._style = Style.first(is_wide=relaxation.is_wide)
        self.dead_ends, self.failed_at_root = 0, False

    def advance(self, work: int, dead_ends: int) -> Contents | None:
        """Dive on, until so much work is done or so many more dead ends are met."""
        relaxation = self._relaxation
        relaxation.move_to(self.horizon)
        until, dead_ends = relaxation.work + work, self.dead_ends + dead_ends
        while relaxation.work < until and self.dead_ends < dead_ends:
            relaxed = relaxation.solve(
                self._node.counts,
                self._node.bins,
                until,
                fully=self._style.fully,
                strictly=True,
                roughly=True,
            )
            if relaxed is None:
                break
            self.failed_at_root = not relaxed.fits and not self._node.filled
            if self.failed_at_root:
                self.dead_ends += 1
                break
            if not relaxed.fits:
                self._retreat()
            elif (found := self._descend(relaxed)) is not None:
                return relaxation.with_small_jobs(found)
        return None

    def _descend(self, relaxed: Relaxed) -> Contents | None:
        node, rng = self._node, self._rng
        depth, self._descending = len(node.filled), True
        if node.counts.sum() <= COMPLETION.finish_items:
            finished = node.finish(COMPLETION.finish_work)
            if finished is SearchStatus.IMPOSSIBLE:
                self._retreat()
                return None
            if not isinstance(finished, SearchStatus):
                return finished
        style, uses, sizes = self._style, relaxed.uses.tolist(), relaxed.patterns.sum(axis=1).tolist()
        if self._wear:
            worn = zip(relaxed.patterns, uses, strict=True)
            uses = [use - self._wear.get(crc32(pattern.tobytes()), 0) for pattern, use in worn]
        for pattern, use in zip(relaxed.patterns, uses, strict=True):
            for _ in range(int(use + TOLERANCE)):
                if rng.random() < style.trust:
                    node.place(pattern)
        scores = [
            use + style.noise * rng.random() - style.penalty * size
            for use, size in zip(uses, sizes, strict=True)
        ]
        for row in sorted(range(len(uses)), key=scores.__getitem__, reverse=True):
            if len(node.filled) > depth:
                break
            node.place(relaxed.patterns[row])
        if len(node.filled) > depth and node.counts.any():
            return None
        if (found := self._pour(node)) is None:
            self._retreat()
        return found

    def _pour(self, node: Node) -> Contents | None:
        """Pack what the LP left to its volume-relaxed bins."""
        relaxation = self._relaxation
        if not node.counts.any():
            return node.contents()
        repacker = Repacker(relaxation.reduced, self._rng, relaxation.budget, node.contents())
        found = repacker.fill(self.horizon) or repacker.improve(DIVE.pour_work)
        relaxation.charge(repacker.work)
        return found

    def _retreat(self) -> None:
        rng, filled = self._rng, self._node.filled
        if self._descending or not filled:
            self.dead_ends += 1
            for depth, (_, pattern) in enumerate(filled, 1):
                self._wear[crc32(pattern.tobytes())] += DIVE.wear + DIVE.last_wear * (depth == len(filled))
            self._reach = max(DIVE.least_reopened, int(self._node.bins.sum()))
            if self.dead_ends % DIVE.fresh_start_every == 1:
                self._style = Style.draw(rng, is_wide=self._relaxation.is_wide)
            if self.dead_ends % DIVE.fresh_start_every == 0:
                self._reach = DIVE.fresh_reach * len(filled)
        else:
            self._reach = 2 * self._reach + 1
        self._descending = False
        # The latest choices are the likeliest to be wrong, and the very last one was.
        order = sorted(range(len(filled) - 1), key=lambda index: index * rng.random())
        kept = sorted(order[: max(0, len(order) - rng.randint(0, self._reach))])
        self._node = Node(self._relaxation, [filled[index] for index in kept], self._counts)
