"""A checksum of a function, by which a checkpoint knows it."""

import contextlib
import functools
import hashlib
import pickle
import types
from collections.abc import Iterator, Mapping

import numpy as np


class _Reader:
    """Follows code and the values that it names. Comments and the names of files do not count."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}
        self._modules: set[str] = set()  # the user's, whose global values are followed

    def add_module_of(self, function: object) -> None:
        while isinstance(function, functools.partial):
            function = function.func
        self._modules.add(getattr(function, "__module__", ""))

    def parts(self, value: object) -> Iterator[bytes]:
        if value is None or isinstance(value, str | bytes | int | float | complex | np.number):
            yield repr(value.item() if isinstance(value, np.number) else value).encode()
        elif isinstance(value, np.ndarray) and value.dtype != object:
            yield repr((value.shape, value.dtype.str)).encode() + value.tobytes()
        elif isinstance(value, set | frozenset):
            yield from sorted(b"".join(self.parts(item)) for item in value)
        elif isinstance(value, list | tuple) and not value:
            yield b"()"
        elif id(value) not in self._seen:
            self._seen[id(value)] = value
            for member in self._members(value):
                yield from self.parts(member)

    def _members(self, value: object) -> list[object]:
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, types.ModuleType):
            return [value.__name__]
        if isinstance(value, list | tuple):
            return [len(value), *value]
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, types.FunctionType):
            return self._of_function(value)
        if hasattr(value, "__wrapped__"):  # as by functools.cache
            return [value.__wrapped__]
        kind = value if isinstance(value, type) else type(value)
        if kind.__module__ in self._modules and hasattr(value, "__dict__"):
            return [kind.__bases__ if kind is value else kind,
                    *(item for item in vars(value).items()
                      if item[0] in ("__init__", "__call__") or not item[0].startswith("__"))]
        try:
            return [pickle.dumps(value, protocol=4)]
        except Exception:  # such as an open file, which is no parameter
            return [kind.__qualname__]

    def _of_function(self, function: types.FunctionType) -> list[object]:
        def names(code: types.CodeType) -> list[str]:
            inner = [one for one in code.co_consts if isinstance(one, types.CodeType)]
            return [*code.co_names, *(name for one in inner for name in names(one))]

        cells = []
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # it has no value yet
                cells.append(cell.cell_contents)
        if function.__module__ not in self._modules and not cells:
            return [function.__module__, function.__qualname__]
        known = function.__globals__ if function.__module__ in self._modules else {}
        return [function.__code__, function.__defaults__, function.__kwdefaults__, cells,
                [known[name] for name in names(function.__code__) if name in known]]


def version_of(*functions: object) -> str:
    reader = _Reader()
    for function in functions:
        reader.add_module_of(function)
    return hashlib.sha256(b"\0".join(reader.parts(functions))).hexdigest()[:12]
