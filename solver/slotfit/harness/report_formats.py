"""Chooses the format of a campaign's report, and writes it a piece at a time."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from slotfit.base.errors import InputError, show, suggest
from slotfit.base.option_names import option
from slotfit.files.json_text import dump_json, dump_json_line
from slotfit.harness.report import Report
from slotfit.harness.reports.tables import campaign_csv, campaign_junit
from slotfit.harness.reports.text import campaign_text

FORMATS = ("text", "json", "csv", "junit")
_BY_ENDING = {".json": "json", ".csv": "csv", ".xml": "junit"}


def choose_report_format(asked: str | None, path: Path | None) -> str:
    """The format that was asked for, else that of the file's ending, else text.

    >>> choose_report_format(None, Path("results.XML"))
    'junit'
    """
    ending = path.suffix.lower() if path else ""
    if asked is None and ending in (".html", ".htm"):
        raise InputError(
            f"{path}: {option('output')} writes text, JSON, CSV or JUnit XML; "
            f"for a page, use {option('report')}"
        )
    chosen = _BY_ENDING.get(ending, "text") if asked is None else asked.lower()
    if chosen not in FORMATS:
        raise InputError(f"format: {show(asked)} is unknown; {suggest(asked, FORMATS)}")
    return chosen


def report_pieces(report: Report, format: str, *, strict: bool = False) -> Iterable[str]:
    if format == "json":
        return _json(report)
    if format == "csv":
        return campaign_csv(report)
    return campaign_junit(report, strict=strict) if format == "junit" else [campaign_text(report) + "\n"]


def _json(report: Report) -> Iterator[str]:
    yield dump_json(report.summary()).removesuffix("\n}\n") + ',\n  "instances": ['
    for position, record in enumerate(report.records()):
        yield f"{',' if position else ''}\n    {dump_json_line(record.to_dict())}"
    yield "\n  ]\n}\n"
