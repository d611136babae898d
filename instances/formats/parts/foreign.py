"""Text that belongs to another program, so that it can be refused as what it is."""

import re

from ...tables.source import Source

_SIGNS = {
    "MiniZinc data": r"\barray\dd\s*\(|^\s*\w+\s*=\s*\[\|",
    "AMPL or GLPK data": r"^\s*(param|set)\b[^\n]*:=",
    "a GAMS model": r"(?i:^\s*sets?\s+\w+\s[^\n]*/[^\n]*/)",
    "XML or HTML": r"\A\s*<[?!a-zA-Z]",
    "a LaTeX table": r"\\begin\{(tabular|table|longtable)|&[^\n]*\\\\\s*$",
    "a rich text document": r"\A\{\\rtf",
    "an LP or MPS model": r"^(ROWS|[Ss]ubject [Tt]o|s\.t\.)\s*$",
    "data for MiniZinc, OPL or MATLAB": r"^(?!sep=) *[A-Za-z_]\w*\s*=[^\n]*;\s*$",
    "source code": r"^ *[A-Za-z_]\w*\s*=\s*[\[{(]|^(import|def) \w",
    "YAML": r"^[\w ]+:\s*\n\s*- ",
}
_ENDINGS = {".dzn": "MiniZinc data", ".mzn": "a MiniZinc model", ".yaml": "YAML", ".yml": "YAML", ".toml": "TOML"}


def foreign_kind(source: Source) -> str | None:
    """Ask only of a file that could not be read, as a table's cells may hold anything."""
    by_ending = (kind for ending, kind in _ENDINGS.items() if source.path.lower().endswith(ending))
    start = source.content[:4000].decode("latin-1").removeprefix("\xef\xbb\xbf")
    by_content = (kind for kind, sign in _SIGNS.items() if re.search(sign, start, re.MULTILINE))
    return next(by_ending, None) or next(by_content, None)
