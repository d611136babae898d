"""What the classic layouts share: lines of numbers, under a line that gives the size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...limits import MAX_OPERATIONS, MAX_QUANTITY, MAX_SPEED_ROWS, require_size
from ...notes import note
from ...tables.columns import TIME
from ...tables.numbers import PLAIN, whole_number
from ...tables.remarks import stated_amount, stated_unit
from ...tables.source import Source, listed, once_per_source, quoted
from ...tables.words import OTHER_MACHINES, mentions, other_problem

_MOST_WORDS = 2 * (MAX_OPERATIONS + MAX_SPEED_ROWS)  # a job in the .fjs layout takes most
_COMMENT = re.compile(r"[#%]|//|```|[+=*\-]{3}")
# Among spaces, a comma that no space follows is a decimal one.
_SEPARATORS = re.compile(r";|,(?=\s)|,+$")


class Line(NamedTuple):
    path: str
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        words = _spaced(self.text).split(maxsplit=_MOST_WORDS)
        if len(words) > _MOST_WORDS:
            raise self.error(f"has more than the limit of {MAX_OPERATIONS:,} operations")
        return words

    @property
    def is_data(self) -> bool:
        """It starts with two numbers, or is one. A title such as "10 jobs" is not data."""
        words = _spaced(self.text[:250]).split(maxsplit=2)[:2]
        return bool(words) and all(PLAIN.fullmatch(word) for word in words)

    @property
    def first_word(self) -> str:
        return "".join(_spaced(self.text[:250]).split()[:1])

    @property
    def where(self) -> str:
        return f"{self.path}, line {self.number}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    def whole(self, word: str, what: str, least: int = 0) -> int:
        number = int(word) if word.isascii() and word.isdigit() and len(word) < 10 else whole_number(word)
        if number is None or number < least:
            raise self.error(f"{what} is {quoted(word)} but must be a whole number, {least} or more")
        return number

    def time(self, word: str, what: str = "time") -> float:
        if not PLAIN.fullmatch(word) or not 0 <= float(word) <= MAX_QUANTITY:
            raise self.error(f"{what} is {quoted(word)} but must be a number from 0 to {MAX_QUANTITY:,.0f}")
        return float(word) + 0.0


def _spaced(text: str) -> str:
    text = text.partition("#")[0].strip()
    if "," not in text and ";" not in text:
        return text
    return _SEPARATORS.sub(" ", text) if re.search(r"[\s;]", text) else text.replace(",", " ")


@once_per_source
def lines_of(source: Source) -> list[Line]:
    source.check_line_count()
    texts = re.split(r"\r\r\n|\r\n|\r|\n", source.text)
    return [
        Line(source.path, number, text.strip()) for number, text in enumerate(texts, 1) if text.strip(",; \t").strip()
    ]


def size_and_body(lines: Sequence[Line], path: str) -> tuple[Line, list[Line]]:
    """The line with the size, and those after it. Titles, comments and rules are left out."""
    first = next((index for index, line in enumerate(lines) if line.is_data), None)
    if first is not None and (named := _named_size(lines[:first], lines[first:])):
        return named, [line for line in lines[first:] if not _COMMENT.match(line.text)]
    if first is None or len(lines[first].words) < 2:
        where = path if first is None else f"{path}, line {lines[first].number}"
        raise InputError(f"{where}: must give the numbers of jobs and machines, such as 6 6")
    return lines[first], [line for line in lines[first + 1 :] if not _COMMENT.match(line.text)]


def _named_size(above: Sequence[Line], below: Sequence[Line]) -> Line | None:
    """From lines such as "Number of jobs: 6", where no plain line repeats them."""
    text = "\n".join(line.text[:200] for line in above)
    jobs, machines = (re.search(rf"(?i){what}\s*[:=]\s*([1-9][0-9]{{0,8}})\b", text) for what in ("jobs", "machines"))
    if not jobs or not machines or sum(line.is_data for line in below) % int(jobs[1]):
        return None
    numbers = [jobs[1], machines[1]]
    is_repeated = below[0].words[:2] == numbers and len(below[0].words) < 4 and numbers[0] == "1"
    line = above[text.count("\n", 0, jobs.start())]
    return None if is_repeated else line._replace(text=" ".join(numbers))


def note_titles(lines: Sequence[Line], header: Line) -> None:
    """Name the text above the size. A comment is named only if it seems to matter."""
    for line in (line for line in lines if not line.text[0].isdigit()):
        if unit := stated_unit(line.text, TIME):
            note(f"{line.where}: has the unit {quoted(unit)}, but this layout's times are read as minutes.", warn=True)
        elif stated_amount(line.text):
            note(f"{line.where}: did not use {quoted(line.text)}.", warn=True)
    titles = [line for line in lines if line.number < header.number and not _COMMENT.match(line.text)]
    if texts := [f"{line.number} ({quoted(line.text)})" for line in titles]:
        note(f"{header.path}: left out line{'s' * (len(texts) > 1)} {listed(texts, most=3)}.")


def refuse_other_blocks(lines: Sequence[Line], header: Line) -> None:
    """For a file with more numbers than its layout has: a heading among them may say what they are."""
    for line in lines:
        if line.number > header.number and not line.is_data:
            if what := other_problem(line.text):
                raise line.error(f"{what} are outside the model; remove that block to solve without them")
            if mentions(line.text, OTHER_MACHINES):
                raise line.error("this layout cannot hold a choice of machines; give the shop as a table, .fjs or JSON")


def size(line: Line) -> tuple[int, int]:
    jobs, machines = line.words[:2]
    if "0" in (jobs, machines) and len(line.words) > 3:
        raise line.error("must give the numbers of jobs and machines, such as 6 6; a table needs a header or --columns")
    return line.whole(jobs, "the number of jobs", 1), line.whole(machines, "the number of machines", 1)


def require_jobs(lines: Sequence[Line], header: Line, body: Sequence[Line]) -> None:
    """For the layouts that have a line for each job."""
    jobs = size(header)[0]
    require_size(header.where, jobs)
    if len(body) > jobs:
        refuse_other_blocks(lines, header)
    require_lines(header, body, jobs, "jobs")


def require_lines(header: Line, body: Sequence[Line], count: int, what: str) -> None:
    if len(body) < count:
        raise header.error(f"promises {count:,} lines of {what} but {len(body):,} follow; is the file cut off?")
    if len(body) > count:
        raise body[count].error(
            f"{quoted(body[count].text)} comes after the {count:,} lines of {what} that line {header.number} "
            "promises; remove it, or mend that line (dates, set-up times and transport times are outside the model)"
        )
