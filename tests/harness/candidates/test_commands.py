import pytest

from slotfit.harness.candidates.programs import split_command


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r'"C:\Program Files\plan.exe" --quick', [r"C:\Program Files\plan.exe", "--quick"]),
        (r'py \\host\plan.py --log="my logs\a.txt"', ["py", r"\\host\plan.py", r"--log=my logs\a.txt"]),
        (r"C:\O'Brien\c#\plan.exe" + ' ""', [r"C:\O'Brien\c#\plan.exe", ""]),
        (r"'C:\My Tools\plan.exe' -q", [r"C:\My Tools\plan.exe", "-q"]),
    ],
)
def test_a_windows_command_loses_its_quotes_and_keeps_its_backslashes(command, words):
    assert split_command(command, windows=True) == words


def test_elsewhere_a_command_is_split_as_the_shell_does():
    assert split_command(r"my\ plan 'a b'", windows=False) == ["my plan", "a b"]
