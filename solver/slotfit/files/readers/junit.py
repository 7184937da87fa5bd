"""JUnit XML, as test runners write it: each test is a job, whose time is in seconds."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from slotfit.base.account import counted
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext, match_key
from slotfit.files.common.job_names import note_repeats, number_repeats
from slotfit.files.input_file import InputFile
from slotfit.files.readers.junit_report import Case, Report, Suite, full_name
from slotfit.files.text import decode
from slotfit.timebase.durations import Amount
from slotfit.timebase.written_numbers import NumberReader

_MOST_NAMED = 12  # unused attributes and elements, in the account
_START_UP = 5  # seconds outside the tests that any run may take
_SET_UP_SHARE = Fraction(1, 10)  # of the tests' time; less than this outside them hardly changes a plan
_GO_TEST = re.compile(r"(?:Test|Example|Fuzz|Benchmark)\S{0,999}")

Times = dict[Case, Fraction]


def read_jobs(file: InputFile, context: ReadingContext) -> dict[str, Any]:
    declared = re.match(r"<\?xml [^>]*encoding=[\"'](?!(?i:utf))([\w-]+)", file.opening)
    text = decode(file.content, file.source, file.encoding or (declared[1] if declared else None))
    report, account = Report(text, file.source), context.account
    reader = _Reader(report, context)
    if match_key(context.columns.get("duration", "")) == "suite":
        context.heed("columns", "duration")
        rows, noun = reader.suites(), "JUnit suite"
    else:
        rows, noun = reader.tests(), "JUnit test case"
    names = [name for name, _ in rows]
    account.use(file.source, counted(len(rows), noun), "jobs")
    account.use(file.source, "'time'", "duration in seconds")
    note_repeats(names, account, file.source)
    for name in list(report.unused)[:_MOST_NAMED]:
        account.leave(file.source, show(name))
    if len(report.unused) > _MOST_NAMED:
        account.leave(file.source, "further attributes and elements")
    lengths = (Amount(*time.as_integer_ratio(), "seconds") for _, time in rows)
    jobs = dict(zip(number_repeats(names), lengths, strict=True))
    return {"jobs": jobs, "unit": context.given.get("unit", "seconds")}


class _Reader:
    def __init__(self, report: Report, context: ReadingContext) -> None:
        self._report, self._context, self._source = report, context, report.source
        if not report.cases:
            raise InputError(f"{self._source}: the report has no test cases; give that of a run with tests")
        self._seconds = _read_times(report, context)
        self._tested: dict[Suite, Fraction] = defaultdict(Fraction)  # the time of each one's own tests
        for case in report.cases:
            self._tested[case.suite] += self._time(case)

    def _time(self, part: Case | Suite) -> Fraction:
        return self._seconds[part.time] if part.time or isinstance(part, Case) else self._within(part)

    def _within(self, suite: Suite) -> Fraction:
        return self._tested.get(suite, Fraction()) + self._nested(suite)

    def _nested(self, suite: Suite) -> Fraction:
        return sum((self._time(part) for part in suite.parts if isinstance(part, Suite)), Fraction())

    def _set_up(self, suite: Suite) -> Fraction:
        """The time that it took beyond its parts."""
        return max(Fraction(), self._time(suite) - self._within(suite))

    def suites(self) -> list[tuple[str, Fraction]]:
        """The suites that hold tests, each without the suites within it."""
        rows = []
        for suite in self._tested:
            time = max(Fraction(), self._time(suite) - self._nested(suite))
            rows.append((full_name(suite.file, "", suite.name or "unnamed"), time))
        return rows

    def tests(self) -> list[tuple[str, Fraction]]:
        self._ask_about_missing_time()
        times = {case: self._time(case) for case in self._report.cases}
        self._leave(times, self._earlier_attempts(times), "other attempt", "at a retried test")
        self._leave(times, _fold_subtests(times), "subtest", "within a Go test")
        for outcome, count in Counter(case.outcome for case in times if case.outcome != "passed").items():
            self._context.account.note(self._source, f"kept {counted(count, f'{outcome} test')}")
        return [(case.name, time) for case, time in times.items()]

    def _leave(self, times: Times, cases: list[Case], noun: str, rest: str) -> None:
        for case in cases:
            del times[case]
        if cases:
            self._context.account.leave(self._source, f"{counted(len(cases), noun)} {rest}")

    def _ask(self, line: int, finding: str, title: str, remedy: str) -> None:
        self._context.ask_unless_ignored(title, f"{self._source}, line {line}", finding, remedy)

    def _ask_about_missing_time(self) -> None:
        tested = self._tested
        set_up = {suite: self._set_up(suite) for suite in tested}
        dwarfing = [suite for suite in tested if set_up[suite] > tested[suite]]
        outside = sum(map(set_up.__getitem__, dwarfing))
        if outside > _START_UP and outside > _SET_UP_SHARE * sum(tested.values()):
            worst = max(dwarfing, key=set_up.__getitem__)
            finding = (
                f"the suite {show(worst.name)} took {show(worst.time)} seconds, mostly outside its tests"
            )
            whole = f"plan whole suites with {option('columns', {'duration': 'suite'})}"
            self._ask(worst.line, finding, "suite", f"{whole}, or the tests alone")
        elif not any(case.time for case in self._report.cases):
            raise InputError(f"{self._source}: no test has a time; give the report of a run that timed them")
        if any(suite.time for suite in tested):
            self._context.account.leave(self._source, "the suites' own times")
        untimed = [
            case
            for case in self._report.cases
            if case.title and not case.time and case.outcome != "skipped"
            if not case.suite.time
            or set_up[case.suite] >= 1  # or else the suite's time shows that it was quick
        ]
        if untimed:
            finding = f"{counted(len(untimed), 'test')} ran with no time, such as {show(untimed[0].name)}"
            self._ask(untimed[0].line, finding, "untimed", "give each a time, or count 0 seconds")

    def _earlier_attempts(self, times: Times) -> list[Case]:
        """Of each retried test, all attempts but the longest that passed, or else the longest."""
        retried, doubtful = [], []
        for cases in _namesakes(times):
            if _is_retried(cases) or (_may_be_retried(cases) and "one" in self._context.wanted("attempts")):
                retried.append(cases)
            elif _may_be_retried(cases):
                doubtful.append(cases[0])
        if doubtful:
            finding = f"{show(doubtful[0].name)} fails and comes again, as a retry or as another test"
            once = f"count such a name once with {option('where', {'attempts': 'one'})}"
            self._ask(doubtful[0].line, finding, "attempts", f"{once}, or each time")
        ranked = (
            sorted(cases, key=lambda case: (case.outcome == "passed", times[case])) for cases in retried
        )
        return [case for cases in ranked for case in cases[:-1]]


def _namesakes(cases: Iterable[Case]) -> list[list[Case]]:
    by_name = defaultdict(list)
    for case in cases:
        by_name[case.name].append(case)
    return [same for same in by_name.values() if len(same) > 1 and same[0].title]


def _may_be_retried(cases: list[Case]) -> bool:
    return any(case.outcome == "failed" for case in cases[:-1])


def _is_retried(cases: list[Case]) -> bool:
    """pytest's names are unique. Elsewhere a function fails until it passes, but tests may share a phrase."""
    *earlier, last = cases
    until_passed = last.outcome == "passed" and all(case.outcome == "failed" for case in earlier)
    in_one_suite = all(case.suite is last.suite for case in earlier)
    return in_one_suite and (last.suite.name == "pytest" or (until_passed and " " not in last.title))


