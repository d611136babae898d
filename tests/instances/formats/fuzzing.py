"""Damaged copies of sound files."""

import re

from hypothesis import strategies as st

_PIECES = [
    *(
        "",
        " ",
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        '"',
        "'",
        "#",
        "\0",
        "\ufeff",
        "é",
        "²",
        "٣",
        "[",
        "]",
        "{",
        "}",
        "[]",
        "{}",
    ),
    *("0", "1", "2", "-1", "1.5", "1,234", "1e999", "1e-999", "1e299", "9" * 30, "9" * 5000, "nan", "inf", "null"),
    *("true", '"x"', '"\\ud800"', "[1]", "(s)", "time", "job", "Times", "instance a\n", "J1", "M1"),
]


@st.composite
def damaged(draw, text):
    """A few of its words, signs or lines are replaced, and now and then a byte."""
    pieces = draw(st.sampled_from([re.findall(r'"[^"]*"|[\w.]+|\W', text)] * 3 + [text.splitlines(keepends=True)]))[:]
    for _ in range(draw(st.integers(1, 3))):
        pieces[draw(st.integers(0, len(pieces) - 1))] = draw(st.sampled_from(_PIECES) | st.sampled_from(pieces[:]))
    content = "".join(pieces).encode()
    return draw(with_bad_bytes(content)) if draw(st.integers(0, 9)) == 9 else content


@st.composite
def with_bad_bytes(draw, content):
    place = draw(st.integers(0, len(content)))
    return content[:place] + draw(st.binary(max_size=3)) + content[place + draw(st.sampled_from([0, 1, 3, 10**6])) :]
