"""The report in each format, through the command line."""

import csv
import io
import json
import re
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from slotfit import crosscheck

NASTY = '=HYPERLINK("x")<script>[red]\x1b[2J&'
SUITE = [
    {
        "name": NASTY,
        "instance": {"machines": [NASTY, "m"], "jobs": {NASTY: 3, "b": 3, "c": 2, "d": 2, "e": 2}},
    },
    {"name": "easy", "instance": {"machines": 2, "jobs": [0.5, 0.5]}},
]


@pytest.fixture
def check(cli):
    def run(*arguments, methods="dp,lpt,ptas", **first):
        Path("s.jsonl").write_text("\n".join(map(json.dumps, [SUITE[0] | first, SUITE[1]])))
        return cli("crosscheck", "s.jsonl", "--workers", 0, "--methods", methods, *arguments)

    return run


def test_one_instance_shows_the_methods_side_by_side(cli, examples):
    outcome = cli("crosscheck", examples / "first.json", "--methods", "cpsat,milp,ptas")
    assert outcome.status == 0
    for row in (r"cpsat +optimal +21 +21", r"milp +optimal +21 +21", r"ptas\(0\.1\) +\w+ +2[123] +2[01] "):
        assert re.search(f"^{row}", outcome.out, re.MULTILINE)


def test_json_has_the_verdict_and_each_methods_figures(check):
    data = json.loads(check("--format", "json", "--epsilon", "0.1,0.5", "--epsilon", "1").out)
    lpt = next(row for row in data["methods"] if row["label"] == "lpt")
    assert (data["format_version"], data["verdict"], len(data["methods"])) == (1, "pass", 8)
    assert (lpt["runs"], lpt["optimal"], lpt["worst_instance"]) == (2, 1, NASTY)
    assert (lpt["mean_ratio"], lpt["worst_ratio"]) == pytest.approx((13 / 12, 7 / 6))
    assert lpt["guarantee"] >= Fraction(7, 6)
    assert [entry["optimum"] for entry in data["instances"]] == [6, 0.5]
    assert data.keys() == crosscheck("s.jsonl", methods="lpt", workers=0).to_dict().keys()


def test_csv_has_a_row_a_method_and_no_formula(check):
    rows = {row["label"]: row for row in csv.DictReader(io.StringIO(check("--format", "csv").out))}
    assert list(rows) == ["dp", "lpt", "ptas(0.1)", "ptas(0.1, no shortcuts)"]
    assert float(rows["lpt"]["worst_ratio"]) == 7 / 6
    assert rows["lpt"]["worst_instance"].startswith("'=HYPERLINK")


@pytest.mark.parametrize(
    ("arguments", "first", "status", "outcome"),
    [
        ([], {}, 0, []),
        ([], {"lower": 7}, 1, ["failure"]),
        (["--time-limit", 0], {}, 3, ["skipped"]),
        (["--time-limit", 0, "--strict"], {}, 1, ["failure"]),
    ],
)
def test_junit_agrees_with_the_exit_status(check, arguments, first, status, outcome):
    assert check("-o", "out.xml", *arguments, methods="cpsat", **first).status == status
    (suite,) = ElementTree.parse("out.xml").getroot()
    cases = suite.findall("testcase")
    assert [[child.tag for child in case] for case in cases] == [outcome, []]
    assert [int(suite.get(key)) for key in ("tests", "failures")] == [2, status == 1]
    assert cases[0].get("name").startswith('=HYPERLINK("x")<script>')


def test_text_sends_no_control_character_to_the_terminal(check):
    outcome = check(lower=7)
    assert "<script>[red]\\x1b[2J" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err + check("-o", "out.json", lower=7).err


def test_the_page_is_self_contained_and_has_its_plots(check):
    tags, links = [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)
            links.extend(value for key, value in attributes if key.endswith(("href", "src")))

    assert check("--report", "out.html", "--epsilon", "0.1,0.5", methods="dp,lpt,fptas", upper=5).status == 1
    page = Path("out.html").read_text(encoding="utf-8")
    Reader().feed(page)
    assert tags.count("svg") >= 4
    assert "script" not in tags
    assert all(link.startswith(("#", "data:")) for link in links)
    for words in (
        "Verdict: fail",
        "Ratio against ε",
        "Time against size",
        "lpt: ratio 1.1667",
        "&lt;script&gt;",
    ):
        assert words in page


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-o", "s.jsonl"], "is an input"),
        (["--report", "s.jsonl"], "is an input"),
        (["-o", "no/out.json"], "does not exist"),
        (["-o", "a.json", "--save-baseline", "a.json"], "different files"),
        (["-o", "out.html"], "use --report"),
        (["--format", "xml"], "'junit'"),
    ],
)
def test_outputs_are_refused_before_the_run(check, arguments, words):
    assert words in check(*arguments).refusal()
