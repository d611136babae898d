"""Users' labels in figures: never read as mathematics, and set in a font that has their letters."""

import unicodedata
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.text import Text

from spindleshop.instances.display import printable

from ..report.latex_text import code_point

_BUNDLED = "DejaVu Sans"
_PREFERRED = (_BUNDLED, "Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Hiragino Sans")
# These claim letters that they show as boxes, as other signs or as bitmaps.
_UNSUITABLE = ("Last Resort", "LastResort", ".", "cm", "STIXNonUnicode", "Noto Color Emoji", "Apple Color Emoji")


def legible(label: object, longest: int = 28) -> str:
    """The label on one line. A long one loses its middle, as labels tend to differ at their ends."""
    text = printable(str(label))
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[len(text) - (longest - 1) // 2 :]}"
    return "".join(letter if family_with(letter) else code_point(letter) for letter in text)


def ems(text: str) -> float:
    """About how wide the text is, in units of its size. To measure each form of each label would take seconds."""
    wide = sum(unicodedata.east_asian_width(letter) in ("W", "F") or letter in "MWmw" for letter in text)
    narrow = sum(letter in " .,:()IJfijlrt" for letter in text)
    return wide + 0.35 * narrow + 0.64 * (len(text) - wide - narrow)


def set_literally(texts: Iterable[Text]) -> None:
    for text in texts:
        text.set_parse_math(False)
        text.set_usetex(False)
        if not text.get_text().isascii():
            needed = filter(None, map(family_with, text.get_text()))
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *needed])))


@cache
def family_with(letter: str) -> str | None:
    """An installed font family that has this letter."""
    if letter.isascii():
        return _BUNDLED
    return next((family for family in _families() if ord(letter) in _letters_of(family)), None)


@cache
def _families() -> list[str]:
    # For a family without a regular face, matplotlib would log a warning with every text.
    regular = {font.name for font in font_manager.fontManager.ttflist if (font.style, font.weight) == ("normal", 400)}
    others = sorted(name for name in regular.difference(_PREFERRED) if not name.startswith(_UNSUITABLE))
    return [name for name in _PREFERRED if name in regular] + others


@cache
def _letters_of(family: str) -> frozenset[int]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError, ValueError):  # removed since matplotlib listed it, or broken
        return frozenset()
