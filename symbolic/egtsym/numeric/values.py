"""Parameter values as rational numbers, with irrational ones rounded far beyond the digits that are asked for.

Everything after this is exact integer arithmetic until the last exponentials, so equal amounts stay equal.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction

from egtsym.model import limits as model_limits
from egtsym.model.errors import EgtsymError, InexactError, LimitError, located
from egtsym.model.evaluation import Evaluator, Value
from egtsym.model.expression import Rational
from egtsym.model.game import Game
from egtsym.model.parameters import resolve
from egtsym.numeric import limits

FLOAT_DIGITS = 15
_GUARD_DIGITS = 45


class RoundingEvaluator(Evaluator):
    """Exact where it can be. `rounded` tells whether it has had to round a root, a power or an exponential."""

    def __init__(self, digits: int = FLOAT_DIGITS) -> None:
        super().__init__()
        self.rounded = False
        self._context = Context(prec=digits + _GUARD_DIGITS, traps=[])

    def power(self, base: Value, exponent: Value) -> Value:
        try:
            return super().power(base, exponent)
        except (InexactError, LimitError):
            if base < 0 and exponent.denominator != 1:
                return self.root(base, exponent.denominator)
            if base in (0, 1):
                return base if exponent > 0 else self.divide(1, base)
            return self._round(self._context.power, base, exponent)

    def exponential(self, exponent: Value) -> Value:
        return self._round(self._context.exp, exponent) if exponent else 1

    def _round(self, function: Callable[..., Decimal], *arguments: Rational) -> Fraction:
        self.rounded = True
        result = function(*(self._context.divide(value.numerator, value.denominator) for value in arguments))
        digits = model_limits.NUMBER_DIGITS
        digits.check(abs(result.adjusted()) if result.is_finite() else digits.most + 1)
        return Fraction(result)


def parameter_values(game: Game, evaluator: Evaluator) -> dict[str, Value]:
    """Every parameter's value, the irrational ones included."""
    with located("M"):
        limits.POPULATION_SIZE.check(game.parameters["M"])
    return resolve(game.definitions, game.parameters, evaluator)


def selection_strength(kappa: Rational | None) -> Rational:
    if kappa is None:
        raise EgtsymError("the selection strength kappa has no value", "Set one, as in --set kappa=0.1.")
    if kappa < 0:
        raise EgtsymError("the selection strength kappa is negative", "Give a value from 0 up.")
    limits.KAPPA_EXPONENT.check(len(str(max(int(kappa) - 1, 0))))
    return kappa


@contextmanager
def floats_in_range() -> Iterator[None]:
    try:
        yield
    except OverflowError:
        raise EgtsymError("the payoffs are too large for floats", "Rescale them, or sweep with --digits.") from None


def decimal_text(value: Rational, digits: int = FLOAT_DIGITS) -> str:
    """`value` to this many significant digits, with no idle zeros."""
    rounded = Context(prec=digits).divide(value.numerator, value.denominator).normalize(Context(prec=digits))
    return f"{rounded:f}" if -5 < rounded.adjusted() < FLOAT_DIGITS else f"{rounded:e}"
