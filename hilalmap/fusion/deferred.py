"""Arrays that note what is done to them, and do it all at once when their values are needed."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike

from hilalmap.arrays import Array
from hilalmap.fusion import program
from hilalmap.fusion.program import Loop, Step, loop_of

A = TypeVar("A", bound=Array)

# With fewer cells or shorter rows than these, noting an operation costs more than it saves.
LEAST_CELLS = 16_384
LEAST_COLUMNS = 96

_ACTIVE: ContextVar[bool] = ContextVar("fusing", default=False)


@contextmanager
def fusing(wanted: bool = True) -> Iterator[None]:
    """Only inside this block, and only in this thread, does `defer` defer anything."""
    token = _ACTIVE.set(wanted and program.has_engine())
    try:
        yield
    finally:
        _ACTIVE.reset(token)


def is_fusing() -> bool:
    return _ACTIVE.get()


def defer(values: A, *beside: Array) -> A:
    """The values as a `Deferred` if that pays, broadcast with those `beside` which they are to be used.

    They must not be changed while anything that is made from them has yet to be computed.
    """
    if not _ACTIVE.get():
        return values
    shape = values.shape
    for other in beside:
        shape = _broadcast(shape, other.shape)
    if isinstance(values, Deferred) and values.shape == shape:
        return values
    if 2 <= len(shape) <= 3 and shape[-1] >= LEAST_COLUMNS and math.prod(shape) >= LEAST_CELLS:
        return cast(A, Deferred(np.asarray(values), shape, values.dtype))
    return values


def compute(*values: Array) -> list[Array]:
    """Plain arrays. Ask together for all that share work: what is not asked for is not kept."""
    waiting: dict[Step, Array] = {}
    for value in values:
        if isinstance(value, Deferred) and isinstance(step := value.source, Step) and step.array is None:
            waiting[step] = np.empty(value.shape, value.dtype)
    program.run(waiting)
    return [value.computed if isinstance(value, Deferred) else value for value in values]


class Deferred(NDArrayOperatorsMixin):
    """Stands for an array of two or three axes in arithmetic, ufuncs, `np.where` and `np.clip`.

    Any other NumPy function computes it first. It cannot be indexed: `compute` it for that.
    """

    __slots__ = ("dtype", "shape", "source")

    def __init__(self, source: Step | Array, shape: tuple[int, ...], dtype: np.dtype) -> None:
        self.source, self.shape, self.dtype = source, shape, dtype

    @property
    def computed(self) -> Array:
        array = self.source.array if isinstance(self.source, Step) else self.source
        assert array is not None
        return array if array.shape == self.shape else np.broadcast_to(array, self.shape)

    def astype(self, dtype: DTypeLike) -> Any:
        if self.dtype == dtype:
            return Deferred(self.source, self.shape, self.dtype)
        if loop := loop_of(program.engine.cast, self.dtype, np.dtype(dtype)):
            return self.then(loop, [self])
        return defer(np.asarray(self).astype(dtype))

    def then(self, loop: Loop, inputs: Sequence[Any]) -> "Deferred":
        """The result of a loop over inputs that fit this shape."""
        operands = []
        for value, dtype in zip(inputs, loop.inputs, strict=True):
            if type(value) is Deferred and value.shape != self.shape:
                value = np.asarray(value)  # once, and not for every row that it is broadcast to
            elif type(value) is Deferred and value.dtype is not dtype:
                value = value.astype(dtype)
            operands.append(value.source if type(value) is Deferred else np.asarray(value, dtype))
        return Deferred(Step(loop, operands), self.shape, loop.result)

    def _kinds(self, inputs: Sequence[Any]) -> list[Any] | None:
        """The inputs' types, as NumPy promotes them; None unless all fit this shape."""
        kinds = []
        for value in inputs:
            kind: Any = type(value)
            if kind is not float and kind is not int:
                if not isinstance(value, _ARRAYS) or _broadcast(value.shape, self.shape) != self.shape:
                    return None
                kind = value.dtype
            kinds.append(kind)
        return kinds

    def __bool__(self) -> bool:
        return bool(np.asarray(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(compute(cast(Array, self))[0], dtype, copy=copy)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.get("out", (None,))[0]
        if type(out) is Deferred and method == "__call__" and len(options) == ufunc.nout == 1:
            result = ufunc(*inputs)  # `out` gets a new source, and its old one stays as it was
            result = result if result.dtype is out.dtype else result.astype(out.dtype)
            out.source = result.source if type(result) is Deferred else result
            return out
        kinds = self._kinds(inputs)
        if method == "__call__" and kinds and not options and (loop := _resolve(ufunc, *kinds)):
            return self.then(loop, inputs)
        return _at_once(getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Callable[..., Any], types: Any, inputs: Any, options: Any) -> Any:
        if len(inputs) == 3 and not options and (kinds := self._kinds(inputs)):
            if function is np.clip:
                return np.minimum(np.maximum(*inputs[:2]), inputs[2])
            if function is np.where and isinstance(kinds[0], np.dtype):
                dtype = np.result_type(*(getattr(value, "dtype", value) for value in inputs[1:]))
                if loop := loop_of(program.engine.where, kinds[0], dtype, dtype, dtype):
                    return self.then(loop, inputs)
        return _at_once(function, inputs, options)


_ARRAYS = (Deferred, np.ndarray, np.generic)
_broadcast = lru_cache(maxsize=1024)(np.broadcast_shapes)


@cache
def _resolve(ufunc: np.ufunc, *kinds: Any) -> Loop | None:
    return loop_of(ufunc, *ufunc.resolve_dtypes((*kinds, None))) if ufunc.nout == 1 else None


def _at_once(function: Callable[..., Any], inputs: Sequence[Any], options: dict[str, Any]) -> Any:
    """What the engine cannot do, NumPy does in the usual way."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(compute(*value))
        return compute(value)[0]

    return function(*map(plain, compute(*inputs)), **{name: plain(value) for name, value in options.items()})
