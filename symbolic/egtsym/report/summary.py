"""The first page: every scenario's outcome at a glance."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from egtsym.algebra.symbolic import Sympy
from egtsym.dynamics.results import StrongLimit
from egtsym.model.game import Game
from egtsym.report.cases import decimals, is_undecided, vector
from egtsym.report.context import scenario_link
from egtsym.report.document import Block, Heading, Paragraph, Table
from egtsym.report.measure import formula_width
from egtsym.report.notation import Notation
from egtsym.report.prose import Prose, counted, display, joined, math, say, words

_MOST_COLUMNS = 8
_LEADERS_NAMED = 5


@dataclass(frozen=True)
class Outcome:
    """`shares` are numbers at the reference values: the strong limit, or where there is none, at the model's κ."""

    game: Game
    strong: StrongLimit | None
    shares: Mapping[str, Sympy] | None


def summary(outcomes: Sequence[Outcome], notation: Notation) -> Iterator[Block]:
    yield Heading(1, words("Summary"), "sec:summary")
    strong = outcomes[0].strong is not None
    if not strong and not any(outcome.shares for outcome in outcomes):
        yield Paragraph(say("Linear fitness has no strong limit. This report gives weak selection instead."))
        return
    sizes = {outcome.game.parameters["M"] for outcome in outcomes}
    yield Paragraph(
        say(
            "The share of time that each strategy holds the population, for rare mutations and {}, "
            "at the reference values{}. The largest share is in bold.",
            "strong imitation" if strong else say(r"the model’s own $\kappa$"),
            say(" with {}", math(f"M = {min(sizes)}")) if len(sizes) == 1 else "",
        ),
        leads_in=True,
    )
    yield _numbers(outcomes, notation)
    if len(outcomes) > 1 and strong:
        yield Paragraph(words("The same distributions, exactly:"), leads_in=True)
        head = [words("Scenario"), words("Strategies"), words("Stationary distribution"), words("For")]
        yield Table("lppp", head, [_exact(outcome.strong, notation) for outcome in outcomes if outcome.strong])


def _numbers(outcomes: Sequence[Outcome], notation: Notation) -> Table:
    present = {key for outcome in outcomes for key in outcome.game.strategies}
    strategies = list(dict.fromkeys(key for o in outcomes for key in o.game.all_strategies if key in present))
    across = len(strategies) <= _MOST_COLUMNS
    titled = any(outcome.game.title for outcome in outcomes) and (notation.width > 300 or not across)
    rows = []
    for outcome in outcomes:
        shares = outcome.shares or {}
        cells = dict(zip(shares, decimals([*shares.values()]), strict=True)) if shares else {}
        row = [scenario_link(outcome.game), *[words(outcome.game.title)] * titled]
        if across:
            row += [cells.get(key, words("?" if key in outcome.game.strategies else "")) for key in strategies]
        else:
            leaders = sorted((key for key in shares if shares[key]), key=lambda key: -shares[key])[:_LEADERS_NAMED]
            row.append(joined((say("{} {}", notation.strategy(k), cells[k]) for k in leaders), ", ") or words("?"))
        rows.append(row)
    head = [words("Scenario"), *[words("Title")] * titled]
    head += map(notation.strategy, strategies) if across else [words("Largest shares")]
    return Table("l" + "p" * titled + ("c" * len(strategies) if across else "p"), head, rows)


def _exact(result: StrongLimit, notation: Notation) -> list[Prose]:
    case = result.reference if is_undecided(result) or len(result.cases) > 1 else result.cases[0]
    shares = words("undecided")
    if case.stationary:
        latex = vector([*case.stationary.values()], notation, narrow=True)
        shares = display(latex) if formula_width(latex) < 1.3 * notation.width else words("see the scenario")
    others = len(result.cases) - 1
    scope = [notation.condition(case.condition), f"({counted(others + 1, 'case')} in all)" if others else ""]
    few = len(result.strategies) <= _MOST_COLUMNS
    strategies = joined(map(notation.strategy, result.strategies), ", ") if few else words(str(len(result.strategies)))
    return [scenario_link(result.game), strategies, shares, joined(scope)]
