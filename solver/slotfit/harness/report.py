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
    """The outcome of `crosscheck`. It is true only if the verdict is "pass".

    Records stay on disk and are read back on demand, so a campaign's size costs no memory.

    Attributes:
        verdict: "fail" if a check failed, else "inconclusive" if one was not settled, else "pass".
        counts: The number of instances with each verdict.
        size: The number of instances checked.
        methods: The Figures of each variant that ran, by its label, such as "lpt" or "ptas(0.1)".
        variants: Each method with its options, and each candidate.
        records: Call it for each instance's Record, in the order of the input.
        findings: Those about the campaign as a whole.
        failures: A few shrunk examples of each kind of fault.
        horizons: At how many trial makespans the packing oracles were checked.
        seconds: How long the campaign took.
        interrupted: Whether Ctrl-C ended it.

    Examples:
        >>> from slotfit import crosscheck
        >>> report = crosscheck(Instance(2, [3, 3, 2, 2, 2]), methods="dp,lpt")
        >>> report
        <Report pass pass=1 fail=0 inconclusive=0>
        >>> [(record.name, record.optimum) for record in report.records()]
        [('instance 1', Fraction(6, 1))]
    """

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def instance(self, name: str) -> Instance:
        """The Instance of a record's name. An unknown name raises KeyError."""
        return self.case(name).instance

    def runs(self) -> list[dict[str, Any]]:
        """A row for each run, with the instance's factors, as `pandas.DataFrame` takes them.

        Where no optimum was proved, `optimum` is None, and `ratio` is against `lower_bound`.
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
        """All of `to_dict` but the part that grows with the campaign."""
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
        """The whole report, as the command prints it in JSON."""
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
