"""The conditions on all parameters under which the result at the reference values holds."""

from collections.abc import Iterator

from egtsym.dynamics.results import Requirement, Validity
from egtsym.report.document import Block, Notice, Paragraph, Table
from egtsym.report.notation import Notation
from egtsym.report.prose import Prose, Span, joined, say, strong, words

_MOST_PAIRS_NAMED = 6


def region_of_validity(region: Validity, notation: Notation) -> Iterator[Block]:
    if region.undecided:
        yield Notice(say("The region of validity is undecided: {}.", region.undecided.rstrip(".")))
        return
    scope = notation.condition(region.scope)
    caveat = (
        ()
        if region.covers_distribution
        else say(
            "The matrix has several closed classes, so the distribution may change with the barriers inside this region."
        )
    )
    if not region.requirements:
        sentence = say("For {}, the limit matrix is the same at all values that the assumptions allow.", scope)
        yield Paragraph(joined([sentence, caveat]))
        return
    open_ones = sum(requirement.implied is not True for requirement in region.requirements)
    sentences = [
        say(
            "For {} and within the model’s assumptions, the limit matrix of the reference values holds {}.",
            scope,
            "exactly where these conditions do"
            if region.exact
            else "wherever these conditions do; they are sufficient, but not all are known to be necessary",
        ),
        words("" if open_ones else "The assumptions imply them all."),
        caveat,
    ]
    yield Paragraph(joined(sentences), leads_in=True)
    head = ["Condition", "Needed for", *([] if region.exact else ["Necessary"]), "Implied by the assumptions"]
    ordered = sorted(region.requirements, key=lambda requirement: requirement.implied is True)
    rows = [_row(requirement, region.exact, notation) for requirement in ordered]
    yield Table("pp" + "p" * (len(head) - 2), [words(title) for title in head], rows)


def _row(requirement: Requirement, exact: bool, notation: Notation) -> list[Prose]:
    spans = notation.condition(requirement.condition)
    condition = tuple(Span("display", span.text) if span.kind == "math" else span for span in spans)
    necessary = [] if exact else [words("yes" if requirement.necessary else "not shown")]
    implied = {True: words("yes"), False: strong("no"), None: words("undecided")}[requirement.implied]
    return [condition, notation.rhos(requirement.pairs, _MOST_PAIRS_NAMED), *necessary, implied]
