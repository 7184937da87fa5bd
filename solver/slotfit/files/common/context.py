"""What every reader is told beside its file: the options of one call of `read`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from slotfit.base.account import Account
from slotfit.base.errors import CellError, show, suggest
from slotfit.base.option_names import option

# The questions that the option `assume` settles. Each has its answers, and what each answer does.
ASSUMPTIONS = {
    "machine": {"all": "for every machine", "any": "to let slotfit choose one"},
    "every": {"repeat": "to repeat it each day or week", "once": "if it happens once"},
    "unit": {"minutes": "", "hours": ""},
    "day": {"8h": "for working days of that length", "24h": "for whole days"},
    "clock": {"12": "if it is in the afternoon", "24": "to take it as written"},
    "times": {"clock": "for times of day", "elapsed": "for times since the start"},
    "monday": {"1": "if Monday is 1", "0": "if it is 0"},
    "same": {"day": "if it lasts a whole day", "nothing": "if it takes no time"},
    "hidden": {"skip": "to leave out such rows", "keep": "to use them"},
    "struck": {"skip": "to leave out such rows", "keep": "to use them"},
    "below": {"skip": "to leave out such rows", "keep": "if they are jobs"},
    "unlisted": {"open": "if such machines never close", "closed": "if they do not work"},
    "overlap": {"join": "if the hours of both rows hold"},
    "shifts": {"downtime": "if machines are away then"},
    "calendar": {"empty": "if that is right"},
    "header": {
        "none": "if all are lengths",
        "skip": "to leave it out",
        "machines": "if it gives the machines",
    },
}


def match_key(text: str) -> str:
    """Case and spaces do not count where an option names a title or a value."""
    return "".join(text.split()).casefold()


@dataclass(frozen=True)
class ReadingContext:
    """`given` holds the instance's keys that came as options. The rest settles what a file leaves open.

    A reader tells `account` what it used, what it left and what it must ask. It calls `heed` for the options
    that it follows.
    """

    given: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, Sequence[str]] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    totals: str | None = None
    encoding: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)  # a workbook's settings may add to these two
    assume: dict[str, str] = field(default_factory=dict)
    group_by: str | None = None
    plan: Mapping[str, Any] = field(default_factory=dict)  # the instance's keys, as far as they are known
    part: str = "jobs"  # the instance's key that is being read
    has_working_hours: bool = False
    several_calendars: bool = False  # so a column that an option names may be in another of them
    account: Account = field(default_factory=Account)
    heeded: set[tuple[str, str]] = field(default_factory=set)

    @property
    def opens(self) -> bool:
        """Whether the rows being read are working hours, not downtime."""
        return self.part == "working_hours"

    def knowing(self, data: Mapping[str, Any]) -> "ReadingContext":
        """The context for the files and sheets that complete these keys of an instance."""
        return replace(self, plan={**data, **self.given})

    def heed(self, keyword: str, role: str = "") -> None:
        """Record that an option, or one role of it, applies to a file."""
        self.heeded.add((keyword, role))

    def ignores(self, title: str) -> bool:
        """Whether the user has dismissed this unused column or sheet, by its name or with "all"."""
        names = [name for name in self.ignore if match_key(name) in (match_key(title), "all")]
        for name in names:
            self.heed("ignore", name)
        return bool(names)

    def ask_unless_ignored(self, title: str, place: str, finding: str, remedy: str) -> bool:
        """Ask, and end the remedy with the `ignore` that dismisses the question. Returns whether it asked."""
        if self.ignores(title):
            return False
        self.account.ask(place, finding, f"{remedy} with {option('ignore', title)}")
        return True

    def withdraws(self, title: str) -> bool:
        """Whether `ignore` takes this column or sheet out of use.

        A name that has dismissed a column of the jobs, such as "Machine", does not touch a calendar's own.
        """
        is_named = match_key(title) in map(match_key, self.ignore)
        return is_named and ("dismissed", match_key(title)) not in self.heeded and self.ignores(title)

    def wanted(self, title: str) -> set[str]:
        """The `match_key` of each value that `where` keeps in this column. With no filter there are none."""
        self.heed("column", title)
        names = [name for name in self.where if self._filters(name, title)]
        for name in names:
            self.heed("where", name)
            self.heed(f"where {self.part}", name)
        return {match_key(value) for name in names for value in self.where[name]}

    def _filters(self, name: str, title: str) -> bool:
        """A filter with no prefix is for the jobs, and for the calendars if the jobs lack its column."""
        if match_key(name).replace("-", "_") == match_key(f"{self.part}:{title}").replace("-", "_"):
            return True
        is_free = self.part == "jobs" or (self.part != "machines" and ("where jobs", name) not in self.heeded)
        return is_free and match_key(name) == match_key(title)

    def require_filters_applied(self, source: str) -> None:
        """A filter that met no column would leave in the rows that it was meant to take out."""
        for name in (name for name in self.where if ("where", name) not in self.heeded):
            titles = [title for keyword, title in sorted(self.heeded) if keyword == "column"]
            if not titles:
                raise CellError(
                    f"{source}: it has no columns for {option('where')} to look at; leave that out"
                )
            remedy = suggest(name.rpartition(":")[2], titles)
            raise CellError(f"{source}: {option('where')}: no column is called {show(name)}; {remedy}")

    def filter_for(self, title: str, value: str) -> str:
        """The option that keeps the rows with this value, in the part that is being read."""
        return option("where", {title if self.part == "jobs" else f"{self.part}:{title}": value})

    def assumed(self, key: str) -> str | None:
        if key in self.assume:
            self.heed("assume", key)
        return self.assume.get(key)

    def settle(self, key: str, source: str, place: str, finding: str, otherwise: str = "") -> str | None:
        """The user's answer to one of the ASSUMPTIONS. Without one, it is asked for once in each source.

        `otherwise` is a way to settle it that needs no such answer.
        """
        if (answer := self.assumed(key)) is None and (f"asked {key}", source) not in self.heeded:
            self.heed(f"asked {key}", source)
            answers = ASSUMPTIONS[key].items()
            choices = ", or ".join(
                f"{option('assume', {key: value})} {does}".strip() for value, does in answers
            )
            self.account.ask(place, finding, f"{otherwise}, or " * bool(otherwise) + f"pass {choices}")
        return answer
