"""Runs a design as a cross-check, and writes what a paper needs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from slotfit.base.extras import require_extra
from slotfit.files.atomic import check_target, make_folder
from slotfit.harness.campaign import Callback, FilePath, run_campaign
from slotfit.harness.candidates.running import close_candidates
from slotfit.harness.execution.store import Store
from slotfit.harness.plan import PROVER
from slotfit.harness.records import Record
from slotfit.harness.report import Report
from slotfit.harness.reports.text import conclusion, paragraphs
from slotfit.harness.studies.design import load_design, read_design
from slotfit.harness.studies.outputs import FILES, tables_html, write_outputs
from slotfit.harness.studies.summary import Summary
from slotfit.report.columns import aligned


class StudyReport(Report):
    """A Report that shows itself as a study's tables."""

    _all_findings = "report.html, in a study's output folder,"

    def __str__(self) -> str:
        summary = Summary(self)
        tables = [summary.totals(), *[summary.duels()] * (len(summary.methods) > 1)]
        blocks = [[title, *aligned(rows, left=range(names))] for title, rows, names in tables]
        return paragraphs([*blocks, summary.notes(), *conclusion(self)])

    def _tables_html(self) -> str:
        return tables_html(Summary(self))


def study(
    design: FilePath | Mapping[str, Any],
    output: FilePath | None = None,
    *,
    journal: FilePath | bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callback | None = None,
) -> Report:
    """Run a factorial design, check every answer, and measure it against the proved optimum.

    The study runs as a cross-check. The design has the keys `seed`, `replications`, `time_limit`, `methods`,
    `epsilon` and `candidates`, and either `factors` or `suites` and `ignore`. The manual's page on the
    harness describes them.

    Args:
        design: The path of a TOML file, or a dictionary with the same keys, in which a candidate's
            `function` may be the function itself.
        output: A folder for the runs, tables, profiles, report and instances. This needs the extra `plot`.
            None writes nothing.
        journal: A file that gets each result as it comes. True keeps one in the cache folder until the end.
        resume: If true, take up the results in the journal, and run only what is left.
        workers: The number of worker processes. 0 does the work in this process, and None starts one for
            each core.
        scheduler: The address of a Dask scheduler, whose workers then run the instances. This needs the
            extra `cluster`.
        callback: Called with the number of instances done, the number in all, and the number that failed.

    Returns:
        A report that prints as the study's tables, and whose `runs()` has the factors. After Ctrl-C it
            covers the instances that are done, and no file is written.

    Raises:
        InputError: The design or the folder cannot be used. For the design, the message names the key.

    Examples:
        >>> report = study({"replications": 2, "factors": {"jobs": [5, 8], "machines": 2}}, workers=0)
        >>> report.verdict, [(run["jobs"], run["method"]) for run in report.runs()]
        ('pass', [(5, 'lpt'), (5, 'lpt'), (8, 'lpt'), (8, 'lpt')])
    """
    folder, store = None if output is None else Path(output), Store()
    if folder is not None:
        require_extra("plot", f"{folder}: drawing the profiles")
    try:
        read = read_design(design, Path()) if isinstance(design, Mapping) else load_design(Path(design))
        inputs = [*([] if isinstance(design, Mapping) else [Path(design)]), *read.suites]
        for case in read.cases:
            store.add(case)
        if folder is not None:
            make_folder(folder)
            for name in FILES:
                check_target(folder / name, [*inputs, None if isinstance(journal, bool) else Path(journal)])
        whole = run_campaign(
            store,
            read.plan,
            ("study", list(map(str, inputs))),
            failures=folder and folder / "failures",
            journal=journal,
            resume=resume,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
        )
    finally:
        close_candidates()

    def records() -> Iterator[Record]:
        for record in whole.records():
            shown = (answer for answer in record.answers if read.shows_prover or answer.label != PROVER)
            yield replace(record, answers=tuple(shown))

    report = StudyReport(
        whole.variants, records, whole.case, whole.seconds, whole.interrupted, whole.findings, whole.failures
    )
    if folder is not None and not report.interrupted:
        write_outputs(report, folder, read.plan, on_cluster=scheduler is not None)
    return report
