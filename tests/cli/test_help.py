import re

import pytest
from typer.main import get_command

from slotfit.cli.app import COMMANDS, build_app
from slotfit.harness.constructions import CONSTRUCTIONS

LONGEST_GROUP = 12  # options under one heading


@pytest.fixture(scope="module")
def commands():
    return get_command(build_app()).commands


@pytest.fixture
def help_of(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *command: cli(*command, "--help").out


def test_every_summary_is_shown_whole_on_one_line(commands, help_of):
    listed = dict(re.findall(r"^  ([a-z]+) +(.*)$", help_of().partition("Commands:")[2], re.MULTILINE))
    for name, command in commands.items():
        assert listed[name] == command.help.partition("\n\n")[0]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_option_has_a_sentence_that_stands_alone(commands, name):
    for parameter in commands[name].params:
        sentence = parameter.help.partition("  [default:")[0]
        assert re.fullmatch(r"[A-Z]\S*( \S+){3,}\.", sentence), parameter.name
        assert not sentence.startswith(("Likewise", "Of ", "In ", "It ")), parameter.name


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_is_grouped_fits_80_columns_and_gives_the_exit_statuses(help_of, name):
    text = help_of(name)
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(r"Exit status:\n +0 ", text)
    for group in re.split(r"^\S.*:$", text, flags=re.MULTILINE):
        assert len(re.findall(r"^  -", group, re.MULTILINE)) <= LONGEST_GROUP


@pytest.mark.parametrize(
    "arguments",
    [
        "solve first.json",
        "fit first.json --deadline 9",
        "machines first.json --deadline 99",
        "pack items.json",
    ],
)
def test_the_help_names_every_key_of_the_json(cli, help_of, write_json, arguments):
    write_json({"machines": 2, "jobs": [5, 4, 7], "unit": "h", "start": "2026-03-02T08:00"}, "first.json")
    write_json({"items": [5, 4], "bins": [7]}, "items.json")
    keys = cli(*arguments.split(), "--format", "json").json()
    assert set(keys) <= set(re.findall(r"\w+", help_of(arguments.split()[0])))


def test_the_help_names_every_construction(help_of):
    assert set(CONSTRUCTIONS) <= set(help_of("construct").split())
