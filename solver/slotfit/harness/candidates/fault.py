"""How a run that gave no schedule is told to the campaign."""

import errno
import traceback
from pathlib import Path

_CRASH_LETTERS = 300  # quoted in a finding


class CandidateFault(Exception):
    """The candidate gave no schedule. The fields are those of a Finding."""

    def __init__(self, check: str, message: str, cause: str = "") -> None:
        super().__init__(check, message, cause)  # all of them, so that it can be pickled
        self.check, self.message, self.cause = check, message, cause

    def __str__(self) -> str:
        return self.message


def describe_crash(error: BaseException) -> str:
    """The exception and the line that raised it, in one line. A full disk is raised instead."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        raise error
    text = " ".join(f"raised {type(error).__name__}: {error}".removesuffix(": ").split())[:_CRASH_LETTERS]
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames_outside = [frame for frame in frames if Path(frame.filename).parent != Path(__file__).parent]
    if not frames_outside or isinstance(error, ImportError | SyntaxError):
        return text
    return f"{text} ({Path(frames_outside[-1].filename).name}, line {frames_outside[-1].lineno})"
