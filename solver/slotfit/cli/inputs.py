"""The options that say how to read an instance, declared once for every command that reads one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

from slotfit.base.account import Account
from slotfit.base.errors import InputError, show
from slotfit.cli.command import note_repeat
from slotfit.cli.options import Group
from slotfit.cli.streams import tell
from slotfit.files.read_options import CALENDARS, calendar_files
from slotfit.files.reading import account_listener, read
from slotfit.files.unlimited import Unlimited
from slotfit.instance.instance import Instance

_EXAMPLES = {
    "column": "duration=Estimate",
    "sheet": "jobs=Orders",
    "where": "Status=open",
    "assume": "machine=all",
}
_SCHEDULE_OPTIONS = ("decimal", "date_order", "encoding")  # which apply to a schedule's file too
_PROBLEM, _TABLES, _REPLANNING = (
    Group("Machines and calendars"),
    Group("Reading tables"),
    Group("Groups and replanning"),
)


@dataclass(frozen=True)
class Inputs:
    """The input options as the user gave them."""

    machines: Annotated[
        str | None, _PROBLEM.valued("N|NAMES", "The number of machines, or their names, as in lathe,mill.")
    ] = None
    reservations: Annotated[
        list[Path] | None, _PROBLEM.valued("FILE", "Add the downtime or holidays in this file. Repeatable.")
    ] = None
    working_hours: Annotated[
        list[Path] | None, _PROBLEM.valued("FILE", "Let machines work only in this file's hours. Repeatable.")
    ] = None
    pause: Annotated[
        bool | None, _PROBLEM.switch("--pause", "Let jobs stop for downtime, and go on after it.")
    ] = None
    unit: Annotated[
        str | None, _PROBLEM.valued("UNIT", "The unit of bare numbers and of answers, such as h, min or s.")
    ] = None
    start: Annotated[
        str | None, _PROBLEM.valued("TIME", "The clock time of time 0, such as 2026-03-02T08:00, or now.")
    ] = None
    timezone: Annotated[
        str | None, _PROBLEM.valued("ZONE", "The time zone of clock times, such as Europe/Berlin.")
    ] = None
    where: Annotated[
        list[str] | None,
        _TABLES.valued("COLUMN=VALUE", "Keep only the rows that match, as in Status=open. Repeatable."),
    ] = None
    ignore: Annotated[
        list[str] | None,
        _TABLES.valued(
            "NAME", "Plan without this column or sheet; 'all' names every unused one. Repeatable."
        ),
    ] = None
    assume: Annotated[
        list[str] | None,
        _TABLES.valued("KEY=VALUE", "Answer a question that slotfit asked, as in machine=all. Repeatable."),
    ] = None
    column: Annotated[
        list[str] | None,
        _TABLES.valued("ROLE=TITLE", "Give a column a role, as in duration=Estimate. Repeatable."),
    ] = None
    sheet: Annotated[
        list[str] | None,
        _TABLES.valued("ROLE=TITLE", "Give a workbook's sheet a role, as in jobs=Orders. Repeatable."),
    ] = None
    decimal: Annotated[
        str | None, _TABLES.valued("point|comma", "The decimal mark, for numbers such as 1,234.")
    ] = None
    date_order: Annotated[
        str | None, _TABLES.valued("dmy|mdy", "The order of day and month, for dates such as 03/04/2026.")
    ] = None
    encoding: Annotated[
        str | None,
        _TABLES.valued("NAME", "The code page of a text file that is not Unicode, such as cp1250."),
    ] = None
    totals: Annotated[
        str | None, _TABLES.valued("skip|keep", "Skip a row that may be a total, or keep it as a job.")
    ] = None
    group_by: Annotated[
        str | None,
        _REPLANNING.valued(
            "file|class|COLUMN",
            "Run back to back, on one machine, the tests of a file or a class, or the jobs that have the "
            "same text in a column.",
        ),
    ] = None
    keep: Annotated[
        Path | None,
        _REPLANNING.valued("PLAN", "Fix the jobs that this earlier schedule starts before --now."),
    ] = None
    now: Annotated[
        str | None, _REPLANNING.valued("TIME", "The present time. Only kept or fixed jobs start before it.")
    ] = None

    @cached_property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of `slotfit.read`, for the options that were given."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        options = {key: value for key, value in given.items() if value not in (None, [], False)}
        for key in options.keys() & CALENDARS:
            options[key] = options[key] if len(options[key]) > 1 else options[key][0]
        for key in options.keys() & {"where", "assume"}:
            options[key] = _assignments(key, options[key])
        if "sheet" in options:
            options["sheets"] = _assignments("sheet", options.pop("sheet"))
        if "column" in options:
            options["columns"] = _last_titles(_assignments("column", options.pop("column")))
        return options

    @property
    def paths(self) -> list[Path]:
        """The files that these options read, which an output must not overwrite."""
        return calendar_files(self.options)

    def read(self, path: str | Path, *, unlimited: bool = False) -> Instance:
        options: dict[str, Any] = {"machines": Unlimited()} if unlimited else {}
        return read(path, **options | self.options)


def _assignments(flag: str, texts: list[str]) -> dict[str, list[str]]:
    """The values that each role, or each column, is given."""
    values: dict[str, list[str]] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            lacks = {"where": "column", "assume": "key"}.get(flag, "role")
            raise InputError(
                f"--{flag}: {show(text)} names no {lacks}; write it as in --{flag} {_EXAMPLES[flag]}"
            )
        values.setdefault(key if flag == "where" else key.strip().lower().replace("-", "_"), []).append(value)
    return values


def _last_titles(titles: dict[str, list[str]]) -> dict[str, str]:
    for role, given in titles.items():
        if len(given) > 1:
            note_repeat(f"--column {role}", len(given), given[-1])
    return {role: given[-1] for role, given in titles.items()}


def with_inputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """Replace a command's parameter `inputs: Inputs` by the options, and print the account of each file."""
    own = [parameter for parameter in signature(command).parameters.values() if parameter.name != "inputs"]
    added = [
        Parameter(f.name, Parameter.KEYWORD_ONLY, default=None, annotation=f.type) for f in fields(Inputs)
    ]

    @wraps(command)
    def wrapper(**arguments: Any) -> Any:
        inputs = Inputs(**{parameter.name: arguments.pop(parameter.name) for parameter in added})
        reads_schedule = bool(arguments.get("schedule") or arguments.get("initial"))
        with _accounts_told(reads_schedule):
            return command(inputs=inputs, **arguments)

    vars(wrapper)["__signature__"] = signature(command).replace(parameters=own + added)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
    return wrapper


@contextmanager
def _accounts_told(reads_schedule: bool) -> Iterator[None]:
    def tell_account(account: Account) -> None:
        for keyword in _SCHEDULE_OPTIONS if reads_schedule else ():
            account.idle_options.pop(keyword, None)
        tell(*account.lines())

    token = account_listener.set(tell_account)
    try:
        yield
    finally:
        account_listener.reset(token)
