"""Installed fonts for the characters that Matplotlib's own font lacks."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


def fallback_families(text: str) -> list[str]:
    """Returns font families that have what the default font lacks of a text."""
    if text.isascii():
        return []
    default = font_manager.findfont(font_manager.FontProperties())
    missing = {ord(c) for c in text if c.isprintable()} - _characters(default)

    families = []
    for name, path in _installed() if missing else ():
        if found := missing & _characters(path):
            families.append(name)
            missing -= found
        if not missing:
            break
    return families


def _installed() -> Iterator[tuple[str, str]]:
    """Yields plain fonts, and last those installed since Matplotlib listed them."""
    manager = font_manager.fontManager
    known = {font.fname for font in manager.ttflist}
    yield from _plain(manager.ttflist)

    count = len(manager.ttflist)
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError):  # Such as a font of bitmaps.
            manager.addfont(path)
    yield from _plain(manager.ttflist[count:])


def _plain(fonts: list[font_manager.FontEntry]) -> list[tuple[str, str]]:
    """Lists each family's most regular face. "Last Resort" has only placeholders."""

    def boldness(font: font_manager.FontEntry) -> int:
        return font.weight if isinstance(font.weight, int) else 400

    faces: dict[str, str] = {}
    for font in sorted(fonts, key=lambda f: (abs(boldness(f) - 400), f.name)):
        if font.style == "normal" and not font.name.startswith("Last Resort"):
            faces.setdefault(font.name, font.fname)
    return list(faces.items())


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
