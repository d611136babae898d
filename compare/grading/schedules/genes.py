"""A chromosome's genes, however a program printed them."""

import re

from spindleshop.instances.tables.labels import cleaned
from spindleshop.instances.tables.table import Table

Groups = list[list[str]]  # the genes of one cell, in the lists that it has

_WRAPPER = re.compile(r"\b(?:np|numpy)\.u?(?:int|float|str)\w*\(([^()]*)\)")
_DECORATION = re.compile(r"\b(?:array|tensor|list|c|Any|Int\d*)(?=[(\[])|,\s*dtype=[\w.']+")
_INNERMOST = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_SEPARATORS = (",", "[;|]", "-*>|→", r"\s+(?:-\s+)?", r"(?<=\d)[-–_/:]")


def gene_groups(table: Table, column: str, length: int) -> list[Groups]:
    """Each row's genes, from one cell such as "1 2 1", "[1, 2, 1]" or "1-2-1", or from a column each.

    `length` is the number of operations. So many letters or digits without a separator are a gene each.
    """
    places = table.places.get(column, ())
    if len(places) > 1:
        return [[[cleaned(cells[place]) for place in places if cells[place].strip()]] for _, cells in table.rows]
    return [groups_in(cleaned(cell), length) for cell in table.cells(column)]


def groups_in(cell: str, length: int = 0) -> Groups:
    text = _DECORATION.sub("", _WRAPPER.sub(r"\1", cell))
    lists = _INNERMOST.findall(text) or [text]
    if len(lists) == 1:
        parts = re.split("[;|]", lists[0].strip(";| "))
        if len(parts) > 1 and all(len(re.findall(r"\d+(?:\.\d*)?", part)) > 1 for part in parts):
            lists = parts
    return [_genes(part, length) for part in lists]


def _genes(text: str, length: int) -> list[str]:
    text = text.strip().strip("[](){}")
    separator = next((one for one in _SEPARATORS if re.search(one, text)), None)
    if separator is None and text.isalnum() and len(text) in (length, 2 * length, 3 * length) and length > 1:
        return list(text) if text.isdigit() or text.isalpha() else [text]
    genes = (gene.strip().strip("'\"") for gene in re.split(separator or ",", text))
    return list(filter(None, genes))


def flat(groups: Groups) -> list[str]:
    return [gene for group in groups for gene in group]
