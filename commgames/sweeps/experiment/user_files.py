"""The user's files behind a plug-in: they go into a point's id, and to a cluster's workers."""

import ast
import contextlib
import hashlib
import importlib.machinery
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from commgames.core.errors import INSTALLED
from commgames.core.loading import is_ours, source_text


def own_file(module: str) -> Path | None:
    """The file of a module that the user can edit."""
    file = getattr(sys.modules.get(module), "__file__", None)
    if file is None and module != "__main__":
        found = _find(module, [*sys.path, os.getcwd()])
        file = str(found[-1]) if found else None
    if is_ours(module) or module == "__main__" or not file or file.startswith(INSTALLED):
        return None
    return Path(file).resolve() if os.path.isfile(file) else None


def with_imports(files: Iterable[Path]) -> dict[str, bytes]:
    """These files by path, with all that they import from beside themselves."""
    found: dict[str, bytes] = {}
    pending = list(files)
    while pending:
        if str(path := pending.pop()) not in found:
            found[str(path)] = path.read_bytes()
            pending += _imported_by(path, found[str(path)]) if path.suffix == ".py" else []
    return found


def _imported_by(path: Path, source: bytes) -> Iterator[Path]:
    try:
        nodes = ast.walk(ast.parse(source_text(source)))
    except (SyntaxError, ValueError):
        return
    top = next(folder for folder in path.parents if not (folder / "__init__.py").exists())
    for node in nodes:
        if isinstance(node, ast.Import):
            names, roots = [alias.name for alias in node.names], [path.parent, top]
        elif isinstance(node, ast.ImportFrom):
            names = [".".join(filter(None, [node.module, alias.name])) for alias in node.names]
            roots = [path.parents[node.level - 1]] if node.level else [path.parent, top]
        else:
            continue
        for name in names:
            if not is_ours(name):
                yield from _find(name, list(map(str, roots)))


def _find(module: str, roots: list[str]) -> list[Path]:
    """The files of a module and of its packages, as far as they exist. Nothing is imported."""
    files = []
    for part in module.split("."):
        spec = importlib.machinery.PathFinder.find_spec(part, roots)
        if spec is None:
            break
        files += [Path(spec.origin).resolve()] if spec.origin else []
        roots = list(
            getattr(spec.submodule_search_locations, "_path", spec.submodule_search_locations) or []
        )
    return files


def digest(texts: Iterable[bytes]) -> str:
    """The same wherever the files lie, and whichever line ends a checkout gave them."""
    parts = (data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n") for data in texts)
    hashes = sorted(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:16] if hashes else ""


def edited(files: Mapping[str, bytes]) -> str | None:
    """A file that no longer holds these bytes. One that is gone cannot pass for the old one."""
    for file, data in files.items():
        with contextlib.suppress(OSError):
            if Path(file).read_bytes() != data:
                return file
    return None
