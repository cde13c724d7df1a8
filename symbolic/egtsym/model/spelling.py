"""The text that people paste, brought to a plain form: σ and \\sigma are sigma."""

import re
import unicodedata

GREEK: dict[str, str] = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        (
            *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
            *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
            *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
        ),
        strict=True,
    )
)
"""Each Greek letter with its name."""

_SIGNS = {"−": "-", "–": "-", "‐": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "⁄": "/", "∕": "/"}
_SIGNS |= {"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "\u200b": "", "\ufeff": ""}
_COMMANDS = {letter: letter for letter in GREEK.values()}
_COMMANDS |= {f"var{letter}": letter for letter in ("epsilon", "theta", "kappa", "rho", "sigma", "phi")}
_COMMANDS |= {"cdot": "*", "times": "*", "le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!="}
_CHARACTERS = str.maketrans({**GREEK, **_SIGNS, "ς": "sigma"})
_SUPERSCRIPT = re.compile("[⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SUBSCRIPT = re.compile("[₀-₉]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
# In a quoted string, TOML and Python read the start of \beta or \theta as a control character.
_SWALLOWED = re.compile("\a(?=lpha)|\b(?=eta)|\t(?=(?:heta|au|imes)\\b)|\r(?=ho\\b)|\v(?=ar)")
_ESCAPES = {"\a": "\\a", "\b": "\\b", "\t": "\\t", "\r": "\\r", "\v": "\\v"}


def restore_backslashes(text: str) -> str:
    return _SWALLOWED.sub(lambda match: _ESCAPES[match[0]], text)


def printable(text: str) -> str:
    """A stranger's text with no control characters, which a terminal or a typesetter would act on."""
    return "".join(char if char.isprintable() else " " for char in text)


def plain(text: str) -> str:
    """`text` with Greek letters, LaTeX commands and typeset signs in their plain spelling."""
    text = restore_backslashes(text)
    if not text.isascii():
        # These three change their meaning if they are merely flattened: 2² is not 22.
        text = _SUPERSCRIPT.sub(lambda match: f"^({match[0]})", text)
        text = _SUBSCRIPT.sub(lambda match: f"_{match[0]}", text)
        text = _VULGAR_FRACTION.sub(lambda match: f"({match[0]})", text)
        text = unicodedata.normalize("NFKC", text).translate(_CHARACTERS)
    text = re.sub(r"\\([A-Za-z]+)", lambda match: _COMMANDS.get(match[1], match[0]), text)
    return re.sub(r"_\{(\w+)\}", r"_\1", text)
