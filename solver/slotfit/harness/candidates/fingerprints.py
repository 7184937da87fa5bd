"""Tells one version of a candidate's code from another, so that a resumed campaign notices a change."""

import ast
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from hashlib import file_digest, sha256
from importlib.machinery import all_suffixes
from itertools import pairwise
from pathlib import Path

_NOT_THE_USERS = {*sys.stdlib_module_names, "slotfit", "slotfit_formulations"}


def fingerprint(files: Iterable[Path], settings: bytes) -> str:
    """A digest of the files, of all that they import, and of the settings."""
    waiting, versions = list(files), dict[Path, str]()
    while waiting:
        if (path := waiting.pop().resolve()) in versions:
            continue
        if "site-packages" in path.parts or "dist-packages" in path.parts or not os.access(path, os.R_OK):
            versions[path] = str(path.stat().st_mtime_ns)  # installing a package rewrites all of its files
            continue
        with path.open("rb") as stream:
            versions[path] = file_digest(stream, "sha256").hexdigest()
        waiting += imported_by(path)
    return sha256(settings + " ".join(sorted(versions.values())).encode()).hexdigest()[:16]


def module_files(names: Iterable[str]) -> list[Path]:
    """The files of loaded modules, other than Python's and slotfit's own."""
    modules = [sys.modules[name] for name in names if name.partition(".")[0] not in _NOT_THE_USERS]
    return _existing(getattr(module, "__dict__", {}).get("__file__") or "" for module in modules)


def command_files(command: Sequence[str]) -> list[Path]:
    """The program, and each file or Python module that its arguments name."""
    files = _existing([shutil.which(command[0]) or "", *command, *(w.partition("=")[2] for w in command)])
    for flag, name in pairwise(command):
        files += _files_of(f"{name}.__main__", [".", *sys.path]) if flag == "-m" else []
    return files


def imported_by(path: Path) -> Iterator[Path]:
    """The modules that a Python file imports, even inside a function, or the files that a script names."""
    try:
        text = path.read_bytes() if path.suffix in (".py", ".sh") or _is_script(path) else b""
    except OSError:  # a function from a notebook has no file
        return
    if path.suffix != ".py":
        words = re.findall(r"[\w.][\w./+-]*", os.fsdecode(text))
        yield from _existing(os.path.join(folder, word) for word in words for folder in (".", path.parent))
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, package = getattr(node, "level", 0), getattr(node, "module", None)
            roots = path.parents[level - 1 : level] if level else [path.parent, *map(Path, sys.path)]
            for alias in node.names:
                name = f"{package}.{alias.name}" if package else alias.name
                yield from _files_of(name, roots) if level or name.split(".")[0] not in _NOT_THE_USERS else ()


def _is_script(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(2) == b"#!"


def _files_of(module: str, roots: Iterable[str | Path]) -> list[Path]:
    parts = module.split(".")
    stems = [Path(root, *parts[: depth + 1]) for root in roots for depth in range(len(parts))]
    return _existing(f"{stem}{ending}" for stem in stems for ending in ("/__init__.py", *all_suffixes()))


def _existing(paths: Iterable[str]) -> list[Path]:
    return [Path(path) for path in paths if os.path.isfile(path)]
