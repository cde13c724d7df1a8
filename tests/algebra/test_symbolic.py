import random

import pytest
import sympy

from egtsym.algebra.quotient import Field
from egtsym.algebra.symbolic import expanded, factored


@pytest.mark.parametrize("seed", range(20))
def test_a_converted_polynomial_is_the_one_that_sympy_would_build(seed):
    rng, field = random.Random(seed), Field(["r", "c", "M"])
    terms = [(rng.randint(-3, 3), *rng.choices(range(3), k=3)) for _ in range(rng.randint(0, 8))]

    def polynomial(r, c, population):
        return sum((w * r**i * c**j * population**k / 2 for w, i, j, k in terms), 0 * r)

    ours, theirs = polynomial(*field.symbols.values()), polynomial(*sympy.symbols("r c M"))
    assert expanded(ours.top) == theirs
    assert sympy.expand(factored(ours)) == theirs
