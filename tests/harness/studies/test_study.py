import csv
import json
import re
import sys
from collections import defaultdict
from fractions import Fraction
from math import prod
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest

from slotfit import Instance, crosscheck, study
from slotfit.harness.studies.outputs import FILES
from tests.exhaustive import optimum

HEURISTICS = """
import random

def dealt(instance, seed, among):
    random.Random(seed).shuffle(jobs := list(instance.jobs))
    return {job: instance.machines[number % among] for number, job in enumerate(jobs)}

def forgetful(instance):
    return {instance.machines[0]: list(instance.jobs)[:5]}
"""
DESIGN = """
seed = 1
replications = 2
time_limit = 10
methods = ["lpt", "ptas"]
epsilon = [0.05, 0.25]

[factors]
jobs = [5, 7]
machines = 2
lengths = ["normal(20, 5)"]
downtime = ["once", "periodic"]

[candidates.dealt]
function = "heuristics:dealt"
claim = "m"
runs = 3
options = {among = 2}
"""
NASTY = r"=a_b|<i>$x$&\input{y}"


@pytest.fixture
def design():
    Path("paper").mkdir()
    Path("paper/heuristics.py").write_text(HEURISTICS)

    def write(text=DESIGN):
        Path("paper/design.toml").write_text(text)
        return "paper/design.toml"

    return write


def markdown_rows(title):
    section = Path("out/table.md").read_text().partition(f"## {title}")[2].partition("\n##")[0]
    return [line[2:-2].split(" | ") for line in section.splitlines() if line.startswith("|")][2:]


def test_the_tables_follow_from_the_runs_and_the_optima_are_true(cli, design):
    assert cli("study", design(DESIGN.replace('"m"', '"2m"')), "-o", "out", "--workers", 0).status == 0
    runs = list(csv.DictReader(Path("out/runs.csv").read_text().splitlines()))
    columns = (
        "instance jobs machines lengths downtime method run status makespan optimum lower_bound ratio seconds"
    )
    assert (list(runs[0]), len(runs)) == (columns.split(), 8 * (3 + 3))
    suite = {
        line["name"]: line for line in map(json.loads, Path("out/instances.jsonl").read_text().splitlines())
    }
    cells, makespans = defaultdict(list), defaultdict(list)
    for run in runs:
        line = suite[run["instance"]]
        assert int(run["optimum"]) == line["lower"] == line["upper"] == optimum(line["instance"])
        assert len(line["instance"]["jobs"]) == line["jobs"] == int(run["jobs"])
        cells[run["jobs"], run["downtime"], run["method"]].append(run)
        makespans[run["method"], run["instance"]].append(int(run["makespan"]))
    assert len(markdown_rows("By cell")) == len(cells) == 16
    for jobs, _, _, downtime, method, mean, worst, optimal, seconds in markdown_rows("By cell"):
        cell = cells[jobs, downtime, method]
        gaps = [100 * (int(run["makespan"]) / int(run["optimum"]) - 1) for run in cell]
        assert (float(mean), float(worst)) == pytest.approx((sum(gaps) / len(gaps), max(gaps)), abs=0.0051)
        assert optimal == f"{gaps.count(0)}/{len(gaps)}"
        shifted = prod(1 + float(run["seconds"]) for run in cell) ** (1 / len(cell)) - 1
        assert float(seconds) == pytest.approx(shifted, abs=0.0001)
    leads = [Fraction(sum(makespans["dealt", name]), 3) - makespans["lpt", name][0] for name in suite]
    duel = f"{sum(lead > 0 for lead in leads)}/{leads.count(0)}/{sum(lead < 0 for lead in leads)}"
    assert markdown_rows("Wins")[0][-1] == duel
    assert any(len(set(makespans["dealt", name])) > 1 for name in suite)

    again = study({"suites": ["out/instances.jsonl"]}, workers=0).runs()
    assert [(run["jobs"], run["downtime"], run["makespan"]) for run in again] == [
        (int(run["jobs"]), run["downtime"], int(run["makespan"])) for run in runs if run["method"] == "lpt"
    ]


