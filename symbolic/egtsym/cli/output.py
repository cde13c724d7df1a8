"""Results go to standard output; progress goes to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

from egtsym.model.spelling import printable


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2))


def print_heading(name: str, title: str) -> None:
    heading = printable(f"Scenario {name}: {title}" if title else f"Scenario {name}")
    print(f"{heading}\n{'=' * min(len(heading), 100)}")


def print_table(rows: Iterable[Sequence[str]], indent: int = 2) -> None:
    """Aligned columns. A formula is never wrapped or cut, so it can be copied."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print((" " * indent + "  ".join(map(str.ljust, row, widths))).rstrip())


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with (done, total): a bar on a terminal, and else a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    shown = monotonic()

    def report(done: int, total: int) -> None:
        nonlocal shown
        if monotonic() - shown > 2:
            shown = monotonic()
            print(f"{label}: {done}/{total}", file=sys.stderr)

    yield report
