"""How results show themselves in a notebook.

Typesetting belongs to a later part of the package, which these classes may not import, so the package's
`__init__` hands the typesetter in.
"""

from collections.abc import Callable

typesetters: list[Callable[[object], str]] = []


class Displayable:
    def _repr_markdown_(self) -> str | None:
        return typesetters[-1](self) if typesetters else None
