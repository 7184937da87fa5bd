"""Runs the examples in README.md and docs/, each page from top to bottom in a scratch copy of data/.

- A block with a title, as in ```json title="shop.json", is written to the file of that name.
- `python` blocks run in one namespace, as doctests if they have `>>>`.
- In `console` blocks each `$ slotfit ...` line runs, and must exit 0, or N if it ends in `# exit N`.
- Other blocks are not run.
"""

import doctest
import re
import shlex
import shutil
import sys
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^( *)```([\w-]*)(?: title="([^"]+)")?[^\n]*\n(.*?)^\1```', re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    title: str | None
    text: str
    line: int


def blocks_of(markdown):
    for match in FENCE.finditer(markdown):
        yield Block(match[2], match[3], dedent(match[4]), markdown.count("\n", 0, match.start(4)))


def run_page(markdown, name, cli):
    namespace = {"__name__": "__main__"}
    for block in blocks_of(markdown):
        if block.title:
            Path(block.title).write_text(block.text, encoding="utf-8")
        elif block.language in ("python", "pycon"):
            run_python(block, name, namespace)
        elif block.language == "console":
            run_console(block, name, cli)


def run_python(block, name, namespace):
    if ">>>" not in block.text:
        exec(compile("\n" * block.line + block.text, name, "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(block.text, namespace, name, name, block.line)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    failures = runner.run(test, out=report.append, clear_globs=False).failed
    assert not failures, "".join(report)
    namespace.update(test.globs)


def run_console(block, name, cli):
    for line in block.text.replace("\\\n", " ").splitlines():
        if not line.startswith("$ slotfit"):
            continue
        words = shlex.split(line, comments=True)[2:]
        assert not {"|", ">", ">>", "<", "&&"} & set(words), f"{name}: {line} needs a shell; use an sh block"
        expected = re.search(r"# exit (\d+)$", line)
        outcome = cli(*words)
        assert outcome.status == (int(expected[1]) if expected else 0), f"{name}: {line}\n{outcome.err}"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.setattr(sys, "path", list(sys.path))
    try:
        run_page(page.read_text(encoding="utf-8"), page.name, cli)
    finally:  # another page may write a module of the same name
        for module in tmp_path.glob("*.py"):
            sys.modules.pop(module.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors_of(target)):
            broken.append(link)
    assert not broken


@pytest.mark.parametrize(
    "markdown",
    [
        "```python\n>>> 1 + 1\n3\n```",
        "```python\nx = 1\n```\n```python\nassert x == 2\n```",
        "```console\n$ slotfit solve missing.json\n```",
        "```console\n$ slotfit --version  # exit 2\n```",
        "```console\n$ slotfit --version | head\n```",
    ],
)
def test_a_wrong_example_fails(markdown, cli):
    with pytest.raises(AssertionError):
        run_page(markdown, "page.md", cli)
