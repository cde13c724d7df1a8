"""The bundled files: NAME.toml is a model, and NAME.claims.toml and NAME.figures.toml belong to it."""

import os
from importlib.resources import files
from pathlib import Path

from egtsym.model.errors import EgtsymError, suggestion


def _ending(kind: str) -> str:
    return ".toml" if kind == "model" else f".{kind}.toml"


def bundled(kind: str = "model") -> dict[str, Path]:
    """The bundled files of a kind ("model", "claims" or "figures"), by name."""
    paths = sorted(Path(str(files("egtsym.derivations"))).glob(f"*{_ending(kind)}"))
    named = {path.name.removesuffix(_ending(kind)): path for path in paths}
    return {name: path for name, path in named.items() if "." not in name}


def find(source: str | os.PathLike[str], kind: str = "model") -> Path:
    """The file that a path or a bundled name means. A file of that name comes first."""
    path, known = Path(source), bundled(kind)
    if os.path.isfile(path):
        return path
    if str(source) in known:
        return known[str(source)]
    if path.suffix or len(path.parts) > 1 or os.path.exists(path):
        return path
    raise EgtsymError(
        f"neither a file nor the name of bundled {'models' if kind == 'model' else kind}",
        suggestion(str(source), known),
        place=str(source),
    )
