import json
import random
from inspect import signature
from pathlib import Path

import pytest

from slotfit import Instance, SlotfitError, crosscheck, read
from slotfit.harness.suites.cases import case_from_entry, read_suite
from slotfit.harness.suites.sources import ReadOptions

ONE = {"machines": 1, "jobs": [1, 2]}
LINE = json.dumps({"name": "ünïcode", "lower": 3, "upper": 3, "instance": ONE}, ensure_ascii=False)


def optima(sources, **options):
    return {r.name: r.optimum for r in crosscheck(sources, methods="lpt", workers=0, **options).records()}


def test_instances_dictionaries_paths_and_lists_of_them(write_json):
    write_json(ONE, "a.json")
    sources = [Instance(1, [5]), ONE, "a.json", [Path("a.json")]]
    assert optima(sources) == {"instance 1": 5, "instance 2": 3, "a.json": 3, "a.json #4": 3}


def test_a_folder_gives_its_instances_in_order_and_says_what_it_skips(write_json):
    Path("set/deep").mkdir(parents=True)
    for name in ("set/b.json", "set/deep/a.JSON", "set/.hidden.json"):
        write_json(ONE, name)
    Path("set/a.jsonl").write_text(f"{LINE}\n\n{json.dumps(ONE)}\n", encoding="utf-8")
    Path("set/jobs.csv").write_text("name,duration\na,4\n")
    assert list(optima("set")) == ["ünïcode", "a-3", "set/b.json", "set/deep/a.JSON"]
    report = crosscheck("set", methods="lpt", workers=0)
    assert (report.verdict, "set/jobs.csv" in report.findings[0].message) == ("inconclusive", True)
    Path("set/jobs.csv").rename("set/README.md")
    assert crosscheck("set", methods="lpt", workers=0)


def test_it_takes_the_files_and_options_that_solve_takes(cli):
    Path("jobs.csv").write_text("name;duration\n=cut;1,5\ndrill;90m\n")
    Path("down.csv").write_text("machine,start,end\nlathe,2026-03-02 09:00,2026-03-02 10:00\n")
    options = (
        "--machines",
        "lathe",
        "--reservations",
        "down.csv",
        "--unit",
        "h",
        "--start",
        "2026-03-02T07:00",
    )
    solved = cli("solve", "jobs.csv", *options, "--format", "json").json()
    for source in ("jobs.csv", "."):
        (checked,) = cli("crosscheck", source, *options, "--format", "json").json()["instances"]
        assert (checked["verdict"], checked["optimum"]) == ("pass", solved["makespan"]) == ("pass", 4.5)
    assert "optimum 3" in cli("crosscheck", "-", "--methods", "lpt", stdin=json.dumps(ONE)).out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_suite_as_editors_save_it(encoding, newline):
    Path("s.jsonl").write_bytes(f" {LINE} {newline}{newline}{LINE}".encode(encoding))
    assert [(case.name, case.lower) for case in read_suite("s.jsonl")] == [("ünïcode", 3)] * 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"upper"', '"uper"', "unknown key 'uper'; did you mean 'upper'"),
        ('"lower": 3', '"lower": 4', "lower 4 is above upper 3"),
        ('"lower": 3', '"lower": true', "lower: .* is not a time"),
        ('"lower": 3', '"lower": 1e999999', "lower: .* is not a time"),
        ('"lower": 3', '"format_version": 2', "format_version: 2 is later"),
        ("[1, 2]", "[1, -2]", "-2"),
        ("}}", "}", "column .* broken JSON"),
        (LINE, "[]", "not an object"),
    ],
)
def test_a_bad_line_is_named_before_anything_runs(old, new, words):
    Path("s.jsonl").write_text(f"{LINE}\n{LINE.replace(old, new)}\n", encoding="utf-8")
    with pytest.raises(SlotfitError, match=rf"^s\.jsonl, line 2[:,] .*{words}"):
        crosscheck("s.jsonl", callback=pytest.fail)


def test_a_damaged_suite_gives_cases_or_the_projects_own_error():
    rng, refused = random.Random(1), 0
    for _ in range(400):
        start = rng.randrange(len(LINE))
        patch = rng.choice(["", "null", "[", "{}", '"', "-", "1e9", "\n", '"/"', ",", "0"])
        Path("s.jsonl").write_text(LINE[:start] + patch + LINE[start + rng.randrange(4) :], encoding="utf-8")
        try:
            assert all(isinstance(case.instance, Instance) for case in read_suite("s.jsonl"))
        except SlotfitError:
            refused += 1
    assert 0 < refused < 400


@pytest.mark.parametrize(
    ("sources", "options", "words"),
    [
        ([], {}, "nothing to check"),
        (5, {}, "cannot be checked"),
        ("missing.json", {}, "no such file"),
        (".", {}, "no file in it"),
        (ONE, {"count": 5}, "for generated instances"),
        (ONE, {"machines": 2}, "does not apply"),
        ([], {"generate": "random", "unit": "hours"}, "for reading files"),
        (ONE, {"methods": "lpt,cpsta"}, "did you mean 'cpsat'"),
        (ONE, {"methods": []}, "empty"),
        (ONE, {"epsilon": "0.1,0"}, "not a positive number"),
        (ONE, {"workers": -1}, "at least 0"),
    ],
)
def test_bad_arguments(sources, options, words):
    with pytest.raises(SlotfitError, match=words):
        crosscheck(sources, **options)


@pytest.mark.parametrize(
    ("keys", "lower", "upper"),
    [
        ("optimum opt OPT optimal Optimal-Makespan known_optimum cmax_opt optimalValue expected", 4, 4),
        ("lower lb LB lower_bound lowerbound best_bound best_lb", 4, None),
        ("upper ub upperBound best best_known best_known_solution bks", None, 4),
    ],
)
def test_reference_values_are_read_under_their_usual_names(keys, lower, upper):
    for key in keys.split():
        for entry in ({key: 4, "instance": ONE}, ONE | {key: 4}):
            case = case_from_entry(entry, "", "")
            assert (case.lower, case.upper, case.factors) == (lower, upper, {}), key


def test_other_keys_stay_with_the_instance():
    factors = {"source": "shop", "jobs": 2, "number": 7, "power": 2, "opt_seconds": 1, "optimal": True}
    Path("s.jsonl").write_text(case_from_entry(factors | {"instance": ONE}, "", "a").suite_line())
    assert [(case.factors, case.lower) for case in read_suite("s.jsonl")] == [(factors, None)]


@pytest.mark.parametrize("other", [{"makespan": 4}, {"cplex_opt": 4}, {"optimun": 4}, {"reservations": []}])
def test_a_key_that_may_bear_on_the_check_is_asked_about(other):
    (key,) = other
    with pytest.raises(SlotfitError, match=f"ignore='{key}'"):
        case_from_entry(other | {"instance": ONE}, "", "")
    assert not case_from_entry(other | {"instance": ONE}, "", "", ignore=[key]).factors


def test_the_typed_options_are_the_keywords_of_read():
    assert ReadOptions.__annotations__.keys() == signature(read).parameters.keys() - {"path"}
