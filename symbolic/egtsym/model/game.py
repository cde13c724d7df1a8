"""One scenario of a model, with every expression parsed: what the rest of the package computes with."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from egtsym.model import spelling
from egtsym.model.declaration import Amount
from egtsym.model.display import Displayable
from egtsym.model.errors import EgtsymError, EgtsymWarning, InexactError, UndefinedError, located, quote, unknown
from egtsym.model.evaluation import Evaluator, Value, evaluate
from egtsym.model.expression import ZERO, Expr
from egtsym.model.parameters import PROCESS, SIZES, check_ranges, definition_order, needed, rational_values
from egtsym.model.parser import parse, require_declared
from egtsym.model.substitution import substitute

SanctionKind = Literal["fines", "rewards", "excludes"]
UPDATE_RULES = ("fermi", "moran-exponential", "moran-linear")


def count_name(strategy: str) -> str:
    """The name for the number of this strategy's players in a group."""
    return f"n_{strategy}"


@dataclass(frozen=True)
class Role:
    """A parsed `Strategy`."""

    symbol: str
    name: str
    contributes: Expr
    pays: Expr
    earns: Expr
    abstains: Expr | None


@dataclass(frozen=True)
class Sanction:
    """A parsed `Rule`."""

    kind: SanctionKind
    by: str
    targets: tuple[str, ...]
    amount: Expr
    cost: Expr
    success: Expr
    when: str | None


@dataclass(frozen=True)
class Rulebook:
    """All that decides the payoffs in one group. Equal rulebooks share their derived results."""

    roles: tuple[Role, ...]
    sanctions: tuple[Sanction, ...]
    multiplier: Expr
    alone: Expr | None
    own_share: bool
    always_sanction: bool
    matrix: tuple[tuple[Expr, ...], ...] | None

    @cached_property
    def strategies(self) -> tuple[str, ...]:
        return tuple(role.symbol for role in self.roles)

    @cached_property
    def names(self) -> frozenset[str]:
        """The parameters and group counts that the amounts use."""
        return frozenset().union(*(amount.names for amount in self._amounts()))

    @cached_property
    def chances_by_group(self) -> tuple[Sanction, ...]:
        """The exclusions whose success depends on the group, and so can only be checked in one."""
        counts = frozenset(map(count_name, self.strategies))
        return tuple(sanction for sanction in self.sanctions if sanction.success.names & counts)

    def role(self, strategy: str) -> Role:
        return self.roles[self.strategies.index(strategy)]

    def among(self, strategies: Sequence[str]) -> Rulebook:
        """The rules when only these strategies are present, in this order."""
        places = [self.strategies.index(strategy) for strategy in strategies]
        sanctions = []
        for sanction in self.sanctions:
            if sanction.by in strategies and (targets := tuple(t for t in sanction.targets if t in strategies)):
                sanctions.append(replace(sanction, targets=targets))
        smaller = replace(
            self,
            roles=tuple(self.roles[place] for place in places),
            sanctions=tuple(sanctions),
            matrix=self.matrix and tuple(tuple(self.matrix[row][column] for column in places) for row in places),
        )
        absent = {count_name(strategy) for strategy in self.strategies if strategy not in strategies}
        return smaller.substituted(dict.fromkeys(absent & self.names, ZERO))

    def substituted(self, replacements: Mapping[str, Expr]) -> Rulebook:
        if not replacements:
            return self

        def put(amount: Expr) -> Expr:
            return substitute(amount, replacements)

        roles = (
            Role(r.symbol, r.name, put(r.contributes), put(r.pays), put(r.earns), r.abstains and put(r.abstains))
            for r in self.roles
        )
        sanctions = (replace(s, amount=put(s.amount), cost=put(s.cost), success=put(s.success)) for s in self.sanctions)
        return replace(
            self,
            roles=tuple(roles),
            sanctions=tuple(sanctions),
            multiplier=put(self.multiplier),
            alone=self.alone and put(self.alone),
            matrix=self.matrix and tuple(tuple(map(put, row)) for row in self.matrix),
        )

    def _amounts(self) -> Iterator[Expr]:
        yield from (self.multiplier, self.alone or ZERO)
        for role in self.roles:
            yield from (role.contributes, role.pays, role.earns, role.abstains or ZERO)
        for sanction in self.sanctions:
            yield from (sanction.amount, sanction.cost, sanction.success)
        for row in self.matrix or ():
            yield from row


