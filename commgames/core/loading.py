"""Importing the user's code, named as `file.py:Class` or `module:Class`."""

import functools
import hashlib
import importlib
import inspect
import os
import re
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from commgames.core.errors import INSTALLED, InputError, explain, unknown
from commgames.core.mistakes import Mistake

_PREFIX = "_commgames_file_"
WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")
SHIPPED = "COMMGAMES_SHIPPED_FILES"  # in the environment: the folder of the files that were sent


def is_reference(name: str) -> bool:
    return ":" in name or name.endswith(".py")


def is_matrix_file(name: object) -> bool:
    if not isinstance(name, str):
        return isinstance(name, os.PathLike)
    is_command = ":" in os.path.splitdrive(name)[1] and not os.path.isfile(name)
    unpacked = re.sub(r"\.(gz|bz2|xz|zip|zst)$", "", name.lower())
    return unpacked.endswith((".csv", ".tsv", ".txt", *WORKBOOKS)) and not is_command


def _split(reference: str) -> tuple[Path | str, str]:
    where, _, name = reference.rpartition(":")
    if not where or not name or name.endswith(".py"):
        raise InputError(f"{reference} names no class: write file.py:Class or module:Class")
    if not (where.endswith(".py") or os.sep in where):
        return where, name
    if not (path := _here(Path(where).expanduser())).is_file():
        raise InputError(f"cannot load {reference}: there is no file {where}")
    return path.resolve(), name


def shipped_path(path: Path, root: str) -> Path:
    """Where another machine's file stands on a cluster's worker."""
    return Path(root, *path.parts[1:])


def _here(path: Path) -> Path:
    root = os.environ.get(SHIPPED)
    return (
        copy
        if root and path.is_absolute() and (copy := shipped_path(path, root)).exists()
        else path
    )


def relative_to(folder: Path, name: str | type) -> str | type:
    """The name, with a file in it taken from this folder."""
    if not (
        isinstance(name, str) and (name.rpartition(":")[0].endswith(".py") or is_matrix_file(name))
    ):
        return name
    return str(folder / Path(name.replace("\\", "/")).expanduser())


def absolute(reference: str) -> str:
    """The same reference, valid from any working directory."""
    return "{}:{}".format(*_split(reference))


def load_class(reference: str) -> type:
    place, name = _split(reference)
    where = place.name if isinstance(place, Path) else place
    try:
        module = import_file(place) if isinstance(place, Path) else _import_module(place)
    except Mistake:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {where}: {explain(error)}") from error
    try:
        found = functools.reduce(getattr, name.split("."), module)
    except AttributeError:
        classes = (key for key, value in vars(module).items() if inspect.isclass(value))
        raise unknown(f"class in {where}:", name, classes) from None
    if not inspect.isclass(found):
        raise InputError(f"{reference} is not a class")
    return found


def import_file(path: Path) -> ModuleType:
    """Import a file once. As for a script, the modules beside it can be imported."""
    path = _here(path).resolve()
    source = path.read_bytes()
    # With the content in its name, a file that is edited is imported afresh.
    name = _PREFIX + hashlib.sha256(os.fsencode(path) + source).hexdigest()[:16]
    if name not in sys.modules:
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source_text(source), str(path), "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def source_text(source: bytes) -> bytes | str:
    """PowerShell saves text in UTF-16, the one marked encoding that Python does not compile."""
    return source.decode("utf-16") if source[:2] in (b"\xff\xfe", b"\xfe\xff") else source


def _import_module(name: str) -> ModuleType:
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    return importlib.import_module(name)


def imported_files() -> dict[str, str]:
    """The files of the user's modules, for another process that cannot import one by its name."""
    files = {
        name: vars(m).get("__file__")
        for name, m in list(sys.modules.items())
        if type(m) is ModuleType
    }
    return {
        name: file
        for name, file in files.items()
        if isinstance(file, str) and (name.startswith(_PREFIX) or not file.startswith(INSTALLED))
    }


def file_of(cls: type) -> Path | None:
    """The file that defines it. A class in a notebook has none."""
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    return Path(file) if file else None


def beside(file: Path | None, name: Any) -> Any:
    """A reference that code in `file` makes: to a file in the same folder, if there is one."""
    near = relative_to(file.parent, name) if file else name
    return near if isinstance(near, str) and Path(near.rpartition(":")[0]).is_file() else name


def calling_file() -> Path | None:
    """The file of the innermost code that is not this project's, or a decorator's."""
    for frame, _ in traceback.walk_stack(sys._getframe(1)):
        module = frame.f_globals.get("__name__", "")
        if not is_ours(module) and module != "contextlib":
            return Path(file) if (file := frame.f_globals.get("__file__")) else None
    return None


def is_ours(module: str) -> bool:
    return module.partition(".")[0] in ("commgames", "reductions")