def test_more_levels_and_replications_only_add_instances():
    def instances(jobs, replications, seed=0):
        factors = {"jobs": jobs, "machines": [1, 3], "lengths": "exponential(9)", "downtime": "periodic(0.5)"}
        report = study({"seed": seed, "replications": replications, "factors": factors}, workers=0)
        return {report.instance(record.name) for record in report.records()}

    assert instances([6], 2) < instances([4, 6], 3)
    assert instances([6], 2).isdisjoint(instances([6], 2, seed=1))


def test_a_failure_is_reported_and_names_stay_text(cli, design):
    lines = [{"kind": NASTY, "instance": {"machines": 2, "jobs": [3] * count}} for count in (4, 6)]
    Path("paper/mine.jsonl").write_text("\n".join(map(json.dumps, lines)))
    text = f"suites = ['mine.jsonl']\n[candidates.'{NASTY}']\nfunction = 'heuristics:forgetful'"
    assert cli("study", design(text), "-o", "out", "--workers", 0).status == 1
    files = {name: Path("out", name).read_text() for name in FILES}
    assert files["runs.csv"].count(f"'{NASTY}") == 6
    assert markdown_rows("All")[1][:4] == [
        r"=a\_b\|&lt;i>\$x\$&amp;\\input{y}",
        r"100.00\*",
        r"100.00\*",
        "0/2",
    ]
    assert r"=a\_b\textbar{}\textless{}i\textgreater{}\$x\$\&\textbackslash{}input\{y\}" in files["table.tex"]
    assert not any("<i>" in files[name] for name in ("table.md", "table.tex", "profile.svg", "report.html"))
    assert NASTY in ElementTree.fromstring(files["profile.svg"]).itertext()
    assert all(words in files["report.html"] for words in ("not scheduled", "Python 3", "cores"))
    assert list(Path("out/failures").iterdir())


def test_a_gap_against_a_bound_is_marked(plant):
    plant("timed_out", "hybrid")
    Path("s.jsonl").write_text(json.dumps({"machines": 2, "jobs": [3, 3, 2, 2, 2]}))
    report = study({"suites": "s.jsonl"}, "out")
    (run,) = report.runs()
    assert (report.verdict, run["optimum"], run["lower_bound"]) == ("inconclusive", None, 6)
    assert markdown_rows("All")[0][:4] == ["lpt", "≤16.67", "≤16.67", "0/1"]


def test_a_study_resumes_and_runs_a_candidate_again_with_other_options():
    def late(instance, by):
        return [(1, 1, by)]

    program = [sys.executable, "-S", "-c", "open('calls', 'a').write('x'); print('{\"1\": 1}')"]
    for by, resume in ((0, False), (0, True), (5, True)):
        candidates = {
            "late": {"function": late, "options": {"by": by}},
            "other": {"command": program, "runs": 2},
        }
        factors = {"jobs": 1, "machines": 1, "lengths": "uniform(5, 5)"}
        report = study(
            {"replications": 1, "factors": factors, "candidates": candidates}, journal="j", resume=resume
        )
        assert [run["makespan"] for run in report.runs()] == [5, 5 + by, 5, 5]
    assert Path("calls").read_text() == "xx"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("seed = 1", "sead = 1", "'sead'; did you mean 'seed'"),
        ("seed = 1", "seed = -1", "seed: -1"),
        ("seed = 1", "seed = ", "not valid TOML.*line 2"),
        ("seed = 1", "suites = ['a.jsonl']", "the instances come from suites"),
        ("replications = 2", "replications = 0", "replications: 0"),
        ("replications = 2", "replications = 999999999999", "replications: "),
        ("time_limit = 10", "time_limit = 'soon'", "time_limit: "),
        ('"ptas"', '"ptsa"', "methods: .*did you mean 'ptas'"),
        ("0.25]", "-1]", "epsilon: -1"),
        ("machines = 2", "", r"factors\.machines: it is missing"),
        ("machines = 2", "machine = 2", r"'factors\.machine'; did you mean"),
        ("machines = 2", "machines = 2\nseed = 2", "move it above"),
        ("[5, 7]", "[5, 5]", r"factors\.jobs: 5 is given twice"),
        ("[5, 7]", "[5.5]", r"factors\.jobs: "),
        ("[5, 7]", "[]", r"factors\.jobs: the list is empty"),
        ("normal(20, 5)", "uniform(9, 1)", r"factors\.lengths: .*as in 'uniform"),
        ("normal(20, 5)", "normal(20)", r"factors\.lengths: .*as in 'normal"),
        ('"once"', '"onse"', r"factors\.downtime: .*did you mean 'once'"),
        ("runs = 3", "runs = 0", r"candidates\.dealt\.runs: "),
        ("runs = 3", "run = 3", r"'candidates\.dealt\.run'; did you mean"),
        ("runs = 3", "command = 'x'", r"candidates\.dealt: give either"),
        ('"m"', '"m +"', r"candidates\.dealt\.claim: "),
        ('"m"', '"m/4"', r"candidates\.dealt\.claim: .*below 1"),
        (":dealt", ":delt", r"candidates\.dealt\.function: .*no attribute"),
        ("among =", "amonk =", r"candidates\.dealt\.function: .*'amon[gk]'.*check its arguments"),
        ("among = 2", "", r"candidates\.dealt\.function: .*missing.*'among'"),
        ("among = 2", "among = 2, seed = 3", r"candidates\.dealt\.options\.seed: "),
        ('5)"]', '5)", "normal(20,5)"]', r"factors\.lengths: .*given twice"),
    ],
)
def test_a_mistake_gets_one_line_that_names_its_key(cli, design, old, new, words):
    assert re.search(words, cli("study", design(DESIGN.replace(old, new)), "-o", "out").refusal())
    assert not list(Path().glob("out/*"))


