"""What the titles in a table's header mean, units included."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError
from .columns import ENERGY, NOISE, POWER, TIME, Column, Layout
from .source import quoted
from .words import mentions, pattern, spaced

OFFER = "or name the columns in order with --columns (- skips one)"
SPEED_WORDS = (
    "(very )?(slow(est|er)?|fast(est|er)?|low(est)?|high(est)?|medium|med|mid|middle|moderate|normal|nominal|standard"
    "|eco|economy|turbo|quick|rapid)"
)
_SPEED_TAG = rf"{SPEED_WORDS}|[a-z]|i+|iv|[a-z]? (?P<number>\d+(\.\d+)?)( rpm| r/min| %)?"

# Words that leave a quantity what it is. "Machine 2" is more than a word.
_FILLERS = (
    r"processing|process|proc|machining|cutting|working|operating|operation|op|running|active|load|spindle|rated|cycle"
    r"|consumption|consumed|emissions?|demand|draw|required|value|level|speed|gear|mode|available|alternative|optional"
    r"|eligible|candidate|machines|machine(?! (\d|[a-z]\b))|job|each|at|on|of|in|for|the"
)
# Words that make it another one.
_QUALIFIERS = (
    r"per|piece|pcs?|idle|stand by|wait(ing)?|base|common|aux(iliary)?|switch\w*|shut\w*|limit|background|std|x\d+"
)
_SPELLINGS = [one for quantity in (TIME, POWER, ENERGY, NOISE) for key in quantity.units for one in key.split()]
_ANY_UNIT = "|".join(re.sub(r"\W", r"\\W?", one) for one in sorted(_SPELLINGS, key=len, reverse=True))
_UNIT_IN_BRACKETS = re.compile(rf"[(\[,]\s*(?:in )?({_ANY_UNIT})\s*[)\]]", re.IGNORECASE)
_BARE_UNIT = re.compile(rf"(?<![a-z])({_ANY_UNIT})(?![a-z\d]|[^(\[]*[)\]]|\s*\([a-z]\))", re.IGNORECASE)
_SYMBOLS = r"[pqel](?! \d)"  # for a power, an energy or a noise level
_SUBSCRIPTS = "[a-z]|min|ms|ws|mj|hr|second"  # as in T_min or p_j, these need not be units


class Title(NamedTuple):
    """One column of a table. "Time fast (s)" is the `column` time, with the `unit` s and the `tag` fast."""

    place: int
    text: str
    column: str = ""  # none, if the layout does not know it
    unit: str = ""
    tag: str = ""
    exact: bool = False  # it is the column's title and perhaps a unit, with no other word
    weak: bool = False  # it is one of the column's `also`


def recognise(layout: Layout, texts: Sequence[str]) -> list[Title]:
    titles = [_meaning(layout, text)._replace(place=place) for place, text in enumerate(_as_before_pandas(texts))]
    strong = {title.column for title in titles if title.exact and not title.weak}
    return [
        Title(one.place, one.text) if one.weak and one.column in strong and not (one.unit or one.tag) else one
        for one in titles
    ]


def _as_before_pandas(texts: Sequence[str]) -> Iterator[str]:
    """pandas writes a repeated title as time.1, and a blank one as Unnamed: 3."""
    seen = set()
    for text in map(str.strip, texts):
        stem, _, number = text.rpartition(".")
        yield "" if text.startswith("Unnamed: ") else stem if stem and stem in seen and number.isdigit() else text
        seen.add(text)


@lru_cache(maxsize=4096)
def _meaning(layout: Layout, text: str) -> Title:
    words = spaced(text)
    if not any(map(str.isalpha, words)) or (layout.unrelated and mentions(words, layout.unrelated)):
        return Title(0, text)
    return _exact(layout, text, words) or _loose(layout, text, words) or Title(0, text)


def _spellings(layout: Layout) -> list[tuple[str, Column, str]]:
    columns = layout.columns.items()
    return [(name, column, titles) for name, column in columns for titles in (column.titles, column.also) if titles]


def _exact(layout: Layout, text: str, words: str) -> Title | None:
    starts = [(match, *one) for one in _spellings(layout) if (match := pattern(one[2], whole_words=False).match(words))]
    for match, name, column, titles in sorted(starts, key=lambda start: -start[0].end()):
        rest, title = words[match.end() :], Title(0, text, name, exact=True, weak=titles == column.also)
        if column.series and (number := re.fullmatch(r"[\W_]*([0-9]+)\W*", rest)):
            return title._replace(tag=number[1])
        if column.quantity is None:
            if not rest.strip(" _.:*") or re.fullmatch(r"[ _]*[(\[/]\D*(1/min.?)?", rest):
                return title
        elif rest.casefold() == "s":  # a plural, not seconds
            return title
        elif column.quantity.scale(rest) is not None:
            return title._replace(unit=rest if any(map(str.isalpha, rest)) else "")
    return None


def _loose(layout: Layout, text: str, words: str) -> Title | None:
    """A quantity's name among other words, or its unit alone, or in a wide table a label such as "Speed 2"."""
    bracketed = _UNIT_IN_BRACKETS.search(words)
    found = bracketed or next(reversed(list(_BARE_UNIT.finditer(words))), None)
    unit, name = (found[1], _without(found)) if found else ("", words)
    is_telling = bool(bracketed or (found and not pattern(_SUBSCRIPTS).fullmatch(unit)))
    quantities = [one for one in _spellings(layout) if one[1].quantity]
    fitting = [one for one in quantities if one[1].quantity and one[1].quantity.scale(unit) is not None]
    for key, column, titles in fitting:
        if match := pattern(titles).search(name):
            tag = tag_in(_without(match))
            if titles == column.also and not (is_telling or is_speed(tag)):
                continue
            anywhere = column.by_unit and (layout.wide or (is_telling and not mentions(tag, _QUALIFIERS)))
            if anywhere or match.start() == 0:
                return Title(0, text, key, unit, tag, weak=titles == column.also and not is_telling)
    # The last one is the plain one, as power stands after standby power.
    by_unit = [key for key, column, _ in fitting if column.by_unit and is_telling]
    if by_unit and (layout.wide or not mentions(name, _QUALIFIERS)):
        return Title(0, text, by_unit[-1], unit, tag_in(pattern(_SYMBOLS).sub(" ", name, 1)))
    for key, column, titles in _spellings(layout):
        if match := pattern(titles).search(words):
            tag = tag_in(_without(match))
            if column.quantity and titles == column.titles and (layout.wide or match.start() == 0):
                return Title(0, text, key, tag=tag)
            if layout.wide and key in ("machine", "speed") and is_speed(tag):
                return Title(0, text, key, tag=tag)
    return None


