"""A command that lists its options in groups, and notes the options that count for nothing."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from typer import Context
from typer.core import TyperCommand

from slotfit.base.errors import show
from slotfit.cli.streams import note

_WIDEST_FLAG = 20  # columns; the help of a wider option begins on the next line


class Command(TyperCommand):
    """Contexts and formatters are typed as Any, because their classes vary with the version of Typer."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Typer prints groups only through Rich, which takes longer to import than most commands run."""
        groups: dict[str, list[tuple[str, str] | None]] = {}
        for parameter in self.get_params(ctx):
            heading = getattr(parameter, "rich_help_panel", None) or f"{parameter.param_type_name.title()}s"
            groups.setdefault(heading, []).append(parameter.get_help_record(ctx))
        for heading, rows in groups.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=_WIDEST_FLAG)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """The parser keeps only the last value of a repeated option, and says nothing."""
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        for parameter, times in Counter(order).items():
            if times > 1 and not parameter.multiple and not getattr(parameter, "is_flag", False):
                note_repeat(max(parameter.opts, key=len), times, values[parameter.name or ""])
        return super().parse_args(ctx, args)


def note_repeat(flag: str, times: int, last: object) -> None:
    note(f"{flag} is given {times} times, and only the last counts: {show(last)}")


def note_idle(ctx: Context, method: str, idle: Collection[str]) -> None:
    """Name those of the `idle` parameters that the user gave."""
    sources = {name: ctx.get_parameter_source(name) for name in idle}
    given = [name for name, source in sources.items() if source and source.name == "COMMANDLINE"]
    if given:
        note(
            f"no effect on the method {method}: {', '.join('--' + name.replace('_', '-') for name in given)}"
        )
