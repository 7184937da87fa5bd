"""The output of Slurm's `sacct`. It becomes a table of jobs, without the steps, for the table reader."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from slotfit.base import limits
from slotfit.base.account import counted
from slotfit.base.errors import InputError, located, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext, match_key
from slotfit.files.input_file import InputFile
from slotfit.files.readers.sacct_layout import PARSABLE, Delimited, FixedWidth
from slotfit.files.signatures import SLURM_TITLES, sacct_header, slurm_title, split_lines
from slotfit.files.tables.jobs import read_job_table
from slotfit.files.tables.table import Table

Row = Mapping[str, str]  # by title

_IDS = ("JobID", "JobIDRaw")
_RUN_TIMES = ("Elapsed", "ElapsedRaw")
_LIMITS = ("Timelimit", "TimelimitRaw")
_RAW_UNITS = {"ElapsedRaw": "s", "CPUTimeRAW": "s", "TimelimitRaw": "m"}
_ONLY_IN_JOBS = ("Partition", "User")
_STEP_NAMES = ("batch", "extern", "interactive")
_RUN_AGAIN = ("", "REQUEUED", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "PENDING", "RUNNING")
_CUT_STATES = ("CANCELLED", "OUT_OF_MEMORY")  # those that outgrow the column
_TASKS = "Array tasks"  # a column that is added where one row stands for several
_ARRAY = r"\d+_\[([\d,:-]{1,10000})(?:%\d+)?\]"
# What shows a job to be on several nodes, by the title that dismisses it.
_SEVERAL_NODES = {
    **dict.fromkeys(("NNodes", "AllocNodes", "ReqNodes"), r"^(?![01]?$)"),
    "NodeList": r"[\[,]",
    "AllocTRES": r"(^|,)node=(?!1(,|$))",
}


def read_jobs(file: InputFile, context: ReadingContext) -> dict[str, Any]:
    log = _Log(file, context)
    columns = {"name": log.id_title, "quantity": _TASKS if log.has_arrays else "", "unit": ""}
    columns |= {**context.columns, "duration": log.duration_title}
    table = Table(file.source, log.rows(), "|")
    # The log asks about Slurm's fields itself. A spreadsheet that saved them may have added columns.
    ignored = [*context.ignore, *SLURM_TITLES.values(), *["all"] * log.is_as_printed]
    own = replace(context, columns=columns, totals="keep", ignore=ignored)
    return read_job_table(table, own, header=0) | {"unit": context.given.get("unit")}


class _Log:
    """Turns lines into the table's rows, and asks about what they hold that a plan cannot."""

    def __init__(self, file: InputFile, context: ReadingContext) -> None:
        self._source, self._context = file.source, context
        self._lines = lines = split_lines(file.text)
        limits.require_within(len(lines) - 1, limits.JOBS, "lines", file.source, "run sacct with -X")
        header = sacct_header(file.text)
        assert header is not None
        self._top = top = header.line
        self.is_as_printed = header.delimiter in (None, "|")
        with located(self._place(top + 1)):
            self._layout = (
                Delimited(lines[top], header.delimiter) if header.delimiter else FixedWidth(*lines[top:][:2])
            )
            self._titles = list(map(slurm_title, self._layout.titles))
            limits.require_within(len(self._titles), limits.COLUMNS, "columns", "sacct", "ask for fewer")
            self.duration_title = self._duration_title(context.columns.get("duration"))
        self.id_title = next(title for title in (*_IDS, "JobName") if title in self._titles)
        self._wanted = {title: keys for title in self._titles if (keys := context.wanted(title))}
        self._is_measured = self.duration_title not in _LIMITS
        self.has_arrays = not self._is_measured and "_[" in file.text
        self._left: Counter[str] = Counter()
        self._states: Counter[str] = Counter()
        self._asked: set[str] = set()

    def _place(self, number: int) -> str:
        return f"{self._source}, row {number}"

    def _duration_title(self, chosen: str | None) -> str:
        if chosen:
            return next((title for title in self._titles if title.lower() == chosen.lower().strip()), chosen)
        for title in (*_RUN_TIMES, *_LIMITS):
            if title in self._titles:
                return title
        raise InputError("sacct printed no run times; run it with --format=JobID,JobName,Elapsed,State")

    def rows(self) -> Iterator[Sequence[str]]:
        """A row for each line, and an empty one for a line that is no job, so that the numbers agree."""
        jobs = self._last_runs()
        yield from [()] * self._top
        yield [*self._titles, *[_TASKS] * self.has_arrays]
        for number in range(self._top + 2, len(self._lines) + 1):
            with located(self._place(number)):
                yield self._table_row(number, jobs.pop(number)) if number in jobs else ()
        self._ask_about_states()
        if any(line.strip() for line in self._lines[: self._top]):
            self._context.account.leave(self._source, "the text above the titles")
        for noun, count in self._left.items():
            self._context.account.leave(self._source, counted(count, noun))

    def _last_runs(self) -> dict[int, list[str]]:
        """The cells of each job by the number of its line. A requeued job counts once, by its last run."""
        jobs: dict[int, list[str]] = {}
        latest: dict[str, int] = {}  # by ID
        for number, line in enumerate(self._lines[self._top + 1 :], self._top + 2):
            if not line.strip("-|,; \t") or line.split() == self._lines[self._top].split():
                continue
            with located(self._place(number)):
                row = dict(zip(self._titles, cells := self._layout.cells(line), strict=True))
                if self._is_step(row):
                    self._left["job step"] += 1
                    continue
            job_id, jobs[number] = row[self.id_title], cells
            if self.id_title in _IDS and not self._is_cut(job_id):
                earlier = jobs.get(latest.get(job_id, 0))
                if earlier and (
                    earlier == cells or _state(dict(zip(self._titles, earlier, strict=True))) in _RUN_AGAIN
                ):
                    del jobs[latest[job_id]]
                    self._left["earlier run"] += 1
                latest[job_id] = number
        return jobs

    def _table_row(self, number: int, cells: list[str]) -> Sequence[str]:
        row = dict(zip(self._titles, cells, strict=True))
        if "State" in row:
            row["State"] = _state(row)
        if all(
            match_key(row[title]) in keys for title, keys in self._wanted.items()
        ):  # the table drops others
            has_not_run = row.get("Elapsed") == "00:00:00" and "Timelimit" in row
            is_waiting = row.get("State", "PENDING" * has_not_run) == "PENDING" or "_[" in row[self.id_title]
            self._states["PENDING" if is_waiting else row.get("State", "")] += 1
            if is_waiting and self._is_measured:
                self._left["waiting job"] += 1
                return ()
            self._ask_about_nodes(number, row)
            row[self.duration_title] = self._duration(row)
            row[_TASKS] = _task_count(row[self.id_title]) if self.has_arrays else ""
        return [row.get(title, "") for title in (*self._titles, *[_TASKS] * self.has_arrays)]

    def _is_cut(self, cell: str) -> bool:
        return self._layout.cuts_cells and cell.endswith("+")

    def _is_step(self, row: Row) -> bool:
        """A step's ID is its job's, a point and more. Where that is not shown, a step has blank fields."""
        job_id = row[self.id_title] if self.id_title in _IDS else None
        if job_id is not None and not job_id[:1].isdigit():
            raise InputError(f"{show(job_id)} is no job ID; give only sacct's output")
        if job_id is not None and ("[" in job_id or "." in job_id or not self._is_cut(job_id)):
            return "." in job_id and "[" not in job_id
        if telling := [row[title] for title in _ONLY_IN_JOBS if title in row]:
            return not any(telling)
        if job_id is not None:
            if any(not row[title] for title in _LIMITS if title in row):  # a step may have a limit, or none
                return True
            raise InputError(
                f"the JobID {show(job_id)} is cut short, so it may be a job's or a step's; {PARSABLE}"
            )
        if row["JobName"] in _STEP_NAMES or any(not row[title] for title in _LIMITS if title in row):
            raise InputError("steps cannot be told from jobs without JobID; run sacct with -X, or add JobID")
        return False

    def _duration(self, row: Row) -> str:
        text = row.get(self.duration_title, "")
        if self._is_cut(text):
            raise InputError(f"the {self.duration_title} {show(text)} is cut short; {PARSABLE}")
        if text.count(":") == 1:  # Slurm leaves out the hours
            return f"0:{text}"
        return text + _RAW_UNITS.get(self.duration_title, "") * text.isdigit()

    def _ask_about_nodes(self, number: int, row: Row) -> None:
        """The first field that counts nodes speaks for all."""
        title = next((title for title in _SEVERAL_NODES if title in row), None)
        if title and re.search(_SEVERAL_NODES[title], row[title]):
            remedy = f"keep the others with {option('where', {title: '1'})}, or " * title.endswith("Nodes")
            self._ask(title, number, "the job ran on several nodes, and a plan gives it one machine", remedy)
        if re.search(r"\+\d", row[self.id_title]):
            self._ask(
                "components", number, "the components of this heterogeneous job would not start together", ""
            )

    def _ask(self, title: str, number: int, finding: str, remedy: str) -> None:
        if title not in self._asked and title not in self._wanted:
            self._context.ask_unless_ignored(title, self._place(number), finding, f"{remedy}accept that")
        self._asked.add(title)

    def _ask_about_states(self) -> None:
        """Only a completed job's time is its length. Time limits are the lengths of those that wait."""
        usual = "COMPLETED" if self._is_measured or "COMPLETED" in self._states else "PENDING"
        others = [f"{n:,} {show(state)}" for state, n in self._states.items() if state not in ("", usual)]
        remedy = f"keep one state with {option('where', {'State': usual})}, or " * ("State" in self._titles)
        if self._is_measured:
            remedy = f"plan by time limits with {option('columns', {'duration': 'Timelimit'})}, or {remedy}"
        if others:
            self._ask("State", self._top + 1, f"some jobs are not {usual} ({', '.join(others)})", remedy)


def _state(row: Row) -> str:
    """
    >>> _state({"State": "CANCELLED by 1000"}), _state({"State": "OUT_OF_ME+"})
    ('CANCELLED', 'OUT_OF_MEMORY')
    """
    word = row.get("State", "").partition(" ")[0].upper()
    whole = (state for state in _CUT_STATES if word.endswith("+") and state.startswith(word[:-1]))
    return next(whole, word)


def _task_count(job_id: str) -> str:
    """
    >>> _task_count("7_[1-9:2,12%4]"), _task_count("7_3")
    ('6', '1')
    """
    if "[" not in job_id:
        return "1"
    array = re.fullmatch(_ARRAY, job_id)
    pattern = r"(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?"
    spans = [re.fullmatch(pattern, span) for span in array[1].split(",")] if array else [None]
    sizes = [len(range(int(s[1]), int(s[2] or s[1]) + 1, int(s[3] or 1))) if s else 0 for s in spans]
    if not all(sizes):
        raise InputError(f"{show(job_id)} is not a whole list of array tasks; {PARSABLE} and --array")
    return str(sum(sizes))
