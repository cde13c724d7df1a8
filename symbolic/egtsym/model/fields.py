"""Checks on the shape of declared values, shared by every kind of file."""

from collections.abc import Collection, Mapping
from typing import Any

from egtsym.model import spelling
from egtsym.model.errors import EgtsymError, located, quote, unknown


def table(value: object, keys: Collection[str] | None = None) -> Mapping[str, Any]:
    """`value` as a table, with no key outside `keys` if they are given."""
    if not isinstance(value, Mapping):
        raise EgtsymError(f"{quote(value)} is not a table", "Write it as { key = value } or under a [heading].")
    for key in value:
        if keys is not None and key not in keys:
            with located(str(key)):
                raise unknown("key", key, keys)
    return value


def items(value: object) -> list[Any]:
    """`value` as a list. One string is a list of one."""
    if isinstance(value, str):
        return [value]
    if hasattr(value, "tolist"):  # a numpy array or a sympy matrix
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise EgtsymError(
            f"{quote(value)} is not a list", "Write it as [a, b]. In a file, each rule starts with [[rules]]."
        )
    return list(value)


def text(value: object) -> str:
    if not isinstance(value, str):
        raise EgtsymError(f"{quote(value)} is not text", "Put it in quotes.")
    return spelling.restore_backslashes(value)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise EgtsymError(f"{quote(value)} is neither true nor false", "Write true or false, with no quotes.")
    return value


def choice(value: object, kind: str, known: Collection[str]) -> str:
    spelled = spelling.plain(text(value)).strip()
    if spelled not in known:
        error = unknown(kind, value, known)
        if "," in spelled:
            error.remedy = 'Give each its own quotes, in a list: ["a", "b"].'
        raise error
    return spelled


def choices(value: object, kind: str, known: Collection[str]) -> tuple[str, ...]:
    """A list of distinct names from `known`."""
    chosen: dict[str, None] = {}
    for item in items(value):
        spelled = choice(item, kind, known)
        if spelled in chosen:
            raise EgtsymError(f"the {kind} {spelled} is listed twice", "Remove one.")
        chosen[spelled] = None
    return tuple(chosen)
