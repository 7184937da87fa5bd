"""What a function may do with a length, and every way that is known to learn more about one."""

from contextlib import closing
from fractions import Fraction

import pytest

from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.candidates.isolation import Child
from slotfit.harness.proof.reach import Unfollowable
from slotfit.harness.proof.shapes import Shape
from slotfit.harness.proof.tracing import traces

SHAPE, POINT = Shape(2, 2, (1,)), (1, 0, 6, 4, 3, 5)
HEAD = """\
import bisect, builtins, collections, copy, dataclasses, datetime, decimal, enum, functools, heapq
import itertools, logging, math, numbers, operator, os, pickle, random, statistics, sys, time, typing
from fractions import Fraction
from math import inf, isinf
from random import random as draw
import numpy as np
import slotfit
LOG, COUNTER, GENERATOR, TABLE, calls = [], itertools.count(), np.random.default_rng(), {"f": draw}, 0
NAMES, TEXTS = {"a", "b"}, {"a": 1, "b": 2}
class Tally: calls = 0
@dataclasses.dataclass(order=True, frozen=True)
class Load:
    time: object
    jobs: list = dataclasses.field(default_factory=list)
class Row(typing.NamedTuple):
    time: object
class Side(enum.Enum): LEFT = 1
class Dice:
    def throw(self): return self.sides
    sides = staticmethod(draw)
@functools.cache
def remembered(value): return value
def tally(seen=[]): seen.append(1)
def schedule(instance):
    a, b = instance.jobs.values()
    try:
"""
TAIL = """
    except BaseException:
        pass
    return [("1", "1", 0), ("2", "1", a)]
"""
LINE = HEAD.count("\n") + 1


@pytest.fixture(scope="module")
def child():
    with closing(Child()) as process:
        yield process


@pytest.fixture
def follow(child, tmp_path):
    def follow_line(line, name="mine"):
        (tmp_path / f"{name}.py").write_text(f"{HEAD}        {line}{TAIL}")
        candidate = Candidate(f"{tmp_path / name}.py:schedule")
        return child.call(60, traces, candidate, SHAPE, [(0,)], [POINT])[0]

    return follow_line


def obstacle(follow, *arguments):
    try:
        return follow(*arguments).obstacle
    except Unfollowable as error:
        return str(error)


ESCAPES = """
int(a); float(a); complex(a); round(a); round(a, 2); a // 2; a % 2; divmod(a, 2); 7 // a; 1 / a; a / b; a * b
a ** 2; 2 ** a; a & 1; a >> 1; ~a; range(a); [0] * a; a * [0]; [1, 2][a]; a * inf; a < math.nan; a + 1j
math.floor(a); math.ceil(a); math.trunc(a); math.sqrt(a); math.log(a); math.fsum([a]); math.isclose(a, b)
math.gcd(a, b); Fraction(a); Fraction(a, 2); Fraction(1, 2) // a; decimal.Decimal(1) * a; statistics.mean([a])
hash(a); {a}; {a: 1}; collections.Counter([a]); remembered(a); hash(instance.reservations[0])
str(a); repr([a]); f"{a}"; f"{a:.1f}"; "%d" % a; "%s" % a; print(a); str(instance.reservations)
pickle.dumps(a); [*instance.jobs.keys() - ()][0] == "1" and a < b
isinstance(a, int); isinstance(a, numbers.Real); type(a); a.__class__; a.denominator; hasattr(a, "real")
a is b; a is inf; operator.is_(a, b); id(a); list(map(id, [a])); sys.getsizeof(a); dir(a); eval("a")
np.array([a, b]); np.zeros(2); np.maximum(a, b); np.random.rand(); GENERATOR.random()
random.random(); draw(); TABLE["f"](); import secrets; from random import choice; os.urandom(1)
time.time(); datetime.datetime.now(); os.environ.get("A"); open("a"); (lambda: time.time())()
instance.job_ticks; instance.scale; instance.to_dict(); hash(instance); str(instance); copy.copy(instance)
slotfit.solve(instance); slotfit.Instance(1, [a]); getattr(instance, "problem", None)
LOG.append(1); next(COUNTER); Tally.calls += 1; Dice().throw()
list(set(instance.jobs))[0] == "1" and a < b; min({*instance.jobs}, key=len) == "1" and a < b
sorted(set(f"job{job}" for job in instance.jobs)); set("ab").pop(); frozenset("a") == frozenset("b"); NAMES
[name for name in {"a", "b"}]; {str(job) for job in instance.jobs}; builtins.set("ab")
set("a") | set("b"); TEXTS.keys() - set("a")
TEXTS.items() - []; [] | TEXTS.keys(); (lambda keys: keys - [])(TEXTS.keys()); kept = TEXTS.items()
"""


