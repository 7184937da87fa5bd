from pathlib import Path
from runpy import run_path

import pytest

from slotfit.files.common.context import ASSUMPTIONS
from slotfit.files.tables import titles

DOCS = Path(__file__).parents[3] / "docs"


def test_the_page_of_titles_is_current():
    script = run_path(str(DOCS / "make_titles.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert page == script["page_text"](), "run python docs/make_titles.py"


def test_the_manual_has_every_key_of_assume():
    page = (DOCS / "formats.md").read_text(encoding="utf-8")
    assert [key for key in ASSUMPTIONS if f"`{key}`" not in page] == []


@pytest.mark.parametrize(
    ("written", "words", "unit"),
    [
        ("Duration (min)", "duration", "minutes"),
        ("processing_time_s", "processing time", "seconds"),
        ("Time in hours", "time", "hours"),
        ("Time (min/pc)", "time", "minutes"),
        ("Min stock", "min stock", None),
        ("Cost per hour", "cost per hour", None),
        ("Length (m)", "length", None),
    ],
)
def test_a_title_and_its_unit(written, words, unit):
    title = titles.read_title(written)
    assert (title.words, title.unit) == (words, unit)
