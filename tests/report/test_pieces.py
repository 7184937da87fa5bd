"""A paused job's pieces, wherever a plan is shown."""

import openpyxl
import pytest

from slotfit import Instance, solve, verify
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.writing import write_result
from slotfit.report.text import result_lines


@pytest.fixture(scope="module")
def result():
    away = [{"machine": "a", "start": 3, "end": 4, "pause": True}, ("a", 6, 8)]
    return solve(Instance(["a"], {"cut": 5, "saw": 2}, away), "lpt")


def test_text(result):
    lines = list(result_lines(result._solution, width=42))
    assert "a [cut=======>::::>cut===]////////[saw===]" in lines
    assert lines[-1] == "  cut: 0 to 3, 4 to 6"


def test_picture(result):
    (axes,) = result.plot().axes
    drawn = [
        sorted(tuple(path.get_extents().intervalx) for path in bars.get_paths()) for bars in axes.collections
    ]
    reserved, pauses, links, jobs = drawn
    assert (reserved, pauses, links, jobs) == ([(6, 8)], [(3, 4)], [(3, 4)], [(0, 3), (4, 6), (8, 10)])
    assert {"pause", "reserved"} <= {text.get_text() for text in axes.figure.legends[0].texts}


def test_notebook(result):
    assert "<td>0 to 3, 4 to 6</td>" in result._repr_html_()


def test_files(result, tmp_path):
    for format in ("text", "xlsx"):
        write_result(result._solution, tmp_path / f"plan.{format}", format)
        assert verify(result.instance, read_schedule(tmp_path / f"plan.{format}"))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet in ("schedule", "by machine"):
        assert [row[-1] for row in book[sheet].values][1:] == ["0 to 3, 4 to 6", None]
