"""Files that another file names. They must lie in its folder, with every link followed."""

import os
from pathlib import Path

from egtsym.model import catalogue
from egtsym.model.errors import EgtsymError, quote
from egtsym.model.model import Model
from egtsym.model.reader import load


def beside(owner: Path, *spellings: str) -> Path:
    """The first of `spellings` that is a file in the folder of `owner`, or below it."""
    folder = os.path.realpath(owner.parent)
    for spelled in spellings:
        path = owner.parent / spelled
        # The folder is tested first, so that no message tells whether a file outside it exists.
        if "\0" in spelled or not Path(os.path.realpath(path)).is_relative_to(folder):
            raise EgtsymError(f"{quote(spellings[-1])} is outside the folder of {owner.name}", "Copy it in there.")
        if os.path.isfile(path):
            return path
    raise EgtsymError(f"there is no file {quote(spellings[-1])} beside {owner.name}", "Check its name.")


def model_named_in(owner: Path, name: str) -> Model:
    if name in catalogue.bundled() and not os.path.isfile(owner.parent / name):
        # `load` would prefer a file of this name in the working folder, which may be another than the owner's.
        return load(catalogue.bundled()[name] if os.path.isfile(name) else name)
    return load(beside(owner, name))
