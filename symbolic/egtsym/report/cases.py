"""The strong-imitation result, case by case: the matrix, the distribution and its large-population limit."""

from collections.abc import Iterator, Mapping, Sequence

import sympy

from egtsym.algebra.symbolic import Sympy
from egtsym.dynamics.results import Case, StrongLimit
from egtsym.model.game import Game
from egtsym.report.context import chains, grouped
from egtsym.report.document import Block, Bullets, Equations, Heading, Matrix, Notice, Paragraph, Table
from egtsym.report.forms import common_denominator, term_by_term
from egtsym.report.layout import matrix_fits
from egtsym.report.measure import formula_width
from egtsym.report.notation import M, Notation, rounded
from egtsym.report.printer import bracketed, name_latex, side_by_side
from egtsym.report.prose import Prose, display, joined, listed, math, say, strong, words

_MOST_CASES_IN_FULL = 6
_MOST_STRATEGIES_ACROSS = 10
_MOST_CLASSES_NAMED = 12


def shares_at_reference(result: StrongLimit) -> dict[str, Sympy] | None:
    """The distribution at the reference population size, as numbers."""
    shares = result.reference.stationary
    size = {M: sympy.Integer(result.game.parameters["M"])}
    numbers = {key: share.xreplace(size) for key, share in (shares or {}).items()}
    return numbers if numbers and all(share.is_comparable for share in numbers.values()) else None


def is_undecided(result: StrongLimit) -> bool:
    return all(case.fixation is None for case in result.cases)


def all_cases(result: StrongLimit, notation: Notation, label: str = "") -> Iterator[Block]:
    cases = result.cases
    if is_undecided(result):
        yield Notice(
            say(
                "Undecided: {}. The limits that were found are listed entry by entry. "
                "To get whole cases, free fewer parameters, narrow them with an assumption, "
                "or allow more time or more cases.",
                (cases[0].undecided or "no case was derived").rstrip("."),
            )
        )
    elif len(cases) == 1:
        yield from one_case(cases[0], notation, result.game, label, claims=True)
    elif len(cases) <= _MOST_CASES_IN_FULL:
        for number, case in enumerate(cases, 1):
            yield Heading(3, say("Case {}: {}", str(number), notation.condition(case.condition)))
            numbered = label and f"{label}:{number}"
            yield from one_case(case, notation, result.game, numbered, claims=False)
    else:
        yield from _case_table(result, notation)
    if (is_undecided(result) or len(cases) > _MOST_CASES_IN_FULL) and result.reference.fixation is not None:
        yield Heading(3, say("At the reference values, for {}", notation.condition(result.reference.condition)))
        yield from one_case(result.reference, notation, result.game, label, claims=False)
    for pair in result.coexistence:
        where = () if pair.condition == sympy.true else say(" where {}", notation.condition(pair.condition))
        yield Notice(
            say(
                "{} coexist stably{}: each invades the other. Their mixture can last very long, "
                "which a chain of homogeneous states does not show.",
                notation.strategies(pair.strategies),
                where,
            )
        )


def one_case(case: Case, notation: Notation, game: Game | None, label: str, *, claims: bool) -> Iterator[Block]:
    """A matrix that holds only under a condition of its own is no claim about the scenario as a whole."""
    if case.matrix is not None:
        yield from _transitions(case, notation, label and f"eq:matrix:{label}", claims)
    if len(case.closed_classes) > 1:
        yield from _barriers(case, notation)
    if case.stationary is None:
        yield Notice(say("The distribution is undecided here: {}.", (case.undecided or "no result").rstrip(".")))
        return
    yield from _distribution(case.stationary, notation, label and f"eq:stationary:{label}", claims)
    yield from _shares(case, case.stationary, notation, game)


def vector(shares: Sequence[Sympy], notation: Notation, *, narrow: bool = False) -> str:
    """The shares over one denominator, where that is no longer than each over its own."""
    write = notation.narrow if narrow else notation.formula
    numerators, denominator = common_denominator(shares)
    separate = _tuple([write(share) for share in shares])
    if denominator == 1:
        return separate
    common = side_by_side([write(sympy.Pow(denominator, -1, evaluate=False)), _tuple([*map(write, numerators)])])
    return common if formula_width(common) < 1.5 * formula_width(separate) + 20 else separate


def _tuple(entries: Sequence[str]) -> str:
    inside = r",\; ".join(entries)
    return rf"\biggl({inside}\biggr)" if bracketed(inside).startswith("\\") else f"({inside})"


def _transitions(case: Case, notation: Notation, label: str, claims: bool) -> Iterator[Block]:
    names = [name_latex(strategy) for strategy in case.strategies]
    rows = [[notation.formula(term_by_term(entry)) for entry in row] for row in case.matrix.tolist()]
    matrix = Matrix(r"\mathbf{A}", names, rows, label, claims)
    if matrix_fits(matrix, notation.width):
        yield Paragraph(say("The transition matrix, with residents in rows and mutants in columns, is"), True)
        yield matrix
        return
    yield Paragraph(
        say(
            "The transition matrix is too large to print. These are its non-zero entries off the diagonal; "
            "each diagonal entry brings its row to 1."
        ),
        leads_in=True,
    )
    listing = []
    for resident, row in zip(case.strategies, rows, strict=True):
        entries = zip(case.strategies, row, strict=True)
        groups = grouped((mutant, entry) for mutant, entry in entries if mutant != resident and entry != "0")
        cells = [[math(entry), joined(map(notation.strategy, mutants), ", ")] for entry, mutants in groups.items()]
        for place, cell in enumerate(cells or [[(), words("none")]]):
            listing.append([() if place else notation.strategy(resident), *cell])
    yield Table("lcp", [say("Resident $h$"), math("a_{hq}"), say("Mutants $q$")], listing)


