"""How wide LaTeX will set a formula or a text, and where a formula that is too wide should break.

Widths are estimates in points for 10 pt Computer Modern, and err on the wide side.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from egtsym.report.prose import Prose

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_RELATIONS = frozenset({"=", "<", ">", r"\le", r"\ge", r"\ne", r"\to", r"\approx", r"\in", r"\sim"})
_WIDTHS = {
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys("()[]|!'", 3.9),
    **dict.fromkeys(("+", "-", r"\times"), 12.3),
    **dict.fromkeys(_RELATIONS, 14.0),
    **dict.fromkeys("MWm", 10.6),
    **dict.fromkeys("NXHKw", 9.1),
    **dict.fromkeys("crijlts", 4.6),
    **dict.fromkeys((r"\max", r"\min", r"\exp", r"\log"), 20.0),
    **dict.fromkeys((r"\mathrm", r"\mathit", r"\mathbf", r"\text", r"\bigl", r"\bigr"), 0.8),
    **{r"\biggl": 3.6, r"\biggr": 3.6, r"\,": 1.7, r"\;": 2.8, r"\ ": 3.4, r"\quad": 10.0, r"\qquad": 20.0},
    **{",": 4.5, ".": 2.8, r"\cdot": 7.3, r"\infty": 10.0, r"\dots": 14.0, r"\sqrt": 10.0},
}
_SCRIPT = 0.8


@lru_cache(maxsize=50_000)
def formula_width(latex: str) -> float:
    return _row_width(iter(_TOKEN.findall(latex)))


def _row_width(tokens: Iterator[str]) -> float:
    """The width up to the closing brace of the current group."""
    total = 0.0
    for token in tokens:
        if token == "}":
            break
        total += _atom_width(token, tokens)
    return total


def _atom_width(token: str, tokens: Iterator[str]) -> float:
    def argument() -> float:
        return _atom_width(next(tokens, ""), tokens)

    if token == "{":
        return _row_width(tokens)
    if token in ("_", "^"):
        return _SCRIPT * argument() + 0.5
    if token in (r"\frac", r"\tfrac", r"\binom"):
        return max(argument(), argument()) + (15.0 if token == r"\binom" else 2.4)
    if token in (r"\sum", r"\prod"):
        return 3.0  # its limits, counted side by side, cover the sign itself
    return _WIDTHS.get(token, 8.2 if token.lstrip("\\")[:1].isupper() else 5.9)


def prose_width(prose: Prose) -> float:
    return sum(formula_width(s.text) if s.kind in ("math", "display") else 5.0 * len(s.text) for s in prose)


def unbreakable_width(prose: Prose) -> float:
    """The width of the widest piece that has to stay on one line."""
    widths = [0.0]
    for span in prose:
        if span.kind in ("math", "display"):
            widths += [formula_width(piece) + 14 for piece, _ in _pieces(span.text)]
        else:
            widths += [5.2 * len(word) for word in span.text.split()]
    return max(widths)


def starts_with_relation(latex: str) -> bool:
    first = _TOKEN.search(latex)
    return bool(first and first[0] in _RELATIONS)


@lru_cache(maxsize=10_000)
def break_formula(latex: str, width: float) -> tuple[str, ...]:
    """Lines of at most `width`: few of them, evenly filled, and broken outside brackets where that can be done."""
    if formula_width(latex) <= width:
        return (latex,)
    pieces = _pieces(latex)
    best: list[tuple[float, int]] = [(0.0, 0)]
    for end in range(1, len(pieces) + 1):
        options, used = [], 0.0
        for start in range(end - 1, -1, -1):
            used += formula_width(pieces[start][0])
            spare = width - used - (_CONTINUATION if start else 0)
            if spare < 0 and options:
                break
            slack = (spare / width) ** 2 * (0.3 if end == len(pieces) else 1)
            options.append((best[start][0] + 1 + pieces[start][1] + slack, start))
        best.append(min(options))
    lines, end = [], len(pieces)
    while end:
        start = best[end][1]
        line = "".join(piece for piece, _ in pieces[start:end]).strip()
        lines.append(rf"\times {line}" if pieces[start][1] % 1 == _BETWEEN_FACTORS else line)
        end = start
    return tuple(reversed(lines))


def with_soft_breaks(latex: str) -> str:
    """A long formula for running text, where TeX itself breaks only at relations and operators."""
    if formula_width(latex) < 60:
        return latex
    return "".join(r"\allowbreak " * (cost % 1 >= _AFTER_COMMA) + piece for piece, cost in _pieces(latex))


# The fractional part of a break's cost tells its kind.
_AFTER_COMMA = 0.5
_CONTINUATION = 24.0
_BETWEEN_FACTORS = 0.75
_FACTOR_STARTS = frozenset({r"\frac", r"\binom", r"\sum", r"\prod", r"\biggl", r"\bigl", r"\mathbf", "("})


@lru_cache(maxsize=10_000)
def _pieces(latex: str) -> tuple[tuple[str, float], ...]:
    """The stretches between possible breaks, each with the cost of breaking before it."""
    cuts, braces, brackets, previous = [(0, 0.0)], 0, 0, "("
    for match in _TOKEN.finditer(latex):
        token = match[0]
        if not braces and previous not in _RELATIONS and previous not in ("(", "[", "+", "-", "/", "^", "_", ","):
            if token in _RELATIONS:
                cuts.append((match.start(), 3.0 * brackets))
            elif token in ("+", "-", r"\text") and previous != r"\;":
                cuts.append((match.start(), 0.25 + brackets))
            elif previous == r"\;":
                cuts.append((match.start(), _AFTER_COMMA + max(0, brackets - 1)))
            elif token in _FACTOR_STARTS and previous in ("}", ")", "]") and not _ends_in_name(latex[: match.start()]):
                cuts.append((match.start(), _BETWEEN_FACTORS + 1 + brackets))
        braces += (token == "{") - (token == "}")
        brackets += 0 if braces else (token in "([") - (token in ")]")
        previous = token
    ends = [*(place for place, _ in cuts[1:]), len(latex)]
    return tuple((latex[place:end], cost) for (place, cost), end in zip(cuts, ends, strict=True))


def _ends_in_name(latex: str) -> bool:
    """Whether a function's name or a summation sign ends here, which must stay with what follows."""
    return bool(
        re.search(
            r"(\\mathbf\{1\}|\\(sum|prod)_\{(?:[^{}]|\{[^{}]*\})*\}(\^\{(?:[^{}]|\{[^{}]*\})*\})?)\s*$", latex[-200:]
        )
    )
