"""Deferred arrays against NumPy itself."""

import operator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from hilalmap.fusion.deferred import Deferred, compute, defer, fusing
from hilalmap.fusion.operations import horner, look_up, stack, store

SHAPE = 130, 131
OPERATIONS = [
    *(operator.add, operator.sub, operator.mul, operator.truediv, operator.mod),
    *(np.maximum, np.fmin, np.copysign, np.arctan2),
    lambda a, b: np.tan(a) - 3,
    lambda a, b: np.arccos(np.clip(a, -1, 1)),
    lambda a, b: 0.1 * np.exp(-np.abs(a)),
    lambda a, b: np.sqrt(a),
    lambda a, b: a.astype(np.float32),
    lambda a, b: np.where(a > b, a, np.nan),
    lambda a, b: np.where((a <= 0) | ~np.isnan(b), 1, b),
    lambda a, b: a * ((a > b).astype(np.int8) - 2),
    lambda a, b: np.interp(a, (0, 1), (5, 7)),  # not a ufunc
    lambda a, b: np.modf(a)[0],  # two results
    lambda a, b: a + np.max(b, axis=0),
    lambda a, b: a * (a > b).astype(np.int64),  # a type that the engine lacks
]


def numbers(shape, dtype=float, seed=0):
    return np.random.default_rng(seed).normal(size=shape).astype(dtype)


@settings(max_examples=60)
@given(
    st.sampled_from([SHAPE, (22, 769), (9, 2000), (3, 60, 96)]),
    st.lists(st.tuples(st.sampled_from(OPERATIONS), st.integers(0, 99), st.integers(0, 99)), max_size=25),
    st.sets(st.integers(0, 99), max_size=3),
)
def test_any_chain_of_operations_gives_numpys_values(shape, chain, kept):
    whole, single = numbers(shape), numbers(shape, np.float32, 1)
    whole.flat[::7], single.flat[::11] = np.nan, np.inf
    row, column = numbers(shape[-1], seed=2), numbers((shape[-2], 1), seed=3)

    def evaluate():
        values = [defer(whole), defer(single), row, defer(column, whole), defer(row, column)]
        for operation, a, b in chain:
            values.append(operation(values[a % len(values)], values[b % len(values)]))
        return compute(values[-1], *(values[index % len(values)] for index in kept))

    with np.errstate(all="ignore"):
        with fusing():
            fused = evaluate()
        column = np.broadcast_to(column, shape)
        for ours, numpys in zip(fused, evaluate(), strict=True):
            assert type(ours) is np.ndarray
            assert ours.dtype == numpys.dtype
            assert_array_equal(*np.broadcast_arrays(ours, numpys))


def test_a_chain_runs_once_and_only_when_asked(sweeps):
    with fusing():
        squares = defer(numbers(SHAPE)) ** 2.0
        total, unused = squares + 1, squares - 1
        assert sweeps == []
        compute(total, squares)
        compute(total)
        compute(unused)
    assert sweeps == [2, 1]


def test_an_operation_in_place_spares_the_given_array_and_earlier_results():
    given = numbers(SHAPE, np.float32)
    with fusing():
        value = defer(given)
        earlier = value + 1
        value *= np.float64(0.1)
        value, earlier = compute(value, earlier)
    assert_array_equal(given, numbers(SHAPE, np.float32))
    assert_array_equal(earlier, given + 1)
    given *= np.float64(0.1)
    assert_array_equal(value, given, strict=True)


def test_a_plain_array_takes_a_deferred_one_in_place():
    total = np.ones(SHAPE)
    with fusing():
        total += defer(numbers(SHAPE)) * 2
    assert_array_equal(total, 1 + numbers(SHAPE) * 2, strict=True)


def test_it_is_no_more_true_or_false_than_an_array():
    with fusing(), pytest.raises(ValueError, match="ambiguous"):
        bool(defer(numbers(SHAPE)) > 0)


def test_only_large_grids_are_deferred_and_only_in_the_thread_that_asked():
    grid = numbers(SHAPE)
    assert defer(grid) is grid
    with fusing(), ThreadPoolExecutor(1) as pool:
        assert isinstance(defer(grid), Deferred)
        assert pool.submit(defer, grid).result() is grid
        for unsuited in (grid.ravel(), grid[:20], numbers((5000, 8))):
            assert defer(unsuited) is unsuited


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("each", [(), SHAPE[1:], (SHAPE[0], 1)])
@pytest.mark.parametrize("degree", range(1, 9))
def test_horner_rounds_as_polyval_does(degree, each, dtype):
    coefficients, x = numbers((degree + 1, *each), dtype, 1), numbers(SHAPE, dtype)
    expected = np.polynomial.polynomial.polyval(x, coefficients[::-1], tensor=False)
    assert_array_equal(horner(coefficients, x), expected, strict=True)
    with fusing():
        assert_array_equal(compute(horner(coefficients, x))[0], expected, strict=True)


@pytest.mark.parametrize("column", [np.array(1), np.arange(SHAPE[1]) % 2])
def test_look_up_is_indexing(column):
    tables = numbers((3, 128, 2), np.float32)
    rows = np.random.default_rng(0).integers(0, 128, SHAPE, np.int8)
    with fusing():
        assert_array_equal(compute(*look_up(tables, defer(rows), column)), tables[:, rows, column])


@pytest.mark.parametrize("fused", [True, False])
def test_store_fills_only_its_tile_with_one_kind_of_nan(fused):
    given, targets = numbers(SHAPE), np.zeros((3, 140, 150), np.float32)
    given[0] = -np.nan
    tile = np.s_[..., 5:135, 10:141]
    with fusing(fused):
        store([(targets[:2][tile], stack([defer(given) + 1, -defer(given)])), (targets[2][tile], 7.0)])
    expected = np.zeros_like(targets)
    expected[tile] = given + 1, -given, np.full(SHAPE, 7)
    expected[np.isnan(expected)] = np.nan
    assert targets.tobytes() == expected.tobytes()
