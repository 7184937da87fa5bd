"""Draws the chart in docs/workshop.md: python benchmarks/workshop_chart.py"""

from pathlib import Path

from slotfit import read, solve
from slotfit.files.writing import write_chart

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "data" / "examples"
CHART = ROOT / "docs" / "images" / "workshop.png"


def main() -> None:
    instance = read(
        EXAMPLES / "workshop-jobs.csv",
        machines=["mill-1", "mill-2", "mill-3"],
        reservations=EXAMPLES / "workshop-downtime.csv",
        start="2026-03-23T07:00",
        timezone="Europe/Berlin",
    )
    result = solve(instance, threads=1)
    CHART.parent.mkdir(exist_ok=True)
    write_chart(result._solution, CHART)
    print(f"{CHART.relative_to(ROOT)}: {result!r}")


if __name__ == "__main__":
    main()
