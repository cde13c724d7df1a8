"""Computer algebra for evolutionary games in finite populations.

The names in `__all__` are the whole public interface. They load on first use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from egtsym.version import __version__

if TYPE_CHECKING:
    from egtsym.model.declaration import Rule, Scenario, Strategy
    from egtsym.model.errors import EgtsymError, EgtsymWarning
    from egtsym.model.game import Game
    from egtsym.model.model import Model
    from egtsym.model.reader import load
    from egtsym.payoffs.average import payoff

_HOMES = {
    "EgtsymError": "model.errors",
    "EgtsymWarning": "model.errors",
    "Game": "model.game",
    "Model": "model.model",
    "Rule": "model.declaration",
    "Scenario": "model.declaration",
    "Strategy": "model.declaration",
    "load": "model.reader",
    "payoff": "payoffs.average",
}

__all__ = [
    "EgtsymError",
    "EgtsymWarning",
    "Game",
    "Model",
    "Rule",
    "Scenario",
    "Strategy",
    "__version__",
    "load",
    "payoff",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'egtsym' has no attribute {name!r}")
    return getattr(import_module(f"egtsym.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
