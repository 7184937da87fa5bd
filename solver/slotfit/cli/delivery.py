"""Sends a result where the options of `solve` say: to the terminal, a pipe or files."""

import os
import sys
from pathlib import Path

from slotfit.base.errors import InputError
from slotfit.base.option_names import option
from slotfit.cli.options import output_file
from slotfit.cli.streams import deliver, layout, say_lines, tell, tell_written
from slotfit.files.atomic import check_target
from slotfit.files.writing import choose_chart_format, choose_format, result_pieces, write_chart, write_result
from slotfit.instance.instance import Instance
from slotfit.report.chart_range import WHOLE_PLAN, ChartRange
from slotfit.report.text import result_lines, summary_lines
from slotfit.solutions.solution import Solution


class Delivery:
    """The outputs of one run. Making it refuses those that could not be written, so that no run is wasted."""

    def __init__(
        self, format: str | None, output: Path | None, gantt: Path | None, inputs: list[Path | None]
    ) -> None:
        self.output = output_file(output, inputs)
        self.gantt = gantt
        self._shown = WHOLE_PLAN
        self.format = choose_format(format, self.output)
        if gantt:
            check_target(gantt, inputs)
            choose_chart_format(gantt)
            if self.output and os.path.realpath(gantt) == os.path.realpath(self.output):
                raise InputError(f"{gantt}: --output and --gantt name the same file; choose two names")

    def check_fits(self, instance: Instance) -> None:
        if self.format == "xlsx":
            from slotfit.files.writers.result_xlsx import check_workbook_fits

            check_workbook_fits(instance._discrete)

    def choose_range(self, text: str, instance: Instance) -> None:
        """Let the charts show only this part of the plan."""
        if not self.gantt and (self.format != "text" or self.output):
            remedy = f"add {option('gantt', 'plan.png')}"
            raise InputError(f"chart range: it is for a picture or the printed chart; {remedy}")
        self._shown = ChartRange.parse(text, instance.scale)

    def send(self, result: Solution, *, trace: bool) -> None:
        """Standard output gets only the format that was asked for. Words about it go to standard error."""
        is_for_people = self.format == "text" and not self.output
        shown = self._shown.within(result)
        if trace:
            from slotfit.report.trace import trace_lines

            lines = [*trace_lines(result), ""]
            if is_for_people:
                say_lines(lines)
            else:
                tell(*lines)
        try:
            if is_for_people:
                say_lines(result_lines(result, shown=shown, **layout(sys.stdout)))
            elif self.output:
                self._write_file(result, self.output)
            else:
                deliver(result_pieces(result, self.format), None)
                # CSV has no place for these facts.
                if self.format == "csv" and (result.status != "optimal" or result.instance.placed):
                    tell(*summary_lines(result, **layout(sys.stderr)))
        finally:  # the chart is still wanted when the schedule could not be written
            if self.gantt and not isinstance(sys.exception(), KeyboardInterrupt):
                write_chart(result, self.gantt, shown)
                tell_written(self.gantt)

    def _write_file(self, result: Solution, path: Path) -> None:
        try:
            write_result(result, path, self.format)
        except InputError:  # as on a full disk: the run is not lost
            deliver(result_pieces(result, "csv" if self.format == "xlsx" else self.format), None)
            raise
        tell(*summary_lines(result, **layout(sys.stderr)))
        tell_written(path)
