"""Operations that have yet to run, and handing them to the compiled engine."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from hilalmap.arrays import Array

try:
    engine: Any = import_module("hilalmap.fusion._engine")
except ImportError:  # installed without a C compiler
    engine = None

_TYPES = frozenset("?bBfd")
_SERIALS = count()


class Loop(NamedTuple):
    """One of a ufunc's inner loops, or a look-up in a table."""

    function: np.ufunc | Array
    number: int
    inputs: tuple[np.dtype, ...]
    result: np.dtype
    in_place: bool
    """Whether its result may overwrite an input."""


def has_engine() -> bool:
    """Whether the engine was compiled when hilalmap was installed."""
    return engine is not None


@cache
def loop_of(ufunc: np.ufunc, *dtypes: np.dtype) -> Loop | None:
    """The loop from exactly these inputs to this result, if there is one that the engine can run."""
    codes = "".join(dtype.char for dtype in dtypes)
    signature = f"{codes[:-1]}->{codes[-1]}"
    if ufunc.signature or signature not in ufunc.types or not _TYPES.issuperset(codes):
        return None
    return Loop(ufunc, ufunc.types.index(signature), dtypes[:-1], dtypes[-1], len(set(codes)) == 1)


def table_loop(values: Array) -> Loop:
    """The loop that gives `values[byte]` in single precision."""
    table = np.zeros(256, np.float32)
    table[: len(values)] = values
    return Loop(table, 0, (np.dtype(np.int8),), table.dtype, in_place=False)


class Step:
    """A loop over arrays and earlier steps. Once it has been computed it has an `array`."""

    __slots__ = ("array", "loop", "operands", "serial")

    def __init__(self, loop: Loop, operands: "list[Step | Array]") -> None:
        self.loop, self.operands, self.serial = loop, operands, next(_SERIALS)
        self.array: Array | None = None


def run(results: Mapping[Step, Array]) -> None:
    """Compute steps into their arrays. The steps between pass through registers and are not kept."""
    for shape in {array.shape for array in results.values()}:
        _sweep({step: array for step, array in results.items() if array.shape == shape}, shape)


def _sweep(results: Mapping[Step, Array], shape: tuple[int, ...]) -> None:
    places: dict[Step, Array | int] = dict(results)
    program, registers = [], count()
    free: list[int] = []

    def place(operand: Step | Array) -> Array | int:
        if not isinstance(operand, Step):
            return operand
        if operand.array is not None:
            return operand.array
        if operand not in places:
            places[operand] = free.pop() if free else next(registers)
        return places[operand]

    # Going backwards, a register is taken at its value's last use, and freed where the value is made.
    for step in sorted(_needed(results), key=attrgetter("serial"), reverse=True):
        result, loop = places[step], step.loop
        if isinstance(result, int) and loop.in_place:
            free.append(result)
        program.append((loop.function, loop.number, (*map(place, step.operands), result)))
        if isinstance(result, int) and not loop.in_place:
            free.append(result)
    engine.run(tuple(reversed(program)), (1, *shape)[-3:], next(registers))
    for step, array in results.items():
        step.array, step.operands = array, []


def _needed(results: Mapping[Step, Array]) -> set[Step]:
    needed, waiting = set(results), list(results)
    while waiting:
        for operand in waiting.pop().operands:
            if isinstance(operand, Step) and operand.array is None and operand not in needed:
                needed.add(operand)
                waiting.append(operand)
    return needed
