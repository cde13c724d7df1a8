"""The table of fixation limits, each with the payoff difference and the sum that decides it."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import sympy

from egtsym.algebra.symbolic import Sympy, to_sympy
from egtsym.dynamics.results import Branch, Entry, Pair, Reason
from egtsym.report.averages import pair_names
from egtsym.report.context import Context, grouped, references
from egtsym.report.document import Block, Paragraph, Table
from egtsym.report.forms import by_amount
from egtsym.report.notation import M, N, Notation
from egtsym.report.printer import name_latex
from egtsym.report.prose import Prose, display, joined, listed, math, say, words

_MOST_NAMES_IN_CELL = 16


def limits_with_reasons(context: Context, entries: Mapping[Pair, Entry]) -> Iterator[Block]:
    notation = context.notation
    results = {pair: (_difference(entry, notation), entry.branches) for pair, entry in entries.items()}
    pairs = [(h, q) for h, q in combinations(context.game.strategies, 2) if (h, q) in entries and (q, h) in entries]
    new, known = context.sort_out(((h, q), frozenset({(h, results[h, q]), (q, results[q, h])})) for h, q in pairs)
    shown = {*new, *(pair[::-1] for pair in new)}
    earlier = references(known, lambda pairs: pair_names(pairs, notation))
    if not new:
        yield from [Paragraph(say("For the fixation limits, take {}.", earlier))] * bool(known)
        return
    if known:
        yield Paragraph(say("For the fixation limits, take {}. The others are new.", earlier), leads_in=True)
    rows = []
    for (difference, branches), members in grouped(item for item in results.items() if item[0] in shown).items():
        # A row cannot break across pages, so a long list of names is spread over several.
        for start in range(0, len(members), _MOST_NAMES_IN_CELL):
            lead = [notation.rhos(members[start : start + _MOST_NAMES_IN_CELL]), display(difference)]
            for branch in branches:
                rows.append([*lead, _explained(branch, len(branches) > 1, notation), _value(branch, notation)])
                lead = [(), ()]
    difference = rf"{name_latex(notation.difference)}({name_latex(notation.mutants)}) = \Pi_{{hq}} - \Pi_{{qh}}"
    yield Table("pppc", [math(r"\rho_{hq}"), math(difference), words("Deciding sum"), words("Limit")], rows)


def limits_by_entry(entries: Mapping[Pair, Entry], notation: Notation) -> Iterator[Block]:
    """The limits alone, for a result whose cases are not listed."""
    rows = []
    values = ((pair, tuple((b.condition, _value(b, notation)) for b in e.branches)) for pair, e in entries.items())
    for branches, members in grouped(values).items():
        for start in range(0, len(members), _MOST_NAMES_IN_CELL):
            names = notation.rhos(members[start : start + _MOST_NAMES_IN_CELL])
            rows += [
                [() if k else names, value, notation.condition(where)] for k, (where, value) in enumerate(branches)
            ]
    if rows:
        yield Table("pcp", [math(r"\rho_{hq}"), words("Limit"), words("Where")], rows)


def _difference(entry: Entry, notation: Notation) -> str:
    mutants = sympy.Symbol(notation.mutants)
    fixed = entry.game.fixed_values
    size = to_sympy(fixed["M"]) if "M" in fixed else M
    counts = {sympy.Symbol(entry.resident): size - mutants, sympy.Symbol(entry.mutant): mutants}
    difference = notation.abbreviated(entry.difference).xreplace(counts)
    return notation.narrow(by_amount(difference, frozenset({M, N, mutants})))


def _value(branch: Branch, notation: Notation) -> Prose:
    return words("?") if branch.value is None else display(notation.narrow(branch.value))


def _explained(branch: Branch, conditional: bool, notation: Notation) -> Prose:
    reasons = joined((_reason(reason, notation) for reason in branch.reasons), "; or ")
    explanation = say("undecided: {}", branch.undecided) if branch.undecided else reasons
    return say("if {}: {}", notation.condition(branch.condition), explanation) if conditional else explanation


def _reason(reason: Reason, notation: Notation) -> Prose:
    def running_sum(step: Sympy) -> str:
        return "S_m" if step is None else f"S_{{{notation.narrow(step)}}}"

    def compared(relation: str) -> Prose:
        value = "" if reason.sum is None else f" = {notation.narrow(reason.sum)}"
        return display(f"{running_sum(reason.step)}{value} {relation} 0")

    if reason.kind == "neutral":
        return say("every $S_m = 0$")
    if reason.kind == "positive":
        return compared(">")
    if reason.kind == "interior":
        return say("$S_m > 0$ for some $1 < m < M - 1$") if reason.step is None else compared(">")
    ties = listed(math(f"{running_sum(step)} = 0") for step in reason.ties)
    if reason.step is None:
        return say("{}, any other $S_m < 0$", ties) if ties else say("every $S_m < 0$")
    return joined([ties, say("{}, as are all the rest", compared("<"))], "; ")
