"""The chart as a picture, and the result in a notebook."""

import sys
from datetime import date
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from slotfit import Instance, Reservation, SlotfitError, solve
from slotfit.base.errors import InputWarning
from slotfit.report.gantt import gantt_bytes, gantt_svg

MARKUP = ["<script>alert(1)</script>", "$\\frac{$", "a & b", "bell\x07"]


def bars_of(axes, hatched):
    boxes = [
        path.get_extents()
        for collection in axes.collections
        if bool(collection.get_hatch()) == hatched
        for path in collection.get_paths()
    ]
    return sorted((round((box.y0 + box.y1) / 2), box.x0, box.x1) for box in boxes)


@pytest.fixture(scope="module")
def marked_up():
    return solve(Instance(MARKUP[:2], dict.fromkeys(MARKUP, 1), [Reservation(None, 5, 6)]), "lpt")


def test_bars_and_lines_are_where_the_schedule_says():
    reservations = [Reservation(2, 3.5, 4), Reservation(1, 90, 99)]
    result = solve(Instance(2, [1.5, 1.5, 1, 1, 1, 0], reservations[1:]), "lpt")
    axes = Figure().add_subplot()
    assert result.plot(axes) is axes.figure
    rows = [(int(row.machine) - 1, row.start, row.end) for row in result.schedule if row.end > row.start]
    assert bars_of(axes, hatched=False) == sorted(rows)
    assert [line.get_xdata()[0] for line in axes.lines] == [3.5, 3]
    assert bars_of(axes, hatched=True) == []  # a late reservation does not stretch the axis
    axes = solve(Instance(2, [5, 3, 1], reservations), "lpt").plot().axes[0]
    assert bars_of(axes, hatched=True) == [(1, 3.5, 4)]


def test_labels_stay_inside_their_bars():
    jobs = {"short": 40, "a name that is much too long for its bar " * 3: 20, "upright": 3, "unlabelled": 0.1}
    result = solve(Instance(1, jobs), "lpt")
    figure = result.plot()
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert [text.get_text()[:5] for text in axes.texts][:2] == ["short", "a nam"]
    assert "unlabelled" not in [text.get_text() for text in axes.texts]
    for text, row in zip(axes.texts, result.schedule, strict=False):
        box = text.get_window_extent().transformed(axes.transData.inverted())
        assert row.start < box.x0 < box.x1 < row.end


def test_very_many_jobs_are_joined_and_machine_names_do_not_collide():
    figure = solve(Instance(300, [1] * 30_000, [Reservation(1, 0, 100)]), "lpt").plot()
    figure.draw_without_rendering()
    axes = figure.axes[0]
    bars = bars_of(axes, hatched=False)
    assert (len(bars), sum(end - start for _, start, end in bars)) == (301, 30_100)  # with the reservation
    boxes = [label.get_window_extent() for label in axes.get_yticklabels()]
    assert len(boxes) > 20
    assert not any(box.overlaps(below) for box, below in pairwise(boxes))


def test_names_in_an_svg_are_text(marked_up):
    svg = gantt_svg(marked_up._solution)
    assert svg.startswith("<svg")
    root = ElementTree.fromstring(svg)
    assert {*MARKUP[:3], "bell\\x07"} <= {element.text for element in root.iter()}
    assert not [element for element in root.iter() if "script" in element.tag]
    assert gantt_svg(marked_up._solution) == svg


@pytest.mark.parametrize("jobs", [[], [0], [10**100, 3], [1e-90]])
def test_extreme_sizes_can_be_drawn(jobs):
    assert "makespan" in gantt_svg(solve(Instance(2, jobs), "lpt")._solution)


def test_a_character_that_no_font_has_gives_one_note():
    result = solve(Instance(1, {"\U00013080\U0001b170\U00030000\U00018b00": 1}), "lpt")
    with pytest.warns(InputWarning, match="font") as notes:
        gantt_bytes(result._solution, "png")
    assert len(notes) == 1


def test_a_notebook_shows_the_chart_and_the_rows(marked_up):
    html = marked_up._repr_html_()
    assert "proved optimal" in html
    assert "<svg" in html
    assert "<td>a &amp; b</td>" in html
    assert "<script" not in html
    assert marked_up.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_notebook_shows_text_without_matplotlib(marked_up, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    html = marked_up._repr_html_()
    assert "<pre>Makespan 2, proved optimal." in html
    assert "<script" not in html
    with pytest.raises(SlotfitError, match="pip install matplotlib"):
        marked_up.plot()


def workshop(job_count):
    jobs = {f"part {number}": f"{30 + number * 37 % 200}m" for number in range(job_count)}
    hours = [{"days": "Mon-Fri", "start": "08:00", "end": "17:00"}]
    return solve(Instance(3, jobs, working_hours=hours, start="2026-03-02 08:00"), "lpt")


def test_closed_time_is_folded_and_hundreds_of_jobs_are_named():
    result = workshop(300)
    figure = result.plot()
    figure.draw_without_rendering()
    rows = {row.job: row for row in result.schedule}
    for axes in figure.axes:
        left, right = axes.get_xlim()
        busy = 0
        for text in axes.texts:
            row, box = rows.pop(text.get_text().replace("\n", " ")), text.get_window_extent()
            (start, _), (end, _) = axes.transData.transform([(row.start, 0), (row.end, 0)])
            assert left <= row.start < row.end <= right
            assert start < box.x0 < box.x1 < end
            busy += end - start
        assert busy > 0.75 * 3 * axes.bbox.width  # unfolded, they would have a quarter
    assert len(rows) < 60


def test_a_range_shows_the_jobs_of_its_days():
    result = workshop(300)
    (axes,) = result.plot(start="2026-03-06", end=date(2026, 3, 9)).axes
    days = (date(2026, 3, 6), date(2026, 3, 9))
    expected = {row.job for row in result.schedule if row.start_at.date() in days}
    assert {text.get_text().replace("\n", " ") for text in axes.texts} == expected
    with pytest.warns(InputWarning, match="over by then"):
        result.plot(Figure().add_subplot(), start="2027-01-01")
    assert not result.plot(start="2026-03-07", end="2026-03-08").axes[0].texts


def test_the_command_takes_a_range(cli, write_json, tmp_path):
    path = write_json(workshop(100).instance.to_dict())
    printed = cli("solve", path, "--method", "lpt", "--chart-range", "2026-03-04", "--gantt", "day.svg").out
    for chart in (printed.split("\n\n")[1], (tmp_path / "day.svg").read_text()):
        assert "Wed 04 Mar" in chart
        assert "Tue 03" not in chart
    for text in ("soon", "2026-03-04..2026-03-02", "..2026-02-01", "1..x", "3h..1h"):
        assert "chart range: " in cli("solve", path, "--chart-range", text).refusal()
    assert "--gantt" in cli("solve", path, "--chart-range", "..9h", "--format", "csv").refusal()