def _fold_subtests(times: Times) -> list[Case]:
    """Find Go's subtests, as in TestCart/empty. A parent's time includes those that are not parallel."""
    cases = [case for case in times if _GO_TEST.fullmatch(case.title)]
    names, subtests = {case.name for case in cases}, []
    beyond: dict[str, Fraction] = defaultdict(Fraction)  # by how much a test's subtests outlast it
    for case in cases:
        beyond[case.name] -= times[case]
    for case in sorted(cases, key=lambda case: -len(case.name)):
        times[case] += max(0, beyond.pop(case.name, 0))
        above = (case.name.rsplit("/", levels + 1)[0] for levels in range(case.title.count("/")))
        if parent := next((name for name in above if name in names), None):
            beyond[parent] += times[case]
            subtests.append(case)
    return subtests


def _read_times(report: Report, context: ReadingContext) -> dict[str, Fraction]:
    """Some runners print times by the locale, so the other times settle one such as 1,234."""
    context.heed("decimal")
    parts: list[Case | Suite] = [*report.suites, *report.cases]
    first = {part.time: part for part in reversed(parts) if part.time}
    numbers, seconds = NumberReader(context.decimal, first, point_is_usual=True), {"": Fraction()}
    for text, part in first.items():
        with located(f"{report.source}, line {part.line}: the time of {show(part.name)}"):
            amount = numbers.amount(text, "seconds")
        seconds[text] = amount._replace(unit=amount.unit or "seconds").in_unit("seconds")
    return seconds
