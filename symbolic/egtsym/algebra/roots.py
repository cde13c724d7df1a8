"""Where a polynomial in one variable is negative, zero or positive among the integers."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from flint import ctx, fmpq_poly

from egtsym.algebra.quotient import Polynomial


class Run(NamedTuple):
    first: int
    last: int | None
    sign: int


def univariate(polynomial: Polynomial) -> Any:
    """A polynomial that has at most one variable, as a flint.fmpq_poly."""
    coefficients = {sum(powers): coefficient for powers, coefficient in polynomial.terms()}
    return fmpq_poly([coefficients.get(degree, 0) for degree in range(max(coefficients, default=0) + 1)])


def sign_of(value: Any) -> int:
    return int(value > 0) - int(value < 0)


def sign_runs(polynomial: Any, first: int, last: int | None) -> list[Run]:
    """The longest runs of one sign from `first` to `last`, where None stands for no end."""
    starts = sorted({first, *(n for n in _near_roots(polynomial, first) if first < n and (last is None or n <= last))})
    signs = groupby(starts, lambda start: sign_of(polynomial(start)))
    changes = [(next(group), sign) for sign, group in signs]
    ends = [*(start - 1 for start, _ in changes[1:]), last]
    return [Run(start, end, sign) for (start, sign), end in zip(changes, ends, strict=True)]


def turning_points(polynomial: Any, last: int) -> list[int]:
    """The integers from 1 to `last` at which the polynomial can be greatest: where it stops rising, or is flat."""
    runs = sign_runs(polynomial - polynomial(fmpq_poly([-1, 1])), 1, last)
    ends = [run.last or last for run in runs]
    return [n for run, end in zip(runs, ends, strict=True) for n in range(end if run.sign else run.first, end + 1)]


def _near_roots(polynomial: Any, first: int) -> Iterator[int]:
    """Integers that include the first one at, and the first one past, each real root from `first` on."""
    shifted = polynomial(fmpq_poly([first, 1])).coeffs()
    if len({sign_of(coefficient) for coefficient in shifted} - {0}) < 2:
        yield first + 1  # Descartes' rule leaves only `first` itself as a root.
        return
    whole = polynomial.numer()
    with ctx.workprec(64 + whole.height_bits()):
        for root, _ in whole.complex_roots():
            if root.imag.contains(0):
                low, high = root.real.lower().floor().unique_fmpz(), root.real.upper().ceil().unique_fmpz()
                yield from range(int(low), int(high) + 2)
