"""What `worst` gives."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

from slotfit.base.account import counted
from slotfit.base.escaping import plain_text
from slotfit.files.json_text import dump_json_line
from slotfit.harness.number_forms import ratio_text
from slotfit.harness.records import Answer, Record, Verdict
from slotfit.harness.reports.text import answer_lines
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.instance.instance import Instance


@dataclass(frozen=True, repr=False)
class Worst:
    """The worst instance that `worst` found, confirmed by two exact methods. It prints as the command's text.

    Attributes:
        instance: The worst instance.
        ratio (Fraction | None): The makespan over the optimum on that instance, or None if the scheduler
            gave no valid schedule for it.
        verdict (Literal["pass", "fail", "inconclusive"]): "fail" if the instance shows a fault or breaks a
            guarantee or a claim, "inconclusive" if a proof did not end or a check was not settled, and else
            "pass".
        record: The answers and the findings for that instance.
        tried: The number of instances tried or, with `exact`, the number of paths followed.
        exact_ratio: With `exact`, the supremum of the ratio: a `Fraction`, or infinity if it is unbounded.
            Unless `proved` is true, it is only a lower limit. It is None after a fault or a search.
        proved: Whether every schedule is proved valid, and no ratio greater than `exact_ratio`.
        statement: With `exact`, what was proved and for which instances, in words.
        interrupted: Whether Ctrl-C ended the work.
    """

    instance: Instance
    record: Record
    label: str
    tried: int
    exact_ratio: Fraction | float | None = None
    proved: bool = False
    statement: str = ""
    interrupted: bool = False

    @property
    def answer(self) -> Answer:
        return next(answer for answer in self.record.answers if answer.label == self.label)

    @property
    def ratio(self) -> Fraction | None:
        return self.record.ratio(self.answer)

    @property
    def verdict(self) -> Verdict:
        return self.record.verdict

    def to_dict(self) -> dict[str, Any]:
        """What the command prints in JSON.

        The keys are `format_version`, `verdict`, `label`, `ratio`, `guarantee`, `makespan`, `optimum`,
        `tried`, `findings` and `instance`. A proof adds `exact_ratio`, `proved` and `statement`.
        """
        record = self.record.to_dict()
        answer = next(answer for answer in record["answers"] if answer["label"] == self.label)
        exact_ratio = self.exact_ratio and supremum_text(self.exact_ratio)
        proof = {"exact_ratio": exact_ratio, "proved": self.proved, "statement": self.statement}
        return {
            "format_version": FORMAT_VERSION,
            "verdict": self.verdict,
            **(proof if self.statement else {}),
            **{key: answer[key] for key in ("label", "ratio", "guarantee", "makespan")},
            "optimum": record["optimum"],
            "tried": self.tried,
            "findings": record["findings"],
            "instance": self.instance.to_dict(),
        }

    def __str__(self) -> str:
        exact = "" if self.ratio is None or self.ratio.denominator == 1 else f" = {self.ratio}"
        found = "a fault" if self.ratio is None else f"ratio {ratio_text(self.ratio)}{exact}"
        heading = (
            self.statement or f"The worst of {counted(self.tried, 'instance')} for {self.label}: {found}"
        )
        lines = [*map(plain_text, heading.splitlines()), "", dump_json_line(self.instance.to_dict()), ""]
        lines += answer_lines(self.record)
        return "\n".join(lines + [plain_text(f"{f.verdict}: {f}") for f in self.record.findings])

    def __repr__(self) -> str:
        ratio = supremum_text(self.exact_ratio) if self.exact_ratio else self.ratio
        return f"<Worst {self.verdict} ratio={ratio} proved={self.proved}>"


def supremum_text(ratio: Fraction | float) -> str:
    return "unbounded" if ratio == inf else str(ratio)
