"""Prose and formulas as HTML, MathML and SVG text."""

import re
from functools import lru_cache

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from egtsym.model.spelling import GREEK
from egtsym.report.breaking import break_formula
from egtsym.report.prose import Prose, Span

_SIGNS = {name: letter for letter, name in GREEK.items()} | {"infty": "∞"}
_LONGEST_INLINE = 130.0


@lru_cache(maxsize=20_000)
def mathml(latex: str, *, full_size: bool = False) -> Markup:
    # Browsers stretch a bracket to its whole line unless it has a size, and take a leading sign for a prefix.
    source = latex if full_size else latex.replace(r"\bigg", r"\big")
    markup = re.sub(r"^<math[^>]*>", "", convert(source.replace(r"\quad {}", "{}")))
    markup = re.sub(
        r'<mo( stretchy="false")?>(&#x0002F;|&#x0005B;|&#x0005D;|[/\[\]])</mo>',
        r'<mo stretchy="false" lspace="0" rspace="0">\2</mo>',
        markup,
    )
    markup = re.sub(r"&#x([0-9A-F]{5});", lambda match: str(escape(chr(int(match[1], 16)))), markup)
    return Markup(('<math displaystyle="true">' if full_size else "<math>") + markup)


def to_html(prose: Prose) -> Markup:
    return Markup().join(map(_span, prose))


def _span(span: Span) -> Markup:
    if span.kind in ("math", "display"):
        # Browsers do not break a formula, so a long one is set in parts.
        parts = break_formula(span.text, _LONGEST_INLINE)
        full_size = span.kind == "display"
        return Markup("<wbr>").join(mathml("{} " * bool(k) + p, full_size=full_size) for k, p in enumerate(parts))
    if span.kind == "link":
        return Markup('<a href="#{}">{}</a>').format(span.target, span.text)
    return escape(span.text) if span.kind == "text" else Markup("<{0}>{1}</{0}>").format(span.kind, span.text)


def to_svg_text(prose: Prose) -> Markup:
    """A figure's label. Its formulas are names and powers of ten, which plain SVG text can show."""
    return Markup().join(_svg_formula(span.text) if span.kind == "math" else escape(span.text) for span in prose)


def _svg_formula(latex: str) -> Markup:
    text = re.sub(r"\\mathrm\{([\w\\]+)\}", lambda match: match[1].replace("\\", ""), latex)
    text = re.sub(r"\\([A-Za-z]+)", lambda match: _SIGNS.get(match[1], match[1]), text).replace("-", "−")
    scripted = re.fullmatch(r"(.*?)([_^])\{(.*)\}", text)
    base = scripted[1] if scripted else text
    markup = (
        Markup('<tspan font-style="italic">{}</tspan>').format(base)
        if len(base) == 1 and base.isalpha()
        else escape(base)
    )
    if scripted:
        markup += Markup('<tspan font-size="72%" dy="{}">{}</tspan>').format(
            2 if scripted[2] == "_" else -3, scripted[3]
        )
    return markup
