"""Proving that a printed payoff equals the derived one for all M, counts and parameters.

At a fixed N both are rational functions, but only piecewise: a binomial is 0 for a negative top, and `where` and
`max` branch. So the populations are cut into regions, in each of which a count is either one number or any number
from a bound up, until every branch is the same throughout a region. There the two functions are compared exactly.

A branch that the counts do not settle is followed both ways. What is no rational function, such as a binomial with
N symbolic, becomes a further variable. Both can only lose a proof, never make a false one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from egtsym.algebra.quotient import Field, Quotient, simplest, to_fraction
from egtsym.audit.arithmetic import Arithmetic, prepared
from egtsym.audit.equation import Equation
from egtsym.model.errors import InexactError, LimitError, UndefinedError
from egtsym.model.evaluation import Value
from egtsym.model.expression import COMPARISONS

_MOST_REGIONS = 600
_FARTHEST_CUT = 60
_SPARE_VARIABLES = 24
_ALL_SIGNS = frozenset({-1, 0, 1})


@dataclass(frozen=True)
class Region:
    counts: Mapping[str, tuple[int, bool]]
    """Each count's least value, and whether it is that exactly."""
    supposed: Mapping[Quotient, frozenset[int]] = field(default_factory=dict)

    @property
    def free(self) -> list[str]:
        return [key for key, (_, exact) in self.counts.items() if not exact]

    @property
    def fewest(self) -> int:
        return sum(least for least, _ in self.counts.values())


@dataclass(frozen=True)
class Attempt:
    """If it is "open", `region` is one in which the two sides were not seen to agree."""

    outcome: Literal["proved", "open", "undefined", "empty"]
    region: Region | None = None


class _Cut(Exception):
    def __init__(self, *parts: Region) -> None:
        self.parts = parts


def prove(equation: Equation, size: int | None) -> Attempt:
    """For groups of `size`, or with N symbolic."""
    prover = _Prover(equation, size)
    waiting = [Region({key: (least, False) for key, least in equation.least})]
    outcome: Literal["proved", "empty"] = "empty"
    for _ in range(_MOST_REGIONS):
        if not waiting:
            return Attempt(outcome)
        region = waiting.pop()
        try:
            agrees = prover.agrees(region)
        except _Cut as cut:
            waiting += cut.parts
            continue
        except UndefinedError:
            # Undefined along an edge is no difference; undefined with every count free is no formula.
            if len(region.free) == len(region.counts):
                return Attempt("undefined")
            continue
        except (InexactError, LimitError):
            agrees = False
        if agrees is False:
            return Attempt("open", region)
        outcome = "proved" if agrees else outcome
    return Attempt("open", waiting[-1] if waiting else None)