def test_no_output_replaces_a_suite(cli, design):
    Path("paper/instances.jsonl").write_text(json.dumps({"machines": 1, "jobs": [1]}))
    assert "is an input" in cli("study", design("suites = ['instances.jsonl']"), "-o", "paper").refusal()


def test_any_report_gives_a_data_frame_and_a_table_for_a_notebook():
    line = {"size": "<b>", "status": "old", "instance": {"machines": 2, "jobs": [1.5, 1.5, 1, 1, 1]}}
    report = crosscheck([line, Instance(1, [2])], methods="dp,lpt", workers=0)
    frame = pandas.DataFrame(report.runs())
    assert frame.groupby("method")["makespan"].sum().to_dict() == {"dp": 5, "lpt": 5.5}
    assert (frame["makespan"].dtype, frame["size"][0], frame["suite status"][0]) == (float, "<b>", "old")
    assert "<td>1.1667</td>" in report._repr_html_()


def test_a_suites_key_can_be_ignored_as_the_message_says(cli, design):
    Path("paper/mine.jsonl").write_text(json.dumps({"makespan": 9, "instance": {"machines": 1, "jobs": [1]}}))
    answer = cli("study", design("suites = ['mine.jsonl']")).refusal().partition("or pass ")[2]
    assert cli("study", design(f"suites = ['mine.jsonl']\n{answer}"), "--workers", 0).status == 0


def test_a_fault_of_a_later_run_names_that_run_and_greek_is_set_as_a_formula():
    def second_forgets(instance, seed):
        return {1: list(instance.jobs)[seed:]}

    candidates = {"ε": {"function": second_forgets, "runs": 2}}
    plan = {"replications": 1, "factors": {"jobs": 2, "machines": 1}, "candidates": candidates}
    (fault,) = next(study(plan, "out", workers=0).records()).faults
    assert fault.message.endswith("in run 2")
    assert r"$\epsilon$" in Path("out/table.tex").read_text()


def test_the_findings_that_the_text_leaves_out_are_where_it_says(cli, design, monkeypatch):
    monkeypatch.setattr("slotfit.harness.counterexamples.failures.SECONDS_IN_ALL", 0)
    text = "replications = 2\nmethods = []\n[factors]\njobs = 6\nmachines = 2\n"
    text += "[candidates.mine]\nfunction = 'heuristics:forgetful'\nruns = 60"
    printed = cli("study", design(text), "-o", "out", "--workers", 0).out
    assert "... and 110 more; report.html, in a study's output folder, lists them all" in printed
    assert Path("out/report.html").read_text().count("<li>fail: ") == 120
