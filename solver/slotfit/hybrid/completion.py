"""Bin completion (Korf, 2002) as a step: a complete search that fills one bin at a time."""

from slotfit.hybrid.step import Decider, Outcome
from slotfit.model.statistics import Meter
from slotfit.packing.bin_completion import BinCompletion, table_words
from slotfit.packing.params import COMPLETION


class Completion(Decider):
    """Goes on where it left off, and starts anew when it has outgrown its table of failed states."""

    _search: BinCompletion
    _horizon, _memory = -1, 0

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        reduced, memory = self.reduced, table_words(meter.allowance)
        if horizon != self._horizon or memory >= COMPLETION.restart_growth * self._memory:
            self._horizon, self._memory = horizon, memory
            capacities = reduced.capacities(horizon).tolist()
            self._search = BinCompletion(reduced.lengths, reduced.counts, capacities, memory)
            meter.work += memory
        before, found = self._search.work, self._search.advance(meter.allowance, self.state)
        meter.work += self._search.work - before
        return self.outcome(horizon, found)
