"""The state of a plug-in that has no `dump`."""

import contextlib
import inspect
import io
import math
import pickle
from typing import Any


def _neighbours(cls: type) -> dict[str, Any]:
    """The class, and the classes and functions that its methods can see, by name."""
    methods = [m for base in cls.__mro__ for m in vars(base).values() if inspect.isfunction(m)]
    seen = [value for method in methods for value in method.__globals__.values()]
    code = (
        each for each in (*seen, *cls.__mro__) if inspect.isclass(each) or inspect.isfunction(each)
    )
    return {each.__qualname__: each for each in code if each.__module__ == cls.__module__}


class _Full(Exception):
    pass


class _Buffer(io.BytesIO):
    """Takes one byte more than the most, which is enough to show that a state is too large."""

    def __init__(self, most_bytes: float) -> None:
        super().__init__()
        self._most = most_bytes

    def write(self, data: Any) -> int:
        view = pickle.PickleBuffer(data).raw()
        if len(view) > (room := self._most - self.tell()):
            super().write(view[: int(room) + 1])
            raise _Full
        return super().write(view)


def dump_object(sketch: Any, most_bytes: float = math.inf) -> bytes:
    """It is cut off just past `most_bytes`."""

    def pickled(pickler: type[pickle.Pickler]) -> bytes:
        data = _Buffer(most_bytes)
        with contextlib.suppress(_Full):
            pickler(data, protocol=5).dump(sketch)
        return data.getvalue()

    try:
        return pickled(pickle.Pickler)
    except (pickle.PicklingError, AttributeError):
        # A class from a notebook or a function cannot be imported, so it goes by name alone. Its
        # code is not state, and must not be counted.
        names = {id(each): name for name, each in _neighbours(type(sketch)).items()}

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: Any) -> str | None:
            return names.get(id(value))

    return pickled(Pickler)


def load_object(cls: type, data: bytes) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return _neighbours(cls)[name]

    return Unpickler(io.BytesIO(data)).load()