@dataclass(frozen=True, eq=False, repr=False)
class Game(Displayable):
    """One scenario, ready to be derived. `Model.scenario` makes it.

    `name`, `title`, `strategies`, `parameters` and `set` are public; the other members serve the package itself.
    """

    name: str
    title: str
    rulebook: Rulebook
    definitions: Mapping[str, Expr]
    assumptions: tuple[Expr, ...]
    update_rule: str
    all_strategies: tuple[str, ...]
    """The strategies of the whole model, those outside this scenario included."""
    origin: str = ""
    """The model's file or bundled name, for messages."""
    fixed: frozenset[str] = frozenset()
    """The parameters given to `set`, which no result keeps symbolic."""

    def __post_init__(self) -> None:
        check_ranges(self.parameters)
        if self.rulebook.matrix and self.parameters["N"] != 2:
            raise EgtsymError("a payoff matrix is a game of two players", "Leave N at 2.", key=("N",))
        for sanction in self.rulebook.sanctions:
            if sanction.success.names <= self.parameters.keys():
                with located(*sorted(sanction.success.names)[:1]):
                    check_chance(sanction, self.parameters)

    @property
    def strategies(self) -> tuple[str, ...]:
        return self.rulebook.strategies

    @cached_property
    def parameters(self) -> dict[str, Value]:
        """The reference values, as ints and Fractions. An irrational value is left out."""
        values = rational_values(self.definitions)
        return {key: values[key] for key in self.definitions if key in values}

    def set(self, /, **values: Amount) -> Game:
        """This game with other parameter values, which results no longer keep symbolic."""
        with located(place=self.place):
            game = self.redefined(values)
        return replace(game, fixed=self.fixed | {spelling.plain(key) for key in values})

    def redefined(self, values: Mapping[str, object]) -> Game:
        """This game with other reference values."""
        definitions = dict(self.definitions)
        for spelled, value in values.items():
            key = self.parameter(spelled)
            with located(key):
                definitions[key] = require_declared(parse(value), self.definitions)
                if key not in PROCESS and definitions[key].names & {*PROCESS}:
                    raise EgtsymError("a parameter cannot depend on kappa or mu", "Give it a value of its own.")
        return replace(self, definitions=definitions)

    @property
    def place(self) -> str:
        return ", ".join(part for part in (self.origin, self.name and f"scenario {self.name}") if part)

    def parameter(self, spelled: str) -> str:
        """The declared name that a user means."""
        key = spelling.plain(spelled).strip()
        if key not in self.definitions and key not in PROCESS:
            raise unknown("parameter", spelled, dict.fromkeys([*self.definitions, *PROCESS]))
        return key

    def strategy(self, spelled: str) -> str:
        key = spelling.plain(str(spelled)).strip()
        if key not in self.strategies:
            with located(place=self.place):
                raise unknown("strategy", spelled, self.strategies)
        return key

    @cached_property
    def used_parameters(self) -> tuple[str, ...]:
        """M, N and the parameters that this scenario's payoffs rest on, in declared order."""
        return tuple(needed(self.definitions, {*SIZES, *(self.rulebook.names & self.definitions.keys())}))

    @cached_property
    def fixed_values(self) -> dict[str, Expr]:
        """What stands for each parameter given to `set`, in terms of those still symbolic."""
        values: dict[str, Expr] = {}
        for key in definition_order(self.definitions):
            if key in self.fixed:
                values[key] = substitute(self.definitions[key], values)
        return values

    def warn_of_broken_assumptions(self, free: Sequence[str] = ()) -> None:
        """Assumptions on `free` parameters shape the domain instead, so they are passed over."""
        for assumption in self.assumptions:
            if assumption.names <= self.parameters.keys() - {*free} and not self.meets(assumption):
                at = ", ".join(f"{key} = {self.parameters[key]}" for key in sorted(assumption.names))
                warnings.warn(f"{self.place}: {at} breaks the assumption {assumption}", EgtsymWarning, stacklevel=3)

    def meets(self, condition: Expr) -> bool:
        try:
            return condition.names <= self.parameters.keys() and bool(evaluate(condition, self.parameters))
        except (UndefinedError, InexactError):
            return False

    def __repr__(self) -> str:
        values = ", ".join(f"{key}={self.definitions[key]}" for key in self.used_parameters)
        return f"<Game {self.name}: {', '.join(self.strategies)}; {values}>"


def require_game(game: object) -> Game:
    if not isinstance(game, Game):
        raise EgtsymError(f"{quote(game)} is not a scenario", "Pass what the model's .scenario(NAME) gives.")
    return game


def check_chance(sanction: Sanction, values: Mapping[str, Value], evaluator: Evaluator | None = None) -> None:
    """Refuse a success that is a number outside [0, 1]. A symbolic one is bounded by the assumptions alone."""
    with suppress(InexactError):
        chance = (evaluator or Evaluator())(sanction.success, values)
        if isinstance(chance, int | Fraction) and not 0 <= chance <= 1:
            cause = f"the success of exclusion by {sanction.by} is {chance}, not a probability"
            raise EgtsymError(cause, "Keep it from 0 to 1.")
