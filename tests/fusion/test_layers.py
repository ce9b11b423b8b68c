"""Every layer is the same with the engine as without it."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import hilalmap
from hilalmap.dates import Day
from hilalmap.fusion import program
from hilalmap.locale import Phrase
from hilalmap.sampling.sampler import Sampler
from hilalmap.visibility.layer import Layer
from hilalmap.visibility.quantities import ELONGATION

GLOBE = hilalmap.Grid.load("globe").with_resolution(1)


@settings(max_examples=8)
@given(
    st.integers(2_300_000, 2_680_000).map(Day),
    st.sampled_from([(90, -90), (90, 58), (6, -11)]),
    st.integers(96, 900),
    st.sampled_from(["sightings", "rule"]),
)
@example("2027-02-07", (90, -90), 400, "sightings")  # an eclipse, with many hard horizon conjunctions
@example("2026-12-24", (90, -90), 200, "rule")  # full Moon: the longitudes choose different conjunctions
@example("2027-03-20", (90, 80), 200, "rule")  # the Sun grazes the horizon all day
def test_in_double_precision_at_any_date_and_latitude(day, latitudes, columns, model):
    sampler = Sampler.of(day, "all", model)
    lats, lons = np.linspace(*latitudes, 20_000 // columns), np.linspace(-180, 180, columns)
    fused, plain = sampler.across(lats, lons, floats=np.float64), sampler.at(lats[:, None], lons)
    for name, values in plain.items():
        np.testing.assert_array_equal(fused[name], values, name, strict=True)


@pytest.mark.parametrize("evening", ["2027-02-07", "2027-06-05"])
def test_the_same_bytes_on_any_threads_and_without_the_engine(evening, sweeps, monkeypatch):
    one, three = (hilalmap.sample(GLOBE, evening, "all", threads) for threads in (1, 3))
    assert max(sweeps) > 300  # the layers were computed in one sweep
    monkeypatch.setattr(program, "engine", None)
    plain = hilalmap.sample(GLOBE, evening, "all", 2)
    assert [
        name for name in one if not one[name].tobytes() == three[name].tobytes() == plain[name].tobytes()
    ] == []


def test_a_criterion_from_a_file_is_fused(tmp_path, sweeps):
    path = tmp_path / "ours.toml"
    path.write_text("[all]\nlag = 20\n[any]\nelongation = 9\nhorizon_age = 30\n")
    direct = hilalmap.observe(GLOBE.latitudes()[:, None], GLOBE.longitudes(), "2027-02-07", path)["ours"]
    assert not sweeps
    np.testing.assert_array_equal(hilalmap.sample(GLOBE, "2027-02-07", path)["ours"], direct)
    assert sweeps
    assert set(np.unique(direct)) == {0, 1, 255}


def test_a_layer_written_in_python_gets_real_arrays():
    def wide(scene):
        values = scene[ELONGATION].copy()
        values[values < 10] = 0
        return values

    words = Phrase("Lebar", "Wide")
    raster = hilalmap.sample(GLOBE, "2027-02-07", [Layer("wide", "°", words, words, wide), ELONGATION])
    np.testing.assert_array_equal(raster["wide"] == 0, raster["elongation"] < 10)
