"""What the classic layouts share: lines of numbers, under a line that gives the size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_OPERATIONS, MAX_QUANTITY
from .numbers import PLAIN, whole_number
from .source import Source, once_per_source, quoted

_MOST_WORDS = 4 * MAX_OPERATIONS + 10  # a job in the .fjs layout takes most


class Line(NamedTuple):
    path: str
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        words = self.text.partition("#")[0].split(maxsplit=_MOST_WORDS)
        if len(words) > _MOST_WORDS:
            raise self.error(f"has more than the limit of {MAX_OPERATIONS:,} operations")
        return words

    @property
    def is_data(self) -> bool:
        """It starts with two numbers, or is one. A title such as "10 jobs" is not data."""
        words = self.text.partition("#")[0].split(maxsplit=2)[:2]
        return bool(words) and all(PLAIN.fullmatch(word) for word in words)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {message}")

    def whole(self, word: str, what: str, least: int = 0) -> int:
        number = int(word) if word.isascii() and word.isdigit() and len(word) < 10 else whole_number(word)
        if number is None or number < least:
            raise self.error(f"{what} is {quoted(word)} but must be a whole number, {least} or more")
        return number

    def time(self, word: str) -> float:
        if not PLAIN.fullmatch(word) or not 0 <= float(word) <= MAX_QUANTITY:
            raise self.error(f"time is {quoted(word)} but must be a number from 0 to {MAX_QUANTITY:,.0f}")
        return float(word) + 0.0


@once_per_source
def lines_of(source: Source) -> list[Line]:
    source.check_line_count()
    texts = re.split(r"\r\r\n|\r\n|\r|\n", source.text)
    return [Line(source.path, number, text.strip()) for number, text in enumerate(texts, 1) if text.strip()]


def size_and_body(lines: Sequence[Line], path: str) -> tuple[Line, list[Line]]:
    """The line with the size, and those after it. Titles, comments and rules are left out."""
    first = next((index for index, line in enumerate(lines) if line.is_data), None)
    if first is None or len(lines[first].words) < 2:
        where = path if first is None else f"{path}, line {lines[first].number}"
        raise InputError(f"{where}: must give the numbers of jobs and machines, such as 6 6")
    rule = re.compile(r"#|```|[+=*\-]{3}")
    return lines[first], [line for line in lines[first + 1 :] if not rule.match(line.text)]


def size(line: Line) -> tuple[int, int]:
    jobs, machines = line.words[:2]
    return line.whole(jobs, "the number of jobs", 1), line.whole(machines, "the number of machines", 1)


def require_lines(header: Line, body: Sequence[Line], count: int, what: str) -> None:
    if len(body) < count:
        raise header.error(f"promises {count:,} lines of {what} but {len(body):,} follow; is the file cut off?")
    if len(body) > count:
        raise body[count].error(
            f"{quoted(body[count].text)} comes after the {count:,} lines of {what} that line {header.number} "
            "promises; remove it, or mend that line (release and due dates are outside the model)"
        )


def require_size(header: Line, operations: int) -> None:
    if operations > MAX_OPERATIONS:
        raise header.error(f"the file has {operations:,} operations or more, past the limit of {MAX_OPERATIONS:,}")
