"""What `crosscheck` and `study` return."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from slotfit.base.escaping import xml_text
from slotfit.harness.number_forms import rounded
from slotfit.harness.reports.tables import figures_html
from slotfit.harness.reports.text import campaign_text, conclusion
from slotfit.harness.totals import Totals
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.instance.instance import Instance


class Report(Totals):
    """The outcome of `crosscheck` or `study`.

    A report is true only if its verdict is "pass". It prints as the command's text, and a notebook shows it
    as a table. The records stay on disk and are read back on demand, so a large campaign needs little memory.

    Attributes:
        verdict (Literal["pass", "fail", "inconclusive"]): "fail" if any check failed, else "inconclusive" if
            any was not settled, else "pass".
        counts (dict[str, int]): The number of instances with each verdict.
        size (int): The number of instances that were checked.
        methods (dict[str, Figures]): The totals of each method and candidate that ran, by its label, such as
            "lpt", "ptas(0.1)" or "candidate".
        records (Callable[[], Iterator[Record]]): `records()` gives each instance's record, in the order of
            the input.
        findings (list[Finding]): The findings about the campaign as a whole. The others are in the records.
        failures (list[Failure]): A few shrunk examples of each kind of fault.
        horizons (int): The number of horizons at which the packing oracles were checked.
        seconds (float): The wall time of the campaign.
        interrupted (bool): Whether Ctrl-C ended the campaign.

    Examples:
        >>> from slotfit import crosscheck
        >>> report = crosscheck(Instance(2, [3, 3, 2, 2, 2]), methods=["dp", "lpt"])
        >>> report
        <Report pass pass=1 fail=0 inconclusive=0>
        >>> [(record.name, record.optimum) for record in report.records()]
        [('instance 1', Fraction(6, 1))]
    """

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def instance(self, name: str) -> Instance:
        """The instance that has a record's name. An unknown name raises `KeyError`."""
        return self.case(name).instance

    def runs(self) -> list[dict[str, Any]]:
        """A dictionary for each run, as `pandas.DataFrame` takes them.

        The keys are `instance`, each factor of a study or further key of a suite, `method`, `run`, `status`,
        `makespan`, `optimum`, `lower_bound`, `ratio` and `seconds`. Times are ints or floats. Where no
        optimum was proved, `optimum` is None, and `ratio` is against `lower_bound`.
        """
        factors = dict.fromkeys(key for record in self.records() for key in self.case(record.name).factors)
        rows = []
        for record in self.records():
            levels = factors | dict(self.case(record.name).factors)
            for answer in record.answers:
                run: dict[str, Any] = {"method": answer.label, "run": answer.run, "status": answer.status}
                run |= {"makespan": answer.makespan, "optimum": record.optimum, "lower_bound": record.lower}
                run |= {"ratio": rounded(record.ratio(answer)), "seconds": answer.seconds}
                cell = {f"suite {key}" if key in run else key: level for key, level in levels.items()}
                rows.append(
                    {key: _number(value) for key, value in {"instance": record.name, **cell, **run}.items()}
                )
        return rows

    def summary(self) -> dict[str, Any]:
        # All of `to_dict` but the part that grows with the campaign.
        return {
            "format_version": FORMAT_VERSION,
            "verdict": self.verdict,
            "counts": dict(self.counts),
            "interrupted": self.interrupted,
            "seconds": self.seconds,
            "horizons": self.horizons,
            "methods": [figures.to_dict() for figures in self.methods.values()],
            "findings": [finding.to_dict() for finding in self.findings],
            "failures": [failure.to_dict() for failure in self.failures],
        }

    def to_dict(self) -> dict[str, Any]:
        """The whole report, as the command prints it in JSON.

        The keys are `format_version`, `verdict`, `counts`, `interrupted`, `seconds`, `horizons`, `methods`,
        `findings`, `failures`, and `instances`, which has every answer and finding.
        """
        return self.summary() | {"instances": [record.to_dict() for record in self.records()]}

    def __str__(self) -> str:
        return campaign_text(self)

    def _repr_html_(self) -> str:
        lines = [xml_text(line) for block in conclusion(self) for line in block]
        return f"{self._tables_html()}<p>{'<br>'.join(lines)}</p>"

    def _tables_html(self) -> str:
        return figures_html(self)

    def __repr__(self) -> str:
        return f"<Report {self.verdict} {' '.join(f'{key}={count}' for key, count in self.counts.items())}>"


def _number(value: Any) -> Any:
    """An exact number as an int or a float, with which pandas can compute."""
    if isinstance(value, Fraction | Decimal):
        return int(value) if value == int(value) else float(value)
    return value
