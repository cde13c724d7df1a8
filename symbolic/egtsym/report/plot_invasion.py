"""The invasion diagram: strategies as nodes with their shares, and an arrow from each resident to its invaders."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path

from egtsym.model.game import Game
from egtsym.report.palette import ink_on, strategy_colours
from egtsym.report.plot_canvas import GREY, wrapped

_MOST_LABELLED_ARROWS = 45
_BEND = 0.13


@dataclass(frozen=True)
class Arrow:
    """`label` is the fixation probability. A `faint` arrow is no likelier than neutral drift."""

    resident: str
    mutant: str
    label: str
    faint: bool


def draw_invasions(axes: Axes, game: Game, shares: Mapping[str, str], arrows: Sequence[Arrow], note: str) -> None:
    count = len(game.strategies)
    radius = min(0.17, 1.9 / count)
    start = cmath.pi if count == 2 else cmath.pi / 2
    centres = {key: cmath.rect(1, start - cmath.tau * place / count) for place, key in enumerate(game.strategies)}
    for strategy, colour in strategy_colours(game).items():
        centre = centres[strategy]
        axes.add_patch(Circle(_xy(centre), radius, color=colour, zorder=3))
        size = min(13.0, 250 * radius / len(strategy), 110 * radius)
        axes.text(*_xy(centre), strategy, color=ink_on(colour), size=size, weight="bold", ha="center", va="center")
        name = wrapped(game.rulebook.role(strategy).name, 18, lines=2) if count <= 12 else ""
        axes.text(
            *_xy(centre * (1.05 + radius)),
            f"{name}\n{shares[strategy]}".strip(),
            size=9 if count <= 12 else 7,
            ha="left" if centre.real > 0.1 else "right" if centre.real < -0.1 else "center",
            va="bottom" if centre.imag > 0.7 else "top" if centre.imag < -0.7 else "center",
        )
    pairs = {(arrow.resident, arrow.mutant) for arrow in arrows}
    is_labelled = len(arrows) <= _MOST_LABELLED_ARROWS
    taken: list[complex] = []
    for arrow in arrows:
        bend = _BEND if (arrow.mutant, arrow.resident) in pairs else 0
        spots = _draw_arrow(axes, centres[arrow.resident], centres[arrow.mutant], bend, radius, arrow.faint)
        if is_labelled:
            taken.append(max(spots, key=lambda spot: min([0.24, *(abs(spot - other) for other in taken)])))
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            axes.text(*_xy(taken[-1]), arrow.label, size=8, ha="center", va="center", bbox=box, zorder=4)
    height = 0.5 if count == 2 else 1.5
    axes.set(xlim=(-1.75, 1.75), ylim=(-height, height), aspect="equal")
    axes.set_axis_off()
    note += "" if is_labelled else " There are too many arrows to label."
    axes.text(0.5, 0, wrapped(note, 84, 4), transform=axes.transAxes, size=8, color=GREY, ha="center", va="top")


def _draw_arrow(axes: Axes, tail: complex, head: complex, bend: float, radius: float, faint: bool) -> list[complex]:
    """Gives the places along the arrow where a label may go, the best first."""
    control = (tail + head) / 2 - 1j * bend * (head - tail) / abs(head - tail)
    tail, head = (end + 1.1 * radius * (control - end) / abs(control - end) for end in (tail, head))
    path = Path([_xy(tail), _xy(control), _xy(head)], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    axes.add_patch(
        FancyArrowPatch(
            path=path,
            arrowstyle="-|>",
            mutation_scale=80 * radius,
            color="#AAAAAA" if faint else "#222222",
            linewidth=radius * (5 if faint else 7),
            zorder=1 if faint else 2,
        )
    )
    return [(1 - t) ** 2 * tail + 2 * t * (1 - t) * control + t**2 * head for t in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2)]


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
