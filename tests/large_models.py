"""Models for tests and benchmarks of scale."""

from itertools import combinations


def sanction_web():
    """24 strategies: three actions, each with any subset of the three as the targets of its fines."""
    actions = {"C": {"contributes": "c"}, "D": {}, "L": {"abstains": "sigma"}}
    subsets = ["".join(subset) for size in range(4) for subset in combinations(actions, size)]
    strategies = {f"{action}_{targets or 'none'}": kind for action, kind in actions.items() for targets in subsets}
    rules = [
        {
            "by": f"{action}_{targets}",
            "fines": [s for s in strategies if s[0] in targets],
            "amount": "beta",
            "cost": "gamma",
        }
        for action in actions
        for targets in subsets[1:]
    ]
    return {
        "parameters": {"M": 100, "N": 5, "r": 3, "c": 1, "sigma": 1, "beta": 1, "gamma": "0.3"},
        "game": {"multiplier": "r", "alone": "sigma", "always_sanction": True},
        "strategies": strategies,
        "rules": rules,
    }
