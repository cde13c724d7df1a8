"""Printed formulas and points as the sympy objects of a finding."""

from collections.abc import Iterable

import sympy

from egtsym.algebra.symbolic import Sympy, binomial, rational, summand, to_sympy
from egtsym.audit.equation import Point
from egtsym.audit.results import Witness
from egtsym.model.expression import SERIES, Expr, Rational


def as_printed(expr: Expr) -> Sympy:
    """Unevaluated, so that it keeps the author's order, and so that sympy works out no stranger's 9^9999."""
    args = expr.args
    if not args:
        return to_sympy(expr)
    if expr.op in SERIES:
        kind = sympy.Sum if expr.op == "sum" else sympy.Product
        body = summand(args[0], args[1].names) if any(n.op == "where" for n in args[0].walk()) else as_printed(args[0])
        return kind(body, tuple(map(to_sympy, args[1:])))
    if expr.op not in ("add", "mul", "neg", "div", "pow", "binomial"):
        return to_sympy(expr)
    parts = [as_printed(arg) for arg in args]
    if expr.op == "add":
        return sympy.Add(*parts, evaluate=False)
    if expr.op == "pow":
        return sympy.Pow(*parts, evaluate=False)
    if expr.op == "binomial":
        return binomial(*parts)
    if expr.op == "neg":
        return -parts[0] if parts[0].is_Number else sympy.Mul(-1, *sympy.Mul.make_args(parts[0]), evaluate=False)
    if expr.op == "div":
        if parts[0].is_Integer and parts[1].is_Integer and parts[1]:
            return parts[0] / parts[1]
        parts = [part for part in parts[:1] if part != 1] + [sympy.Pow(parts[1], -1, evaluate=False)]
    return sympy.Mul(*parts, evaluate=False)


def witness(point: Point, keys: Iterable[str], printed: Rational, derived: Rational) -> Witness:
    return Witness({key: rational(point[key]) for key in keys}, rational(printed), rational(derived))
