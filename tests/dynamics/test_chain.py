import random
from fractions import Fraction

import pytest

from egtsym.algebra.quotient import Field
from egtsym.dynamics.chain import closed_classes, stationary


def test_closed_classes():
    assert closed_classes([[1], [2], [1], [0, 4], []]) == [(1, 2), (4,)]


@pytest.mark.parametrize("seed", range(10))
def test_the_distribution_balances_every_state(seed):
    rng, field = random.Random(seed), Field(["M"])
    size, options = rng.randint(1, 12), [0, 0, 0, 1, Fraction(1, 2), 1 / field.symbols["M"]]
    rates = [[field(1 if j == (i + 1) % size else rng.choice(options)) for j in range(size)] for i in range(size)]
    shares = stationary(rates)
    assert sum(shares) == 1
    for i in range(size):
        assert sum(shares[j] * rates[j][i] - shares[i] * rates[i][j] for j in range(size)) == 0
