import pytest

from slotfit.harness.constructions import CONSTRUCTIONS


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_a_yes_instance_is_solved_to_the_stated_optimum(cli, name):
    made = cli("construct", name, 4, 4, 5, 4, 4, 5, "--output", "made.json")
    solved = cli("solve", "made.json", "--method", "milp", "--format", "json").json()
    assert f"The optimum is {solved['makespan']} if" in made.err


def test_the_instance_alone_goes_to_standard_output(cli):
    instance = cli("construct", "partition", 1, 1, "--machines", 3, "--ratio", 4).json()
    assert [(entry["start"], entry["end"]) for entry in instance["reservations"]] == [(1, 5), (1, 5), (0, 5)]


def test_refusals(cli):
    assert "did you mean 'partition'" in cli("construct", "partiton", 1, 1).refusal()
    assert "no such option" in cli("construct", "three-partition", 1, 1, 1, "--ratio", 2).refusal()
    assert "odd" in cli("construct", "partition", 1, 2).refusal()
