"""The answer that users get from `solve`."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, cast

from slotfit.instance.instance import Instance
from slotfit.model.run import Trial
from slotfit.results.rows import Row, rows_of
from slotfit.solutions.solution import Solution, Status, reason_in
from slotfit.timebase.types import Moment, N

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MethodName: TypeAlias = Literal["hybrid", "cpsat", "milp", "dp", "ptas", "fptas", "greedy", "lpt", "single"]
"""The name of a method of `solve`. A variable that holds one needs this annotation for a type checker."""


@dataclass(frozen=True, repr=False)
class Result(Generic[N]):
    """A schedule, with a proved lower bound on the best makespan.

    Only `solve` makes a result, and only once the checker has accepted its schedule. Its times have the
    same type as the instance's, so an `Instance[int]` gives a `Result[int]`.

    Printing a result gives the text that the command prints. A notebook shows a result as a summary, a
    chart and a table, with or without Matplotlib.

    Attributes:
        instance: The instance that was solved.

    Examples:
        >>> from slotfit import solve
        >>> result = solve(Instance(2, [3, 3, 2, 2, 2]), method="lpt")
        >>> result.status, result.makespan, result.lower_bound
        ('approximate', 7, 6)
    """

    instance: Instance[N]
    _solution: Solution

    @property
    def method(self) -> MethodName:
        """The name of the method that ran."""
        return cast(MethodName, self._solution.method)

    @property
    def status(self) -> Status:
        """How good the schedule is known to be.

        The status is "optimal" if the makespan meets the lower bound. Otherwise it is "stopped" if the time
        limit or Ctrl-C ended the run, and "approximate" if the method finished.
        """
        return self._solution.status

    @property
    def makespan(self) -> N:
        """When the last job ends, counted from time 0."""
        return self.instance._time(self._solution.makespan_ticks)

    @property
    def lower_bound(self) -> N:
        """A proved lower bound: no schedule has a shorter makespan."""
        return self.instance._time(self._solution.bound_ticks)

    @property
    def gap(self) -> float:
        """How far the makespan is above the lower bound, as a share of that bound."""
        return self._solution.gap

    @property
    def guarantee(self) -> Fraction | None:
        """The ratio of makespan to optimum that theory promises for this run, or None if there is none."""
        return self._solution.guarantee

    @cached_property
    def schedule(self) -> tuple[Row[N], ...]:
        """One `Row` for each job, in the instance's order."""
        return rows_of(self._solution)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The integers from which `verify` confirms the lower bound, or None if the proof was a search."""
        return self._solution.certificate

    @property
    def reason(self) -> str:
        """Why nothing can finish before the lower bound, in a sentence."""
        return reason_in(self._solution, self.instance.scale)

    @property
    def seconds(self) -> float:
        """How long the run took."""
        return self._solution.seconds

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the run. Check it to leave a loop over many instances."""
        return self._solution.interrupted

    @property
    def steps(self) -> tuple[Trial, ...]:
        """The horizons that a bisection tried, in order. A method with no bisection has none.

        Each entry has the `horizon`, the capacities of the `bins` and the length `packed`, all in ticks. It
        also says whether the horizon was `accepted`, and what it was `settled_by`.
        """
        return self._solution.steps

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data.

        Returns:
            A dictionary with what `slotfit solve --format json` prints, which `verify` takes. A time that no
                float holds exactly is a `Decimal`, and a time with no decimal is text such as "1/3".

        Examples:
            >>> from slotfit import solve
            >>> solve(Instance(1, [5])).to_dict()["schedule"]
            [{'job': '1', 'machine': '1', 'start': 0, 'end': 5}]
        """
        return self._solution.to_dict()

    def plot(
        self, axes: "Axes | None" = None, *, start: Moment | None = None, end: Moment | None = None
    ) -> "Figure":
        """Draw a Gantt chart. This needs the `plot` extra.

        To save the chart, call `result.plot().savefig("plan.png")`. To open a window, draw on pyplot's axes
        with `result.plot(plt.gca())`, and then call `plt.show()`. The x axis counts in the instance's unit,
        even where the chart folds closed time away.

        Args:
            axes: The Matplotlib axes to draw on. Without them, the chart gets a figure of its own.
            start: Where the chart begins, as a date, a clock time, or a length since time 0.
            end: Where the chart ends, in the same forms. A date includes its day.

        Returns:
            The Matplotlib figure that holds the chart.

        Raises:
            InputError: The `plot` extra is not installed, or the range cannot be read.

        Examples:
            >>> from slotfit import solve
            >>> solve(Instance(2, [5, 4, 3])).plot().axes[0].get_ylabel()
            'machine'
        """
        from slotfit.report.chart_range import ChartRange
        from slotfit.report.gantt import draw_gantt

        return draw_gantt(self._solution, axes, ChartRange.read(start, end, self.instance.scale))

    def _repr_html_(self) -> str:
        from slotfit.report.notebook import result_html

        return result_html(self._solution)

    def __str__(self) -> str:
        from slotfit.report.text import result_text

        return result_text(self._solution)

    def __repr__(self) -> str:
        return f"<Result {self.method} {self.status} makespan={self.makespan} lower_bound={self.lower_bound}>"
