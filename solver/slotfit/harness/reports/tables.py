"""A cross-check as a table: HTML and CSV with a row a method, and JUnit XML with a test an instance."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from slotfit.base.escaping import csv_text, xml_text
from slotfit.harness.records import Finding, Variant
from slotfit.harness.reports.text import Table, failure_lines, figure_notes, figure_table
from slotfit.harness.totals import Figures, Totals

_JUNIT_FIGURES = ("runs", "optimal", "mean_ratio", "worst_ratio", "guarantee", "seconds")


def figures_html(report: Totals) -> str:
    return (
        f'{html_table(figure_table(report))}<p class="note">{xml_text(" ".join(figure_notes(report)))}</p>\n'
    )


def html_table(rows: Table) -> str:
    lines = [f"<tr>{elements('td' if number else 'th', row)}</tr>\n" for number, row in enumerate(rows)]
    return f'<div class="wide"><table>\n{"".join(lines)}</table></div>\n'


def elements(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{xml_text(content)}</{tag}>" for content in texts)


def campaign_csv(report: Totals) -> Iterator[str]:
    rows = ([*figures.to_dict().values(), report.verdict] for figures in report.methods.values())
    yield csv_table([[*Figures(Variant("", "")).to_dict(), "verdict"], *rows])


def csv_table(rows: Iterable[Iterable[object]]) -> str:
    stream = StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return stream.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return csv_text(value) if isinstance(value, str) else value


def campaign_junit(report: Totals, *, strict: bool = False) -> Iterator[str]:
    """What is inconclusive counts as skipped, or with `strict` as failed."""
    doubts = report.counts["inconclusive"] + bool(report.findings)
    totals = (
        f'tests="{report.size + bool(report.findings)}" failures="{report.counts["fail"] + doubts * strict}" '
        f'errors="0" skipped="{doubts * (not strict)}" time="{report.seconds:.3f}"'
    )
    yield f'<?xml version="1.0" encoding="utf-8"?>\n<testsuites {totals}>\n'
    yield f'  <testsuite name="slotfit crosscheck" {totals}>\n    <properties>\n'
    yield f'      <property name="verdict" value="{report.verdict}"/>\n'
    for label, figures in report.methods.items():
        for key, value in figures.to_dict().items():
            if key in _JUNIT_FIGURES and value is not None:
                yield f'      <property name="{xml_text(label)}.{key}" value="{value}"/>\n'
    yield "    </properties>\n"
    if report.findings:
        yield _test_case("the campaign as a whole", 0, report.findings, [], strict)
    saved = {failure.name: failure_lines(failure) for failure in report.failures if failure.path}
    for record in report.records():
        seconds = sum(answer.seconds for answer in record.answers)
        yield _test_case(record.name, seconds, record.findings, saved.get(record.name, []), strict)
    yield "  </testsuite>\n</testsuites>\n"


def _test_case(name: str, seconds: float, findings: Sequence[Finding], more: list[str], strict: bool) -> str:
    opening = f'    <testcase classname="slotfit.crosscheck" name="{xml_text(name)}" time="{seconds:.3f}"'
    if not findings:
        return opening + "/>\n"
    first = min(findings, key=lambda finding: finding.verdict != "fail")
    tag = "failure" if strict or first.verdict == "fail" else "skipped"
    kind = f' type="{first.check}"' if tag == "failure" else ""
    details = "\n".join(map(xml_text, [*(f"{finding.verdict}: {finding}" for finding in findings), *more]))
    outcome = f'<{tag} message="{xml_text(str(first))}"{kind}>{details}</{tag}>'
    return f"{opening}>\n      {outcome}\n    </testcase>\n"
