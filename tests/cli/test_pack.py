import json

import pytest

TASK = {"items": [5, 4, 3], "bins": [7]}


@pytest.mark.parametrize(("method", "length"), [("greedy", 5), ("ptas", 7), ("fptas", 7), ("milp", 7)])
def test_each_method(cli, write_json, method, length):
    result = cli("pack", write_json(TASK), "--method", method, "--format", "json").json()
    assert (result["method"], result["length"], result["upper_bound"]) == (method, length, 7)


def test_no_shortcuts_reaches_the_scheme(cli, write_json):
    task = write_json({"items": [1, 5, 25, 125, 625], "bins": [1, 5, 25, 125, 625]})
    command = "pack", task, "--epsilon", "0.8", "--format", "json"
    assert (cli(*command).json()["length"], cli(*command, "--no-shortcuts").json()["length"]) == (781, 780)


def test_text(cli):
    outcome = cli(
        "pack", "-", "--method", "greedy", stdin='{"items": {"a\\u001b": 5, "b": 4, "c": 3}, "bins": [7]}'
    )
    assert outcome.out.splitlines() == [
        "Packed 5 of 12 (approximate).",
        "No packing holds more than 7.",
        "Method greedy packs at least 0.5 of the most that fits.",
        "",
        "Bin 1 holds 5 of 7: item a\\x1b (size 5)",
        "Left out: items b (size 4), c (size 3)",
    ]


def test_long_lists_are_cut_short(cli, write_json):
    text = cli("pack", write_json({"items": [1] * 1000, "bins": [1] * 100})).out
    assert "and 50 more; --format json" in text
    assert "and 880 more" in text


def test_output_goes_to_a_file_but_never_over_the_input(cli, write_json, tmp_path):
    task = write_json(TASK)
    assert cli("pack", task, "--output", "packed.json").out == ""
    assert json.loads((tmp_path / "packed.json").read_text())["unpacked"] == ["1"]
    assert "input" in cli("pack", task, "--output", task).refusal()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([1, 2], "is not an object"),
        ({"items": [1]}, "'bins' is missing"),
        ({"items": [1], "bin": [1]}, "did you mean 'bins'"),
        ({"machines": 1, "jobs": [1]}, "slotfit solve"),
        ({**TASK, "format_version": 2}, "format_version: 2"),
        ({"items": [1, None], "bins": [1]}, "item '2': None is not a number"),
    ],
)
def test_a_bad_file_is_refused_by_name(cli, write_json, data, message):
    refusal = cli("pack", write_json(data, "task.json")).refusal()
    assert "task.json" in refusal
    assert message in refusal


def test_bad_options_are_refused(cli, write_json):
    task = write_json({"items": [1], "bins": [1, 1]})
    assert "needs one bin, and there are 2" in cli("pack", task, "--method", "fptas").refusal()
    assert "format" in cli("pack", task, "--format", "csv").refusal()
