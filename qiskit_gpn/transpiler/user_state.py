"""Let a user's passes run on several versions of a circuit, each time as if it were the first.

Passes hand each other lists and the like: through the property set, their own attributes, a
closure or a global. Copies would miss some of these ways, so the contents are put back in place.
"""

import site
import sys
import sysconfig
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import IOBase
from itertools import chain, count
from operator import is_
from queue import Queue
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.passmanager import PropertySet

_NOT_THE_USERS = ("builtins", "functools", "qiskit", "qiskit_gpn")
_INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def users_passes(steps: Iterable[Any]) -> list[Any]:
    """The passes among these steps, at any depth, that are neither Qiskit's nor ours."""
    nested = (users_passes(step.tasks) if hasattr(step, "tasks") else [step] for step in steps)
    return [step for step in chain(*nested) if _package(type(step)) not in _NOT_THE_USERS]


class UserState:
    """What these passes and values hold at this moment.

    Only the passes' packages and the user's own files are looked into, so no library's cache or
    connection is touched. The state `is_whole` unless it includes an iterator, which cannot be
    wound back.
    """

    def __init__(self, passes: list[Any], values: Iterable[Any]) -> None:
        self.passes, self.is_whole = passes, True
        self._packages = {_package(type(step)) for step in passes}
        self._undo: list[Callable[[], None]] = []
        seen, left = {}, [*passes, *values] if passes else []
        while left:
            if id(item := left.pop()) not in seen and not isinstance(item, PropertySet):
                seen[id(item)] = item
                left += self._saved(item)

    def restore(self) -> None:
        for undo in self._undo:
            undo()

    def _saved(self, item: Any) -> Iterable[Any]:
        """Note how to restore the item, and return what it holds."""
        if isinstance(item, dict | list | set | deque):
            self._undo.append(partial(_refill, item, contents := _contents(item)))
            return contents
        if isinstance(item, QuantumCircuit):
            self._undo.append(partial(_refill_circuit, item, list(item.data)))
        elif isinstance(item, np.ndarray) and item.flags.writeable:
            self._undo.append(partial(np.copyto, item, item.copy()))
        elif isinstance(item, Iterator) and not isinstance(item, IOBase | count):
            self.is_whole = False
        elif isinstance(item, tuple | MethodType | partial | staticmethod | classmethod):
            return _bound_in(item)
        elif isinstance(item, CellType):
            return self._attributes(item, ["cell_contents"])
        return self._saved_object(item)

    def _saved_object(self, item: Any) -> Iterable[Any]:
        if isinstance(item, FunctionType) and self._is_users(item):
            used = self._globals(item.__globals__, set(_names_in(item.__code__)))
            return [*used, *(item.__closure__ or ()), item.__defaults__]
        if isinstance(item, type) and self._is_users(item):
            return [*self._attributes(item, list(vars(item))), *item.__bases__]
        if isinstance(item, SimpleNamespace | Queue) or self._is_users(type(item)):
            slots = self._attributes(item, getattr(item, "__slots__", ()))
            return [getattr(item, "__dict__", None), type(item), *slots]
        return ()

    def _globals(self, space: dict[str, Any], names: set[str]) -> list[Any]:
        """The values of these names in a module, and in the user's modules that it has imported."""
        used = {name: space[name] for name in names & space.keys()}
        self._undo.append(partial(space.update, used))
        modules = [v for v in used.values() if isinstance(v, ModuleType) and self._is_users(v)]
        inner = (self._globals(vars(module), names - used.keys()) for module in modules)
        return list(chain(used.values(), *inner))

    def _is_users(self, definition: Any) -> bool:
        package = _package(definition)
        file = getattr(sys.modules.get(package), "__file__", None)
        is_library = file is None or file.startswith(_INSTALLED) or package in _NOT_THE_USERS
        return package in self._packages or not is_library

    def _attributes(self, owner: Any, names: Iterable[str]) -> list[Any]:
        values = {name: value for name in names if (value := _get(owner, name)) is not _get}
        self._undo.append(partial(_reset, owner, values))
        return list(values.values())


def _package(definition: Any) -> str:
    name = definition.__name__ if isinstance(definition, ModuleType) else definition.__module__
    return (name or "").partition(".")[0]


def _names_in(code: CodeType) -> Iterator[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return chain(code.co_names, *map(_names_in, inner))


def _bound_in(item: Any) -> Iterable[Any]:
    if isinstance(item, partial):
        return item.func, item.args, item.keywords
    return item if isinstance(item, tuple) else (getattr(item, "__self__", None), item.__func__)


def _contents(container: Any) -> list[Any]:
    return [*container, *container.values()] if isinstance(container, dict) else [*container]


def _refill(container: Any, contents: list[Any]) -> None:
    now = _contents(container)
    if len(now) == len(contents) and all(map(is_, now, contents)):
        return
    container.clear()
    if isinstance(container, dict):
        for key, value in zip(contents, contents[len(contents) // 2 :], strict=False):
            container[key] = value
    else:
        (container.update if isinstance(container, set) else container.extend)(contents)


def _refill_circuit(circuit: QuantumCircuit, steps: list[Any]) -> None:
    if list(circuit.data) != steps:
        circuit.data = steps


def _get(owner: Any, name: str) -> Any:
    """This function itself stands for no value, as of an empty cell."""
    try:
        return vars(owner)[name] if isinstance(owner, type) else getattr(owner, name)
    except (AttributeError, KeyError, ValueError):
        return _get


def _reset(owner: Any, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if _get(owner, name) is not value:
            setattr(owner, name, value)
