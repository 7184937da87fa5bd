"""Tells whether an optional package is installed, without the cost of importing it."""

from importlib.util import find_spec

from slotfit.base.errors import InputError

_PACKAGES = {
    "plot": "matplotlib",
    "excel": "openpyxl",
    "prove": "z3",
    "testing": "hypothesis",
    "cluster": "distributed",
}
_PROJECTS = {"z3": "z3-solver"}  # where pip knows a package by another name


def has_extra(extra: str) -> bool:
    try:
        return find_spec(_PACKAGES[extra]) is not None
    except ImportError:
        return False


def require_extra(extra: str, purpose: str) -> None:
    if not has_extra(extra):
        package = _PROJECTS.get(_PACKAGES[extra], _PACKAGES[extra])
        raise InputError(f"{purpose} needs the extra [{extra}]; install it with: pip install {package}")
