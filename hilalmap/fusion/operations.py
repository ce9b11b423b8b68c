"""What the kernel needs beyond NumPy's own operations, for plain and deferred arrays alike."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, cast

import numpy as np

from hilalmap.arrays import Array, Floats, Ints
from hilalmap.fusion import program
from hilalmap.fusion.deferred import Deferred, defer
from hilalmap.fusion.program import Step, loop_of, table_loop


def horner(coefficients: Floats | Sequence[Floats], x: Floats) -> Floats:
    """A polynomial of degree one or more, highest power first. Unlike `np.polyval` it works in place."""
    leading, following, *rest = coefficients
    x = defer(x, leading)
    if isinstance(x, Deferred) and (ufunc := getattr(program.engine, f"horner_{len(rest) + 1}", None)):
        inputs = [x, leading, following, *rest]
        if loop := loop_of(ufunc, *(each.dtype for each in inputs), x.dtype):
            return x.then(loop, inputs)
    value = leading * x
    value += following
    for coefficient in rest:
        value *= x
        value += coefficient
    return value


def look_up(tables: Floats, row: Ints, column: Ints) -> list[Floats]:
    """`tables[:, row, column]` in single precision, for rows that are signed bytes and not negative."""
    if isinstance(row, Deferred) and not column.ndim:
        return [row.then(table_loop(table), [row]) for table in tables[..., column]]
    places = np.asarray(row, np.intp) * tables.shape[2] + column
    return list(tables.reshape(len(tables), -1).take(places, axis=1))


class _Stack(tuple[Deferred, ...]):
    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *self[0].shape)


def stack(bands: Sequence[Array]) -> Array:
    """Bands on the first axis. Deferred ones stay so, and can only be taken apart again or stored."""
    if all(isinstance(band, Deferred) for band in bands):
        return cast(Array, _Stack(cast(Any, bands)))
    return np.stack(bands)


def store(pairs: Iterable[tuple[Array, Any]]) -> None:
    """`target[...] = values` for each pair. Deferred values are computed together, straight into place.

    Every NaN is stored as the same bytes: its sign could otherwise depend on the shape of a tile.
    """
    results = {}
    for target, values in _bands(pairs):
        if target.dtype.kind == "f":
            values = defer(values) if isinstance(values, np.ndarray) else values
            values = np.where(np.isnan(values), np.nan, values)
        is_deferred = isinstance(values, Deferred) and values.shape == target.shape
        if is_deferred and (loop := loop_of(program.engine.cast, values.dtype, target.dtype)):
            results[Step(loop, [values.source])] = target
        else:
            target[...] = values
    program.run(results)


def _bands(pairs: Iterable[tuple[Array, Any]]) -> Iterator[tuple[Array, Any]]:
    for target, values in pairs:
        yield from zip(target, values, strict=True) if isinstance(values, _Stack) else [(target, values)]
