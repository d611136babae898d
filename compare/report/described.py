"""A result that describes itself once, and so can be printed or shown in a notebook."""

import sys
from abc import ABC, abstractmethod

from spindleshop.instances.display import stream_encoding

from .document import Document
from .html import as_html
from .text import as_text


class Described(ABC):
    @abstractmethod
    def document(self) -> Document: ...

    def __str__(self) -> str:
        return as_text(self.document(), stream_encoding(sys.stdout))

    def _repr_html_(self) -> str:
        return as_html(self.document())
