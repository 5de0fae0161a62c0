"""Results come back in the type, the labels and the order of their input."""

import fgt_transform as fgt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

PATH = fgt.Graph(pd.DataFrame(np.eye(4, k=1) + np.eye(4, k=-1), list("abcd"), list("abcd")))
# A gap at b or c gets the mean of its neighbours. The rows are not in the graph's order.
WHOLE = pd.DataFrame({"u": [2.5, 0.5, 3.5, 1.5], "v": [4.25, 8.25, 2.25, 6.25]}, list("cadb"))
WHOLE.index.name = "station"
GAPS = WHOLE.mask(np.array([[1, 0], [0, 0], [0, 0], [0, 1]], bool))

FORMS = {
    "frame": lambda frame: frame,
    "series": lambda frame: frame["u"],
    "ids in a column": lambda frame: frame.reset_index()[["u", "station", "v"]],
    "ids as headings": lambda frame: frame.T,
    "data array": lambda frame: xr.DataArray(frame, name="level", attrs={"units": "m"}),
    "transposed data array": lambda frame: xr.DataArray(frame).T,
    "data set": lambda frame: xr.DataArray(frame).to_dataset(name="level"),
}


def assert_same(result, expected):
    assert type(result) is type(expected)
    if isinstance(result, pd.DataFrame):
        pd.testing.assert_frame_equal(result, expected)
    elif isinstance(result, pd.Series):
        pd.testing.assert_series_equal(result, expected)
    else:
        xr.testing.assert_allclose(result, expected)
        assert result.attrs == expected.attrs


@pytest.mark.parametrize("form", FORMS.values(), ids=list(FORMS))
def test_each_form_comes_back(form):
    given = form(GAPS)
    assert_same(fgt.fill(PATH, given).labelled, form(WHOLE))
    assert_same(given, form(GAPS))
    assert_same(fgt.compress(PATH, form(WHOLE), keep=1).labelled, form(WHOLE))
    assert_same(fgt.denoise(PATH, form(WHOLE), sigma=0).labelled, form(WHOLE))


def hourly():
    """Steps out of order, of which two are absent."""
    hours = [5, 0, 1, 2, 3, 7, 8, 9, 11, 10]
    times = pd.DatetimeIndex(pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h"), name="time")
    table = pd.DataFrame(np.random.default_rng(0).random((10, 4)), times, list("dbca"))
    table.iloc[3, 1] = np.nan
    return table


@pytest.mark.filterwarnings("ignore:.*absent")
def test_time_steps_keep_their_order():
    table = hourly()
    filled = fgt.fill(PATH, table, time=True)
    assert_same(filled.labelled.mask(table.isna()), table)
    assert_allclose(filled.labelled[list("abcd")].T, filled.signal)


@pytest.mark.filterwarnings("ignore:.*absent")
def test_a_long_table_stays_long_and_says_what_it_has_no_row_for():
    wide = hourly()
    long = wide.reset_index().melt("time", var_name="station").sample(frac=1, random_state=0)
    back = fgt.fill(PATH, long, time=True).labelled
    assert_same(back[["time", "station"]], long[["time", "station"]])
    expected = fgt.fill(PATH, wide, time=True).labelled
    assert_allclose(back.value, [expected.at[row.time, row.station] for row in long.itertuples()])
    with pytest.warns(UserWarning, match="no cell for 1 of"):
        assert len(fgt.fill(PATH, long.dropna(), time=True).labelled) == 39


def test_an_array_gives_the_array():
    filled = fgt.fill(PATH, [0, np.nan, 2, 3])
    assert filled.labelled is filled.signal
