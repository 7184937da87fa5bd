"""A cross-check as one HTML page that needs no other file and runs no script."""

from collections.abc import Iterator
from math import ceil

from slotfit.base.escaping import xml_text
from slotfit.base.option_names import option
from slotfit.harness.number_forms import exact_text, ratio_text
from slotfit.harness.records import Answer, Record
from slotfit.harness.reports import text
from slotfit.harness.reports.plots import ratio_plot, time_plot
from slotfit.harness.reports.side_by_side import side_by_side
from slotfit.harness.reports.tables import elements, figures_html, html_table
from slotfit.harness.totals import Totals
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.report.gantt import gantt_svg
from slotfit.solutions.solution import Solution

WORST_SHOWN = 4
FINDINGS_SHOWN = 100

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 60rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
.verdict { padding: .6rem 1rem; border-left: .4rem solid; font-weight: 600 }
.pass { color: #14612e; background: #e7f6ec }
.fail { color: #9b1c1c; background: #fdeaea }
.inconclusive { color: #7a5200; background: #fff4d6 }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #eee }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
pre { background: #f5f5f5; padding: .6rem; font-size: .85rem; white-space: pre-wrap }
.note, figcaption { color: #555; font-size: .9rem }
figure { margin: 1rem 0 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); gap: 0 1.5rem;
  align-items: end }
svg { max-width: 100%; height: auto }
</style>
"""


def campaign_html(report: Totals) -> Iterator[str]:
    yield f"{page_top('crosscheck', report)}<h2>Methods</h2>\n{figures_html(report)}"
    if report.size <= text.FEW_INSTANCES:
        for record in report.records():
            yield f"<h3>{xml_text(text.record_heading(record))}</h3>\n{html_table(text.answer_table(record))}"
    yield from findings_html(report, FINDINGS_SHOWN)
    yield "<h2>Ratio against ε</h2>\n"
    yield _figure(ratio_plot(report), f"Each value of {option('epsilon')} gives a point.")
    yield "<h2>Time against size</h2>\n"
    yield _figure(time_plot(report), "Runs that reached the time limit count with the time that they took.")
    yield "<h2>Worst instances</h2>\n"
    yield from _worst_instances(report)
    yield "</html>\n"


def page_top(command: str, report: Totals) -> str:
    verdict = f'<p class="verdict {report.verdict}">{xml_text(text.verdict_line(report))}</p>'
    return (
        f"{_HEAD}<title>slotfit {command}: {report.verdict}</title>\n<h1>slotfit {command}</h1>\n{verdict}\n"
    )


def findings_html(report: Totals, most: int | None) -> Iterator[str]:
    findings = [
        *text.finding_lines(report, "fail", most),
        *text.finding_lines(report, "inconclusive", most),
    ]
    if findings:
        yield f"<h2>Findings</h2>\n<ul>\n{elements('li', findings)}</ul>\n"
    if report.failures:
        yield "<h2>Failures, made small</h2>\n"
        yield '<p class="note">Each lane is a machine, and grey is reserved time.</p>\n'
        for failure in report.failures:
            yield "<pre>" + "\n".join(map(xml_text, text.failure_lines(failure))) + "</pre>\n"
            yield side_by_side(failure)


def _worst_instances(report: Totals) -> Iterator[str]:
    """For the candidates and the methods that did worst, their worst answer beside the best one."""
    measured = [figures for figures in report.methods.values() if figures.worst_ratio]
    missed = [figures for figures in measured if figures.worst_ratio != 1] or measured[:1]
    missed.sort(key=lambda f: (f.variant.method != "candidate", not f.failed, -(f.worst_ratio or 0)))
    wanted = {figures.worst_instance for figures in missed}
    records = {record.name: record for record in report.records() if record.name in wanted}
    shown: set[str] = set()
    for figures in missed:
        subject = figures.variant.name or figures.variant.method
        if subject in shown or len(shown) == WORST_SHOWN:
            continue
        shown.add(subject)
        record = records[figures.worst_instance or ""]
        scheduled = [answer for answer in record.answers if answer.makespan is not None]
        worst = next(answer for answer in scheduled if answer.label == figures.variant.label)
        best = min(scheduled, key=lambda answer: answer.makespan or 0)
        ratio = ratio_text(figures.worst_ratio, at_most=record.optimum is None)
        yield f"<h3>{xml_text(f'{worst.label}: ratio {ratio}')}</h3>\n"
        yield f"<p>{xml_text(text.record_heading(record))}</p>\n{_chart(report, record, worst)}"
        if best.makespan != worst.makespan:
            yield _chart(report, record, best)
    if not shown:
        yield '<p class="note">No method finished with a valid schedule.</p>\n'


def _chart(report: Totals, record: Record, answer: Answer) -> str:
    assert answer.makespan is not None
    caption = f"{answer.label} ends at {exact_text(answer.makespan)}."
    if answer.schedule is None:
        return f'<p class="note">{xml_text(caption)} The schedule is too large to draw here.</p>\n'
    instance = report.case(record.name).instance
    ticks = Schedule.of(instance.job_ticks, *answer.schedule)
    bound = ceil(min(record.lower, answer.makespan) * instance.scale.ticks_per_unit)
    result = Solution(
        instance._discrete, answer.label, ticks, bound, Proof("search"), answer.guarantee, answer.seconds
    )
    return _figure(gantt_svg(result), caption)


def _figure(svg: str | None, caption: str) -> str:
    if svg is None:
        return '<p class="note">No method that ran has anything to plot here.</p>\n'
    return f"<figure>\n<figcaption>{xml_text(caption)}</figcaption>\n{svg}</figure>\n"
