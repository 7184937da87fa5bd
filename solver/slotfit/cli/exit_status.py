"""The exit statuses of the command."""

SUCCESS, FAULT_FOUND, BAD_INPUT, INCONCLUSIVE, INTERRUPTED = 0, 1, 2, 3, 130


def exit_status(verdict: str, *, strict: bool = False) -> int:
    doubt = FAULT_FOUND if strict else INCONCLUSIVE
    return {"pass": SUCCESS, "fail": FAULT_FOUND, "inconclusive": doubt}[verdict]