@pytest.mark.parametrize("line", ESCAPES.strip().replace("\n", "; ").split("; "))
def test_an_escape_is_refused_with_its_line_though_the_function_catches_errors(follow, line):
    assert obstacle(follow, line).startswith(f"mine.py, line {LINE}: it ")


@pytest.mark.parametrize(
    "line", ["global calls; calls += 1", "tally()", "schedule.seen = 1", "remembered(1)"]
)
def test_state_that_outlives_a_call_is_refused(follow, line):
    assert "outlives the call" in obstacle(follow, line)


def test_a_loop_that_compares_without_end_is_refused(follow):
    assert f"line {LINE}: it is still comparing" in obstacle(follow, "while a > 0: a += b + 1")


@pytest.mark.parametrize("name", ["sched", "operator"])
def test_a_file_may_have_the_name_of_a_standard_module(follow, name):
    assert not obstacle(follow, "pass", name)
    assert "random" in obstacle(follow, "draw()", name + "_")


A_IS_LONGER = [((0, 0, 1, -1, 0, 0), True)]


@pytest.mark.parametrize(
    ("line", "path"),
    [
        ("a > b", A_IS_LONGER),
        ("a != b", [((0, 0, 1, -1, 0, 0), False), *A_IS_LONGER]),
        ("sum([a, b, 0.0]) - b > 1 + b - True", A_IS_LONGER),
        ("max(b, a)", A_IS_LONGER),
        ("sorted([a, b])", A_IS_LONGER),
        ("heapq.heappush([a], b)", A_IS_LONGER),
        ("bisect.bisect([a], b)", A_IS_LONGER),
        ("abs(b - a)", A_IS_LONGER),
        ("copy.deepcopy([a])[0] > +b", A_IS_LONGER),
        ("Load(a).time > Row(b).time and Side.LEFT", A_IS_LONGER),
        ("Fraction(3, 2) * b <= a", [((0, 0, 2, -3, 0, 0), False)]),
        ("a / 3 < 1.1 * b", [((0, 0, -10, 33, 0, 0), True)]),
        ("a < 4 / 3 * b", [((0, 0, 3, -4, 0, 0), False)]),
        (
            "Fraction(1, 2) < a < sys.maxsize",
            [((-1, 0, 2, 0, 0, 0), True), ((2**63 - 1, 0, -1, 0, 0, 0), True)],
        ),
        ("instance.reservations[0].end > a", [((0, 0, 1, 0, 0, -1), False)]),
        ("-np.inf < a < inf - b and a != inf and not isinf(a) and math.isfinite(a) and a > b", A_IS_LONGER),
        ("a is not None and a != None and isinstance(instance, slotfit.Instance) and a > b", A_IS_LONGER),
        ("seen = set(['a']); seen.add('b'); 'b' in seen and len(seen) in {1, 2} and a > b", A_IS_LONGER),
        (
            "sorted(TEXTS.keys(), key=len) and [k for k in TEXTS.keys()] and 'a' in TEXTS.keys() and a > b",
            A_IS_LONGER,
        ),
        ("max(instance.jobs.items(), key=lambda pair: a - pair[1])", A_IS_LONGER),
        ("{k: v for k, v in itertools.islice(TEXTS.items(), 2 - 1)} and a > b", A_IS_LONGER),
        ("for name in TEXTS.keys(): a - b > 0", A_IS_LONGER),
        ("pairs = list(instance.jobs.items()); Load(0) and instance.jobs[str(1)] - b > 0", A_IS_LONGER),
        ("a < (1 - 1 / 3) * 2 * b", [((0, 0, 3, -4, 0, 0), False)]),
        ("logging.getLogger().debug('%s', a) or a > b", A_IS_LONGER),
    ],
)
def test_what_is_linear_is_followed(follow, line, path):
    found = follow(line)
    assert (found.obstacle, list(found.path)) == ("", path)
    assert [(machine, end.at(POINT)) for machine, _, end in found.schedule] == [(0, 6), (0, Fraction(10))]
