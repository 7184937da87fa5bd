"""What the solvers did on each line of a suite: saved as JSON lines, and shown as tables and a chart."""

import json
from dataclasses import asdict, dataclass
from statistics import geometric_mean, median

from tables import print_table

OURS, CPSAT, JOBSHOP = "slotfit", "CP-SAT", "PyJobShop"


@dataclass(frozen=True)
class Outcome:
    makespan: int
    bound: int
    seconds: float  # the limit, unless it proved the optimum
    certified: bool = False
    sampled: bool = True  # false for a peer that ran only because the hybrid left the line open

    @property
    def proved(self):
        return self.makespan == self.bound

    @property
    def gap(self):
        return (self.makespan - self.bound) / max(self.bound, 1)


@dataclass(frozen=True)
class Record:
    """One line of a suite."""

    suite: str
    name: str
    limit: float
    megabytes: float  # the peak of the hybrid's process, up to and including this line
    peer_seconds: float | None  # another solver's time, if the suite gives one
    outcomes: dict[str, Outcome]

    @property
    def ours(self):
        return self.outcomes[OURS]

    def to_json(self):
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text):
        fields = json.loads(text)
        outcomes = {solver: Outcome(**outcome) for solver, outcome in fields["outcomes"].items()}
        return cls(**fields | {"outcomes": outcomes})


def by_suite(records):
    suites = {}
    for record in records:
        suites.setdefault((record.suite, record.limit), []).append(record)
    return list(suites.values())


def own_row(records):
    runs = [record.ours for record in records]
    return {
        "Suite": records[0].suite,
        "Limit": f"{records[0].limit:g} s",
        "Proved": f"{sum(run.proved for run in runs)} of {len(runs)}",
        "By certificate": sum(run.proved and run.certified for run in runs),
        "Widest gap left": f"{100 * max(run.gap for run in runs):.2g}%",
        "Median time": f"{1000 * median(run.seconds for run in runs):.1f} ms",
        "Geometric mean": f"{1000 * geometric_mean(run.seconds for run in runs):.1f} ms",
        "Total": f"{sum(run.seconds for run in runs):.1f} s",
        "Peak memory": f"{max(record.megabytes for record in records):.0f} MB",
    }


def peer_rows(records):
    """The instances left open get their own row, since adding them would bias the even sample."""
    for peer in (CPSAT, JOBSHOP):
        pairs = [(record.ours, record.outcomes[peer]) for record in records if peer in record.outcomes]
        if sample := [(ours, theirs) for ours, theirs in pairs if theirs.sampled]:
            yield _peer_row(records[0].suite, peer, sample)
        if len(sample) < len(pairs):
            left_open = [(ours, theirs) for ours, theirs in pairs if not ours.proved]
            yield _peer_row(f"{records[0].suite}, left open", peer, left_open)


def _peer_row(title, peer, pairs):
    our_total, their_total = (sum(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
    return {
        "Suite": title,
        "Peer": peer,
        "Instances": len(pairs),
        "Peer proved": sum(theirs.proved for _, theirs in pairs),
        "slotfit proved": sum(ours.proved for ours, _ in pairs),
        "Speed-up, geometric mean": _times(geometric_mean(b.seconds / a.seconds for a, b in pairs)),
        "Speed-up, total": _times(their_total / our_total),
        "Instances where the peer is better": sum(
            b.makespan < a.makespan or b.bound > a.bound for a, b in pairs
        ),
    }


def _times(ratio):
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2g}×"


def recorded_peer_rows(records):
    if timed := [record for record in records if record.peer_seconds is not None]:
        yield {
            "Suite": records[0].suite,
            "Instances": len(timed),
            "slotfit proved": sum(record.ours.proved for record in timed),
            "slotfit, total": f"{sum(record.ours.seconds for record in timed):.1f} s",
            "Peer, total": f"{sum(record.peer_seconds for record in timed):.1f} s",
        }


def print_tables(records):
    suites = by_suite(records)
    tables = {
        "The hybrid": [own_row(suite) for suite in suites],
        "Peers": [row for suite in suites for row in peer_rows(suite)],
        "Instances with `peer_seconds`": [row for suite in suites for row in recorded_peer_rows(suite)],
    }
    for title, rows in tables.items():
        if rows:
            print_table(title, list(rows[0]), [row.values() for row in rows])


def plot(records, path):
    """For each suite, the share of instances proved against time."""
    from matplotlib.figure import Figure

    suites = by_suite(records)
    figure = Figure(figsize=(3 * len(suites), 3.2), layout="constrained")
    panels = figure.subplots(1, len(suites), sharey=True, squeeze=False)[0]
    for axes, suite in zip(panels, suites, strict=True):
        limit = suite[0].limit
        for solver, style in ((OURS, "C0-"), (CPSAT, "C1--"), (JOBSHOP, "C2:")):
            runs = [run for record in suite if (run := record.outcomes.get(solver)) and run.sampled]
            if runs:
                times = sorted(run.seconds for run in runs if run.proved)
                shares = [100 * count / len(runs) for count in (*range(len(times) + 1), len(times))]
                axes.step([1e-4, *times, limit], shares, style, where="post", label=f"{solver} ({len(runs)})")
        axes.set(title=suite[0].suite, xscale="log", xlim=(1e-4, limit), ylim=(-2, 102), xlabel="seconds")
        axes.legend(loc="upper left", fontsize=7)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("% of instances proved optimal")
    figure.savefig(path, dpi=110)
