"""A candidate that is a program: its command, what it reads, and what it prints."""

import os
import shlex
import subprocess
import tempfile
import threading
from collections.abc import Iterable
from typing import Any

from slotfit.base.child_process import describe_exit
from slotfit.base.errors import InputError, SlotfitError, show
from slotfit.files.json_text import dump_json, parse_json
from slotfit.files.text import decode
from slotfit.harness.candidates.fault import CandidateFault
from slotfit.instance.entries import pause_entry
from slotfit.instance.instance import Instance

# A program that prints more than the sum of these is taken to be printing for ever.
_OUTPUT_BYTES, _OUTPUT_BYTES_A_JOB, _OUTPUT_BYTES_AN_INPUT_BYTE = 10**6, 1000, 10
_COMPLAINT_BYTES = 2000  # kept from the end of a program's standard error
_COMPLAINT_LETTERS = 200  # quoted in a finding


def split_command(command: str, *, windows: bool) -> list[str]:
    r"""The words of a command, without their quotes. On Windows a backslash belongs to a path.

    >>> split_command(r'"C:\My Tools\plan.exe" -q', windows=True) == [r"C:\My Tools\plan.exe", "-q"]
    True
    """
    if not windows:
        return shlex.split(command)
    # Only the lexer's POSIX mode removes quotes.
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    if not any(word.startswith("'") for word in command.split()):
        lexer.quotes = '"'  # an apostrophe inside a name quotes nothing
    return list(lexer)


def command_words(command: str | Iterable[str]) -> tuple[str, ...]:
    try:
        words = split_command(command, windows=os.name == "nt") if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"candidate command: {show(command)}: {error}; check the quotes") from None
    if not (words := tuple(map(str, words))):
        raise InputError("candidate command: it is empty; give a program and its arguments")
    return words


def plain_form(instance: Instance) -> dict[str, Any]:
    """The instance as a function sees it: each reservation is one machine, one start and one end.

    >>> rest = {"machine": "all", "start": 4, "end": 5, "every": 5}
    >>> plain_form(Instance(1, [4, 4], [rest]))["reservations"][0]
    {'machine': '1', 'start': 4, 'end': 5}
    """
    data, number = instance.to_dict(), instance.scale.to_json
    data.pop("working_hours", None)
    data.pop("pause", None)
    data["reservations"] = [
        {"machine": instance.machines[machine], "start": number(start), "end": number(end)}
        | pause_entry(index in instance._discrete.pausing, default=False)
        for index, (machine, start, end) in enumerate(instance._discrete.reserved_ticks)
    ]
    return data


def run_program(command: tuple[str, ...], instance: Instance, plain: bool) -> Any:
    """What the program prints for the instance, as parsed JSON."""
    question = dump_json(plain_form(instance) if plain else instance.to_dict()).encode()
    most = (
        _OUTPUT_BYTES
        + _OUTPUT_BYTES_A_JOB * len(instance.job_ticks)
        + _OUTPUT_BYTES_AN_INPUT_BYTE * len(question)
    )
    complaint = bytearray()
    with tempfile.TemporaryFile() as source:
        source.write(question)
        source.seek(0)
        try:
            process = subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        except (OSError, ValueError) as error:
            raise CandidateFault("crash", f"could not be started: {error}", "start") from None
    assert process.stdout is not None

    def keep_last_words(stream: Any) -> None:
        with stream:
            while chunk := stream.read1():
                complaint[:] = (complaint + chunk)[-_COMPLAINT_BYTES:]

    listener = threading.Thread(target=keep_last_words, args=(process.stderr,), daemon=True)
    listener.start()
    with process.stdout:
        output = process.stdout.read(most + 1)
        if len(output) > most:
            process.kill()
    process.wait()
    if len(output) > most:
        raise CandidateFault("output", f"gave no schedule: it printed more than {most:,} bytes")
    if process.returncode:
        listener.join(1)
        ending, last = describe_exit(process.returncode), complaint.decode(errors="replace").strip()
        raise CandidateFault(
            "crash", f"{ending}: {last.splitlines()[-1][:_COMPLAINT_LETTERS]}" if last else ending, ending
        )
    try:
        return parse_json(decode(output, "its output"), "its output")
    except SlotfitError as error:
        raise CandidateFault("output", f"gave no schedule: {error}") from None
