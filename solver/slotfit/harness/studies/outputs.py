"""The files that a study writes."""

import platform
import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from slotfit.base.cores import usable_cores
from slotfit.base.escaping import xml_text
from slotfit.base.version import __version__
from slotfit.files.atomic import write_text
from slotfit.harness.execution.journal_settings import command_options, settings_of
from slotfit.harness.plan import Plan
from slotfit.harness.report import Report
from slotfit.harness.reports.tables import csv_table, html_table
from slotfit.harness.studies.markup import latex, markdown
from slotfit.harness.studies.summary import Summary

FILES = ("runs.csv", "instances.jsonl", "table.md", "table.tex", "profile.svg", "report.html")
_PACKAGES = ("numpy", "numba", "ortools", "highspy", "pulp")


def write_outputs(report: Report, folder: Path, plan: Plan, *, on_cluster: bool) -> None:
    from slotfit.harness.reports.html import findings_html, page_top
    from slotfit.harness.studies.profiles import profile_svg

    summary = Summary(report)
    profile = profile_svg(summary)
    page = [
        page_top("study", report),
        tables_html(summary),
        f"<h2>Performance profiles</h2>\n<figure>{profile}</figure>\n",
        *findings_html(report, most=None),
        "<h2>Settings, versions and hardware</h2>\n",
        *(f"<p>{xml_text(line)}</p>\n" for line in (*_settings(plan), *_environment(on_cluster))),
        "</html>\n",
    ]
    contents = (_runs_csv(report), _suite(report), markdown(summary), latex(summary), [profile], page)
    for name, pieces in zip(FILES, contents, strict=True):
        write_text(folder / name, "".join(pieces))


def tables_html(summary: Summary) -> str:
    tables = (f"<h2>{title}</h2>\n{html_table(rows)}" for title, rows, _ in summary.tables())
    return f'<p class="note">{xml_text(" ".join(summary.notes()))}</p>\n' + "".join(tables)


def _runs_csv(report: Report) -> Iterator[str]:
    runs = report.runs()
    yield csv_table([*runs[:1], *(run.values() for run in runs)])


def _suite(report: Report) -> Iterator[str]:
    """A bound that is in doubt is left out, since a later cross-check would take it as a fact."""
    for record in report.records():
        case = report.case(record.name)
        doubted = any(
            finding.check in ("unconfirmed", "reference", "certificate") for finding in record.findings
        )
        yield replace(case, lower=None if doubted else record.lower, upper=record.upper).suite_line()


def _settings(plan: Plan) -> Iterator[str]:
    yield shlex.join(command_options(settings_of(plan)))
    for candidate in plan.candidates:
        yield f"{candidate.label}: runs = {candidate.runs}, options = {dict(candidate.options)}"


def _environment(on_cluster: bool) -> list[str]:
    versions = [f"slotfit {__version__}", f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):  # on Linux, `platform` does not know the model
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    machine = f"{platform.platform()}, {processor}, {usable_cores()} cores"
    return [", ".join(versions), f"Run on a Dask cluster, from {machine}" if on_cluster else machine]
