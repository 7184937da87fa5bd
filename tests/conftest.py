"""Fixtures that all tests share."""

import io
import json
import signal
import sys
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from slotfit.cli.app import run


class Outcome(NamedTuple):
    """What one run of the command line gave."""

    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out, parse_float=Decimal)

    def refusal(self):
        """The message, after checking that the input was refused in one line and nothing was printed."""
        assert (self.status, self.out, len(self.err.splitlines())) == (2, "", 1), self
        return self.err.strip()


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_is_heeded():
    """A shell starts a background job with Ctrl-C ignored, and the job's children would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path, tmp_path_factory):
    """Run the command line in this process, with tmp_path as the working folder: cli("solve", path)."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.delenv("COLUMNS", raising=False)

    def run_command(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run_command


@pytest.fixture
def write_json(tmp_path):
    """Write data to a JSON file in tmp_path, and give its path."""

    def write(data, name="instance.json"):
        (tmp_path / name).write_text(json.dumps(data), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def examples():
    """The folder of example instances."""
    return Path(__file__).parent.parent / "data" / "examples"