def _without(match: re.Match[str]) -> str:
    return f"{match.string[: match.start()]} {match.string[match.end() :]}"


def tag_in(words: str) -> str:
    """What the words say beyond the usual ones."""
    left = re.sub(r"[()\[\]_,:*@]", " ", pattern(_FILLERS).sub(" ", words)).split()
    return " ".join(filter(None, (word.strip("-./") for word in left)))


def is_speed(tag: str) -> bool:
    return bool(pattern(_SPEED_TAG).fullmatch(tag))


def speed_label(tag: str) -> str:
    """400 for "400 rpm", and 2 for "v2"."""
    match = pattern(_SPEED_TAG).fullmatch(tag)
    return (match and match["number"]) or tag


def chosen(layout: Layout, name: str, rivals: Sequence[Title], where: str) -> list[Title]:
    """The one title that is this column, or all those of its series."""
    best = [one for one in rivals if one.exact] or [one for one in rivals if not one.tag] or list(rivals)
    if layout.columns[name].series and (all(one.tag.isdigit() for one in best) or len({one.text for one in best}) == 1):
        return sorted(best, key=lambda one: int(one.tag) if one.tag.isdigit() else 0)
    if layout.quantity(name) is None:
        best = [one for one in best if one.text.casefold() == name] or best
    if len(best) > 1:
        first, second = (quoted(one.text) for one in best[:2])
        raise InputError(f"{where}: the columns {first} and {second} could both be the {name}; rename one, {OFFER}")
    return best


def unit_scale(layout: Layout, title: Title, where: str) -> Fraction:
    """Words that are not understood may be a unit, or may make the column something else."""
    quantity = layout.quantity(title.column)
    assert quantity is not None
    scale = quantity.scale(title.unit)
    is_told = layout.columns[title.column].by_unit and (title.unit or pattern(SPEED_WORDS).fullmatch(title.tag))
    is_qualified = mentions(title.tag, _QUALIFIERS) or (len(title.tag) > 1 and quantity.scale(title.tag) is not None)
    if scale is not None and (not title.tag or title.exact or (is_told and not is_qualified)):
        return scale
    if scale is not None and title.unit:
        raise InputError(f"{where}: the column {quoted(title.text)} may not be the {title.column}; rename it, {OFFER}")
    known = ", ".join(spellings.split()[0] for spellings in quantity.units) or "no unit"
    raise InputError(
        f"{where}: the column {quoted(title.text)} has the unknown unit {quoted(title.unit or title.tag)}; "
        f"use {known}, or rename the column if it is something else, {OFFER}"
    )
