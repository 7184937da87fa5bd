"""A result as HTML, for a notebook."""

from slotfit.base.escaping import xml_text
from slotfit.base.extras import has_extra
from slotfit.report.pieces import pieces_text
from slotfit.report.readable import reading_scale
from slotfit.report.summary import summary_sentences
from slotfit.report.text import MOST_PLACED, result_text
from slotfit.solutions.solution import Solution, placed_spans

_MOST_ROWS = 20


def result_html(result: Solution) -> str:
    """The summary, the chart and the first rows. Without Matplotlib, the text with its own chart."""
    if not has_extra("plot"):
        return _block("<pre>" + "\n".join(map(xml_text, result_text(result).split("\n"))) + "</pre>")
    from slotfit.report.gantt import gantt_svg

    instance = result.instance
    scale = reading_scale(instance, result.makespan_ticks)
    moment = scale.format_moment
    headline, *rest = summary_sentences(result)
    rest += [
        f"{moment(start)} to {moment(end)}: on machine {machine}"
        for machine, start, end in placed_spans(instance)[:MOST_PLACED]
    ]
    parts = [f"<p><b>{xml_text(headline)}</b><br>{'<br>'.join(map(xml_text, rest))}</p>", gantt_svg(result)]
    parts += ["<table>", _row("th", "job", "machine", "start", "end", *["pieces"] * bool(result.paused))]
    for job, name in enumerate(instance.job_names[:_MOST_ROWS]):
        machine, start = instance.machines[result.ticks.machines[job]], result.ticks.starts[job]
        pieces = [pieces_text(scale, result.paused.get(job, ()))] * bool(result.paused)
        parts.append(_row("td", name, machine, moment(start), moment(result.ticks.ends[job]), *pieces))
    parts.append("</table>")
    if len(instance.job_names) > _MOST_ROWS:
        parts.append(f"<p>All {len(instance.job_names):,} rows are in <code>result.schedule</code>.</p>")
    return _block("\n".join(parts))


def _row(tag: str, *cells: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{xml_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _block(html: str) -> str:
    """The classes keep MathJax from typesetting a name that has dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{html}\n</div>'
