"""Titles that name only a machine or a speed, such as M1 or 400 rpm, and stand over times."""

import re
from collections.abc import Sequence

from ..columns import Layout
from ..grids import Row, cell_at
from ..numbers import is_gap, starts_with_number
from ..titles import SPEED_WORDS, Title, is_speed, tag_in
from ..words import mentions, spaced

NO_MACHINE = r"total|sum|mean|average|avg|min|max|best|weight|priority|id|no|index|count|number|notes?"
_LETTERED = re.compile("ab(c(d[e-z]*)?)?|xyz?|hlm?|fm?s|i+(iv)?v?")  # sorted; H, L and M are high, low and medium


def with_bare_times(titles: list[Title], rows: Sequence[Row], layout: Layout) -> list[Title]:
    """They count only where no column is simply the time, and only if there are several."""
    plain = {title.column for title in titles if not title.tag}
    if "job" not in plain or "time" in plain:
        return titles
    has_times = any(title.column == "time" for title in titles)
    if has_times and any(title.column == "machine" for title in titles):
        return titles
    bare = []
    for title in titles:
        is_free = not title.column or (title.tag and not has_times and not layout.quantity(title.column))
        if is_free and title.text.strip("-") and not mentions(title.text, f"{NO_MACHINE}|{layout.unrelated}"):
            cells = [cell for _, row in rows if not is_gap(cell := cell_at(row, title.place))]
            tag = tag_in(spaced(title.text))
            if is_speed(tag) if "machine" in plain else not cells or any(map(starts_with_number, cells)):
                bare.append(Title(title.place, title.text, "time", tag=tag))
    if len(bare) + has_times < 2 or ("machine" in plain and not are_one_series([title.tag for title in bare])):
        return titles
    time_at = {title.place: title for title in bare}
    return [time_at.get(title.place, title) for title in titles]


def are_one_series(tags: list[str]) -> bool:
    """As slow and fast are, v1 and v2, or A and B. But p and e, or p1 and e1, are the symbols of two quantities."""
    stems = {re.sub(r"rpm|r/min|[\W\d_]|(?<= )[a-z]$", "", tag.casefold()) for tag in tags}
    letters = "".join(sorted(tags)).casefold()
    return len(stems) == 1 or all(mentions(tag, SPEED_WORDS) for tag in tags) or bool(_LETTERED.fullmatch(letters))
