"""Finding the field's words in a title, a key or a heading, however it is spelled."""

import re
import unicodedata
from functools import cache

# What a file may hold that belongs to another problem than ours.
_OTHER_PROBLEMS = {
    "release dates": "(release|arrival|ready)( dates?| times?|s)?|earliest start|available (from|at)|r_[ij]",
    "due dates": "due( dates?| times?)?|deadlines?|d_[ij]",
    "set-up times": "(set up|change over)( times?|s)?|sdst",
    "transport times": "(transport(ation)?|transfer|travel(l?ing)?)( times?|s)?|agvs?",
    "time lags": "(time )?lags?|max(imum)? wait(ing)?",
    "down times": "maintenance (start|end|window|period)s?|down times?",
    "tariffs": "tariffs?|time of use",
    "workloads": "workloads?",
}
OTHER_PROBLEM = "|".join(_OTHER_PROBLEMS.values())
OTHER_MACHINES = (
    "(alternat(iv)?e|alt|eligible|available|candidate|optional|allowed|possible|capable|compatible|usable|backup)"
    " machines?( set| list)?|machines? (set|list|options?|choices?|alternatives?)"
)


def spaced(text: str) -> str:
    """Without a mark in front or the signs of LaTeX, and with ProcessingTime as two words."""
    text = re.sub(r"[${}\\]", "", unicodedata.normalize("NFKC", text[:100])).strip().lstrip("#% ")
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)


@cache
def pattern(titles: str, *, whole_words: bool = True) -> re.Pattern[str]:
    """In `titles`, a space stands for any spacing or none."""
    loose = titles.replace(" ", r"[\s_.\-]*")
    return re.compile(rf"(?<![a-z])(?:{loose})(?![a-z])" if whole_words else loose, re.IGNORECASE)


def mentions(text: str, titles: str) -> bool:
    return bool(pattern(titles).search(spaced(text)))


def other_problem(text: str) -> str | None:
    """What the text speaks of that is outside the model, such as "set-up times"."""
    return next((what for what, titles in _OTHER_PROBLEMS.items() if mentions(text, titles)), None)
