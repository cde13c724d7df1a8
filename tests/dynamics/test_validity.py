import random
from fractions import Fraction
from itertools import permutations

import pytest

import egtsym
import enumeration
from egtsym.algebra.symbolic import to_text
from judge import at


def unassumed(region):
    return {to_text(each.condition): each.pairs for each in region.requirements if not each.implied}


def test_the_conditions_that_the_paper_needs(liu):
    region = egtsym.validity(liu.scenario("5a"))
    assert (region.exact, to_text(region.scope)) == (True, "N >= 3 and M > N")
    assert unassumed(region) == {"c_E < (c*r - c)/(N - 1)": (("Y", "E"),)}
    assert "delta == G" in unassumed(egtsym.validity(liu.scenario("1a")))


def test_a_condition_names_the_direction_that_needs_it():
    region = egtsym.validity(egtsym.load("nowak2004").scenario())
    assert unassumed(region) == {
        "c < a*(M - 2)/(M - 1) + b/(M - 1)": (("A", "B"),),
        "d > b*(M - 1)/(M - 2) - c/(M - 2)": (("B", "A"),),
    }


@pytest.mark.parametrize("benefit", [4, 6, 9])
def test_a_threshold_game_keeps_its_parameters_free(load_model, benefit):
    earns = "where(n_C >= 3, b, 0)"
    strategies = {"C": {"pays": "c", "earns": earns}, "D": {"earns": earns}}
    model = {"parameters": {"M": 12, "N": 5, "b": benefit, "c": 1}, "strategies": strategies}
    game = load_model(model).scenario()
    assert not any(text.startswith(("b ==", "c ==")) for text in unassumed(egtsym.validity(game)))
    assert_region_matches(game, model, random.Random(benefit), 80)


def limits(model, values):
    """1/M stands apart, as it is another number in another population."""
    sums = (enumeration.running_sums(model, h, q, values) for h, q in permutations(model["strategies"], 2))
    return [0 if max(row) > 0 else row.count(0) if any(row) else "neutral" for row in sums]


def assert_region_matches(game, model, rng, points):
    region, reference = egtsym.validity(game), enumeration.parameters(model)
    assert at(region.condition, reference)
    expected = limits(model, reference)
    independent = [key for key in game.used_parameters if key not in "MN" and not game.definitions[key].names]
    for _ in range(points):
        changed = rng.sample(independent, min(len(independent), 2))
        size = rng.choice([reference["N"], reference["N"], 2, 3, 4, 6])
        sizes = {"N": size, "M": size + rng.choice([2, 3, 7, 20])}
        values = enumeration.parameters(model, **sizes, **{key: Fraction(rng.randint(0, 24), 8) for key in changed})
        if (
            at(region.scope, values)
            and values.get("p", 0) <= 1
            and all(enumeration.value(rule, values) for rule in model.get("assume", []))
        ):
            if limits(model, values) == expected:
                assert all(at(each.condition, values) for each in region.requirements if each.necessary), values
            if at(region.condition, values):
                assert limits(model, values) == expected, values
            elif region.exact:
                assert limits(model, values) != expected, values


@pytest.mark.parametrize("name", ["1a", "2b", "3a", "4b", "5b"])
def test_the_papers_regions_match_enumeration(liu, declared, name):
    assert_region_matches(liu.scenario(name), declared("liu2017", name), random.Random(name), 40)


@pytest.mark.parametrize("seed", range(30))
def test_random_regions_match_enumeration(random_game, seed):
    assert_region_matches(*random_game(seed, most_strategies=3, most_size=4), random.Random(seed), 15)