class _Prover(Arithmetic):
    def __init__(self, equation: Equation, size: int | None) -> None:
        super().__init__()
        self._equation = equation
        self._size = size
        self._total = equation.size("M") if "M" in equation.fixed_sizes else None
        spare = [f"_{number}" for number in range(_SPARE_VARIABLES)]
        self._field = Field([*dict(equation.least), *equation.parameters, "N", *spare])
        self._spare = [self._field.symbols[variable] for variable in spare]
        self._atoms: dict[object, Value] = {}
        self._binomials: dict[tuple[Value, int], Value] = {}
        self._region = Region({})
        self._variables: list[str] = []

    def agrees(self, region: Region) -> bool | None:
        """None if the claim says nothing about this region."""
        self._region, self._variables, self._atoms, self._binomials = region, region.free, {}, {}
        symbols, total = self._field.symbols, self._total
        counts: dict[str, Value] = {
            key: low if exact else symbols[key] + low for key, (low, exact) in region.counts.items()
        }
        if total is not None and region.free:
            first, *self._variables = region.free
            counts[first] = total - sum(count for key, count in counts.items() if key != first)
        population = sum(counts.values())
        too_many = total is not None and region.fewest > total
        if too_many or (not region.free and (population < (self._size or 2) or total not in (None, population))):
            return None
        values = {**symbols, **counts, "M": total or population, "N": self._size or symbols["N"]}
        if not self._equation.applies(values, self):
            return None
        printed = self(prepared(self._equation.printed), values)
        try:
            return not printed - self(prepared(self._equation.derived), values)
        except UndefinedError:
            return False

    def symbolic_sign(self, value: Quotient, signs: frozenset[int]) -> bool:
        if line := self._linear(value):
            constant, slopes = line
            low, high = self._range(constant, slopes)
            possible = {sign for sign, can in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if can}
            if possible <= signs or possible.isdisjoint(signs):
                return possible <= signs
            moving = {key: slope for key, slope in slopes.items() if slope}
            one_way = len({slope > 0 for slope in moving.values()}) == 1
            if one_way and abs(constant) <= _FARTHEST_CUT * min(map(abs, moving.values())):
                key = next(iter(moving))
                least = self._region.counts[key][0]
                halves = ({**self._region.counts, key: bound} for bound in ((least, True), (least + 1, False)))
                # The variables shift with the bound, so what was supposed of them is dropped.
                raise _Cut(*map(Region, halves))
        return self._supposing(value, signs)

    def _linear(self, value: Quotient) -> tuple[Fraction, dict[str, Fraction]] | None:
        if not value.bottom.is_one() or value.top.total_degree() > 1 or not value.variables <= {*self._variables}:
            return None
        constant, slopes = Fraction(0), dict.fromkeys(self._variables, Fraction(0))
        for powers, coefficient in value.top.terms():
            if any(powers):
                slopes[self._field.variables[powers.index(1)]] = to_fraction(coefficient)
            else:
                constant = to_fraction(coefficient)
        return constant, slopes

    def _range(self, constant: Fraction, slopes: Mapping[str, Fraction]) -> tuple[Value, Value]:
        """A linear form is extreme where one variable takes all the players that are left to place."""
        if self._total is None:
            fewest = max(0, (self._size or 2) - self._region.fewest)
            ends: list[Value] = [constant + fewest * slope for slope in slopes.values()]
            ends += [math.inf if slope > 0 else -math.inf for slope in slopes.values() if slope]
        else:
            ends = [constant, *(constant + (self._total - self._region.fewest) * slope for slope in slopes.values())]
        return min(ends), max(ends)

    def _supposing(self, value: Quotient, signs: frozenset[int]) -> bool:
        if any(variable.startswith("_") for variable in value.variables):
            raise InexactError("a condition depends on what is no rational function")
        lead = to_fraction(value.top.leading_coefficient())
        value, signs = value / lead, frozenset(sign if lead > 0 else -sign for sign in signs)
        possible = self._region.supposed.get(value, _ALL_SIGNS)
        if possible <= signs or possible.isdisjoint(signs):
            return possible <= signs
        halves = ({**self._region.supposed, value: half} for half in (possible & signs, possible - signs))
        raise _Cut(*(replace(self._region, supposed=half) for half in halves))

    def _atom(self, *key: object) -> Value:
        if key not in self._atoms:
            if len(self._atoms) == len(self._spare):
                raise InexactError("too many parts are no rational functions")
            self._atoms[key] = self._spare[len(self._atoms)]
        return self._atoms[key]

    def binomial(self, top: Value, bottom: Value) -> Value:
        top, bottom = simplest(top), simplest(bottom)
        if isinstance(bottom, Quotient):
            return self._atom("binomial", top, bottom)
        if not isinstance(top, Quotient):
            return super().binomial(top, bottom)
        key = top, self.whole(bottom, "the lower argument of a binomial")
        if key not in self._binomials:
            self._binomials[key] = self._falling(*key)
        return self._binomials[key]

    def _falling(self, top: Quotient, chosen: int) -> Value:
        """For a whole top from 0 up, the polynomial is 0 wherever the binomial is, so no further cut is needed."""
        line = self._linear(top)
        whole = line is not None and all(number.denominator == 1 for number in (line[0], *line[1].values()))
        if chosen < 0 or self.has_sign(top if whole else top - chosen, COMPARISONS["<"]):
            return 0
        if chosen > _FARTHEST_CUT or math.comb(len(top.top) + chosen, chosen) > 200_000:
            return self._atom("binomial", top, chosen)
        return math.prod((top - taken for taken in range(chosen)), start=self._field(1)) / math.factorial(chosen)

    def power(self, base: Value, exponent: Value) -> Value:
        try:
            return super().power(base, exponent)
        except InexactError:
            return self._atom("power", simplest(base), simplest(exponent))

    def exponential(self, exponent: Value) -> Value:
        return self._atom("exp", simplest(exponent)) if exponent else 1