def _barriers(case: Case, notation: Notation) -> Iterator[Block]:
    classes = [say(r"$\{${}$\}$", joined(map(notation.strategy, members), ", ")) for members in case.closed_classes]
    yield Paragraph(
        say(
            r"It has {} closed classes{}, so the limit matrix alone does not decide the distribution. "
            r"At a large finite $\kappa$ a class is left with a probability that falls like $e^{-\kappa b}$, "
            r"where the barrier $b$ is the largest $S_m$ on the way out. "
            r"The distribution below is the true limit, which these lowest barriers decide.",
            str(len(classes)),
            say(", {}", listed(classes)) if len(classes) <= _MOST_CLASSES_NAMED else "",
        ),
        leads_in=True,
    )
    sample = joined((math(f"{name_latex(key)} = {notation.narrow(at)}") for key, at in case.sample.items()), ", ")
    rows = []
    for (rate, at_sample), barriers in grouped((b, (b.rate, b.at_sample)) for b in case.barriers).items():
        ways = joined((math(rf"{name_latex(b.resident)} \to {name_latex(b.mutant)}") for b in barriers), ", ")
        formula = say("the largest $S_m$, between the ends") if rate is None else display(notation.narrow(rate))
        rows.append([ways, formula, words("–") if at_sample is None else math(rounded(at_sample, 4))])
    if rows:
        yield Table(
            "ppp", [words("Way out"), say("Barrier $b$"), say("At {}", sample) if sample else words("Value")], rows
        )


def _distribution(shares: Mapping[str, Sympy], notation: Notation, label: str, claims: bool) -> Iterator[Block]:
    as_vector = vector([*shares.values()], notation)
    if len(shares) <= _MOST_STRATEGIES_ACROSS and formula_width(as_vector) < 2.5 * notation.width:
        order = joined(map(notation.strategy, shares), ", ")
        yield Paragraph(say("The stationary distribution over {} is", order), leads_in=True)
        yield Equations([(r"\pi", f"= {as_vector}")], label, claims)
        return
    yield Paragraph(say("The stationary distribution has the shares"), leads_in=True)
    rows = chains((notation.indexed(r"\pi", key), notation.formula(share)) for key, share in shares.items())
    yield Equations(rows, label, claims)


def _shares(case: Case, shares: Mapping[str, Sympy], notation: Notation, game: Game | None) -> Iterator[Block]:
    """The shares as decimals at the reference size, if the case holds there, and as M → ∞."""
    lines: list[tuple[Prose, list[Prose]]] = []
    values = {sympy.Symbol(key): sympy.Rational(value) for key, value in (game.parameters if game else {}).items()}
    if game and case.condition.xreplace(values) == sympy.true:
        numbers = [share.xreplace(values) for share in shares.values()]
        lines.append((math(f"M = {values[M]}"), decimals(numbers)))
    if case.large_population and any(share.has(M) for share in shares.values()):
        lines.append((math(r"M \to \infty"), [math(notation.narrow(s)) for s in case.large_population.values()]))
    elif case.large_population and len(lines) == 1:
        lines = [(say(r"any $M$, also $M \to \infty$"), lines[0][1])]
    if lines:
        yield share_table([*shares], lines, notation)


def share_table(strategies: Sequence[str], lines: Sequence[tuple[Prose, list[Prose]]], notation: Notation) -> Table:
    """Each line has a title and a cell for each strategy. Many strategies go down the page, equal ones together."""
    names = [notation.strategy(key) for key in strategies]
    if len(names) <= _MOST_STRATEGIES_ACROSS:
        return Table("l" + "c" * len(names), [words("Share"), *names], [[title, *cells] for title, cells in lines])
    columns = grouped(zip(names, zip(*(cells for _, cells in lines), strict=True), strict=True))
    rows = [[joined(members, ", "), *cells] for cells, members in columns.items()]
    return Table("p" + "c" * len(lines), [words("Share of each"), *(title for title, _ in lines)], rows)


def decimals(shares: Sequence[Sympy]) -> list[Prose]:
    """Three places, with the largest in bold."""
    texts = [str(share) if share in (0, 1) else f"{float(share):.3f}" for share in shares]
    largest = max(shares)
    stands_out = any(share != largest for share in shares)
    return [strong(t) if s == largest and stands_out else words(t) for t, s in zip(texts, shares, strict=True)]


def _case_table(result: StrongLimit, notation: Notation) -> Iterator[Block]:
    """Many cases, by distribution. Their matrices follow from the limits entry by entry."""
    order = joined(map(notation.strategy, result.strategies), ", ")
    yield Paragraph(
        say(
            "There are {} cases. The limits above give the matrix of each; "
            "here they are grouped by their stationary distribution over {}.",
            str(len(result.cases)),
            order,
        ),
    )
    outcomes = ((case, case.stationary and tuple(case.stationary.values())) for case in result.cases)
    number = 0
    for shares, cases in grouped(outcomes).items():
        if shares:
            yield Equations([(r"\pi", rf"= {vector(shares, notation)} \quad \text{{in}}")], claims=False)
        else:
            yield Paragraph(words("The distribution is undecided in"), leads_in=True)
        items = []
        for case in cases:
            number += 1
            several = len(case.closed_classes) > 1 and "several closed classes, so barriers decide"
            remark = f" ({note})" if (note := case.undecided or several) else ""
            items.append(say("case {}: {}{}", str(number), notation.condition(case.condition), remark))
        yield Bullets(items)
