"""The engine refuses what would make it read or write outside an array."""

import numpy as np
import pytest

ADD = np.add.types.index("dd->d")
GRID = np.ones((4, 5))


def test_it_broadcasts_and_passes_values_through_registers(engine):
    result, column = np.zeros((4, 5)), np.arange(4.0)[:, None]
    engine.run(((np.add, ADD, (GRID, column, 0)), (np.add, ADD, (0, 0, result))), (1, 4, 5), 1)
    assert result[:, 2].tolist() == [2, 4, 6, 8]


@pytest.mark.parametrize(
    ("step", "why"),
    [
        ([np.add, ADD, (0, 0, 0)], "not a tuple"),
        ((sum, 0, (0, 0, 0)), "no element-wise loop"),
        ((np.add, 999, (0, 0, 0)), "no element-wise loop"),
        ((np.matmul, 0, (0, 0, 0)), "no element-wise loop"),
        ((np.modf, 1, (0, 0, 0)), "no element-wise loop"),
        ((np.add, np.add.types.index("OO->O"), (0, 0, 0)), "neither bytes nor floats"),
        ((np.add, ADD, (0, 0)), "too few"),
        ((np.add, ADD, (0, 1, 0)), "nor a register"),
        ((np.add, ADD, (0, "0", 0)), "nor a register"),
        ((np.add, ADD, (GRID.astype(np.float32), 0, 0)), "does not suit"),
        ((np.add, ADD, (GRID.astype(GRID.dtype.newbyteorder()), 0, 0)), "does not suit"),
        ((np.add, ADD, (GRID[None, None], 0, 0)), "does not suit"),
        ((np.add, ADD, (GRID[:3], 0, 0)), "does not fit"),
        ((np.add, ADD, (0, 0, np.ones(5))), "does not fit"),
        ((np.add, ADD, (0, 0, np.broadcast_to(1.0, (4, 5)))), "cannot be written"),
        ((np.zeros(255, np.float32), 0, (0, 0)), "every byte"),
    ],
)
def test_a_wrong_step_is_refused_before_any_runs(engine, step, why):
    result = np.zeros((4, 5))
    with pytest.raises(ValueError, match=why):
        engine.run(((np.add, ADD, (GRID, GRID, result)), step), (1, 4, 5), 1)
    assert not result.any()


@pytest.mark.parametrize(("shape", "registers"), [((1, 4, 0), 0), ((1, -4, 5), 0), ((1, 4, 5), -1)])
def test_an_empty_grid_is_refused(engine, shape, registers):
    with pytest.raises(ValueError, match="empty"):
        engine.run((), shape, registers)
