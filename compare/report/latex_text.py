"""Any text as LaTeX that needs no package."""

import re
import unicodedata
from itertools import groupby

from spindleshop.instances.display import printable

# Only what the default fonts have, so that no package is needed. Braces keep `[` and `*` from a `\\` before them.
_LATEX_OF = {
    **{letter: f"\\{letter}" for letter in "&%#_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    "\N{NO-BREAK SPACE}": "~",
}
_LETTERS = r"""
    ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i …\dots –\textendash —\textemdash
    ‘\textquoteleft ’\textquoteright “\textquotedblleft ”\textquotedblright
"""
_MATHEMATICS = r"""
    $\mathdollar ±\pm ×\times ·\cdot −- ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty →\rightarrow ∈\in °^\circ ²^2 ³^3 µ\mu
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi
    ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
"""
_LATEX_OF |= {entry[0]: f"{entry[1:]}{{}}" for entry in _LETTERS.split()}
_LATEX_OF |= {entry[0]: f"\\ensuremath{{{entry[1:]}}}" for entry in _MATHEMATICS.split()}
_ACCENT_OF = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
# In em, rounded up from Computer Modern's.
_WIDTHS = {
    0.28: "il.,:;!'[]|",
    0.34: " fj",
    0.4: "rst()I",
    0.5: "0123456789acegz/*$",
    0.56: "bdhknopquvxyJS",
    0.79: "ABCDEFGHKLNOPQRTUVXYZw-+=<>&@±",  # a hyphen may become a minus sign
    0.84: "m%#_",
    1.4: "…",
}
_WIDTH_OF = {letter: width for width, letters in _WIDTHS.items() for letter in letters}
_OTHER_WIDTH = 1.05


def latex_width(text: str) -> float:
    """At least the width of this printable text when it is set, in em."""
    return sum(
        _WIDTH_OF.get(letter) or (_OTHER_WIDTH if _latex_letter(letter) else latex_width(code_point(letter)))
        for letter in text
    )


def latex_text(text: str) -> str:
    """Text that any LaTeX engine sets without a package. A letter that the font lacks becomes its code point."""
    parts = []
    letters = unicodedata.normalize("NFC", printable(text))
    for is_known, run in groupby(letters, key=lambda letter: _latex_letter(letter) is not None):
        part = "".join(run)
        parts.append("".join(_latex_letter(letter) or "" for letter in part) if is_known else _font_permitting(part))
    return re.sub(r"-(?=-)", r"-\\kern0pt", "".join(parts))  # two hyphens would join into a dash


def code_point(letter: str) -> str:
    """What stands in for a letter that no font has. Unlike an empty box, it keeps two labels apart."""
    return f"[U+{ord(letter):04X}]"


def _latex_letter(letter: str) -> str | None:
    if letter in _LATEX_OF or letter.isascii():
        return _LATEX_OF.get(letter, letter)
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENT_OF:
        return "\\{}{{{}}}".format(_ACCENT_OF[accents[0]], r"\i" if base == "i" else base)
    return None


def _font_permitting(letters: str) -> str:
    """The letters under XeLaTeX or LuaLaTeX, given a font that has them or a CJK package; else their code points."""
    can_set = rf'\ifdefined\Umathchar\iffontchar\font"{ord(letters[0]):04X} 1\fi\ifdefined\CJKfamily1\fi\fi'
    return rf"{{\ifnum0{can_set}>0 {letters}\else{''.join(map(code_point, letters))}\fi}}"
