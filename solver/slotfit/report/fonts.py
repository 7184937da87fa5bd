"""Finds installed fonts for names that Matplotlib's own font cannot draw."""

from collections.abc import Iterable

from matplotlib import font_manager, rcParams


def families_for(names: Iterable[str]) -> list[str]:
    """The usual font families, followed by as many others as it takes to cover the names."""
    families = list(rcParams["font.family"])
    missing = {ord(char) for name in names if not name.isascii() for char in name}
    if missing:
        missing -= _characters(font_manager.findfont(font_manager.FontProperties()))
    entries = font_manager.fontManager.ttflist
    tried = set()
    for entry in sorted(
        entries, key=lambda entry: ("Sans" not in entry.name, "Mono" in entry.name, entry.name)
    ):
        if not missing:
            break
        # Last Resort claims every character, and draws a box for each.
        if entry.name in tried or entry.style != "normal" or entry.name.startswith("Last Resort"):
            continue
        tried.add(entry.name)
        covered = missing & _characters(entry.fname)
        if covered:
            families.append(entry.name)
            missing -= covered
    return families


def _characters(path: str) -> set[int]:
    try:
        return set(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or of a kind that it cannot scale
        return set()
