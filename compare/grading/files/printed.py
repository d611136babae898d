"""Results as a program prints its own values, turned into the text of a table or into JSON."""

import re
from dataclasses import replace

from spindleshop.instances.tables.source import Source

_NUMPY_NUMBER = re.compile(rb"\bnp\.(?:float|int)\d+\(([^()]*)\)")
_NO_NUMBER = re.compile(rb"(?<=[:,\[ ])(?:NaN|-?Infinity)(?=\s*[,\]}])")
_ROW = rb"[(\[][\d.,e+\- ]++[)\]]"
_A_LIST_ON_EACH_LINE = re.compile(rb"\s*\[?(?:%b,?[ \r]*\n\s*+)++(?:%b)?\]?\s*" % (_ROW, _ROW))
_LIST = rb"\[(?=[^\]\n]*\d)(?:[^\[\]\n]|\[[^\[\]\n]*+\])*+\]|\([\d.e+-]++,[\d., e+-]*+\)"
_BARE_LIST = re.compile(rb"(?<![^,;\t \n])(?:%b)(?![^,;\t \r\n])" % _LIST)


def tidied(source: Source) -> Source:
    """Without np.float64(...) around a number, and without brackets around a line."""
    if source.is_workbook:
        return source
    content = _NUMPY_NUMBER.sub(rb"\1", source.content)
    if _A_LIST_ON_EACH_LINE.fullmatch(content) and not source.path.lower().endswith(".json"):
        content = re.sub(rb"(?m)^ *[(\[]+ *|[)\]]+,?", b"", content)
    elif source.is_json and b'"schema"' not in content:
        content = _NO_NUMBER.sub(b"null", content)  # Python writes these, though JSON has no such words
    elif not source.is_json and b'"' not in content:
        content = _BARE_LIST.sub(rb'"\g<0>"', content)  # in run,[0, 1, 0],makespan the list is one cell
    return source if content == source.content else replace(source, content=content, views={})
