"""Any kind of array gives the result of its plain form."""

import tracemalloc

import fgt_transform as fgt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

VALUES = np.random.default_rng(2).integers(0, 50, (300, 3))


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "given",
    [
        VALUES,
        VALUES.astype(np.uint8),
        VALUES.astype(">f8"),
        VALUES.astype(np.longdouble),
        VALUES.astype(object),
        VALUES.tolist(),
        np.asfortranarray(VALUES, float),
        np.repeat(VALUES.astype(float), 2, axis=1)[:, ::2],
        VALUES[::-1].astype(float)[::-1],
        unaligned(VALUES.astype(float)),
        np.ma.masked_array(VALUES),
        pd.DataFrame(VALUES).astype("Int64"),
    ],
)
def test_every_layout_gives_each_channels_own_result(transform, given):
    columns = [transform.decompose(column.astype(float)).array for column in VALUES.T]
    assert_allclose(transform.decompose(given).array, np.transpose(columns), atol=1e-12)


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
@pytest.mark.parametrize("columns", [0, slice(1), slice(3)])
def test_precision_and_shape_are_kept(graph, chain, transform, dtype, columns):
    factor = 1 + 2j if np.dtype(dtype).kind == "c" else 1
    given = (factor * VALUES[:, columns]).astype(dtype)
    tolerance = 1e3 * np.finfo(dtype).eps
    assert_allclose(
        transform.dft(given), factor * transform.dft(VALUES[:, columns]), atol=tolerance
    )
    for result in [
        transform.reconstruct(transform.decompose(given)),
        transform.adft(transform.dft(given)),
        fgt.denoise(graph, given, sigma=0, chains=1).signal,
        fgt.fill(graph, given).signal,
        fgt.compress(chain, given, keep=1).signal,
    ]:
        assert (result.dtype, result.shape) == (given.dtype, given.shape)
        assert_allclose(result, given, atol=tolerance)


@pytest.mark.parametrize("dtype", [np.float32, np.complex128])
def test_contiguous_arrays_are_not_copied(transform, dtype):
    """NumPy reports its allocations to tracemalloc, and the library's results are not among them."""
    given = np.ones((300, 1000), dtype)
    given.flags.writeable = False

    def allocated(array):
        tracemalloc.start()
        transform.reconstruct(transform.decompose(array))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert allocated(given) < given.nbytes / 10 < allocated(given[::-1])


def test_bands_are_views_that_can_be_edited_and_handed_back_in_any_form(transform, signal):
    bands = transform.decompose(signal)
    whole = bands.copy()
    bands["w2_1"][:] = 0
    bands["w2_2"] *= 0.5
    removed = {name: whole[name] - bands[name] for name in reversed(list(bands))}
    assert_allclose(transform.reconstruct(bands.array) + transform.reconstruct(removed), signal)
    assert whole == transform.decompose(signal) != bands
    assert_array_equal(removed["w2_2"], bands["w2_2"])


def test_the_operator_is_a_tight_frame_with_its_adjoint(transform):
    frame = transform.operator()
    matrix = frame @ np.eye(300)
    assert_allclose(matrix.T @ matrix, np.eye(300), atol=1e-14)
    assert_allclose(frame.H @ np.eye(len(matrix)), matrix.T, atol=1e-14)
    assert_allclose(frame @ np.ones(300), matrix.sum(axis=1), atol=1e-13)


def test_gaps_may_be_marked_in_several_ways(graph, signal):
    hidden = np.arange(300) % 3 == 0
    expected = fgt.fill(graph, np.where(hidden, np.nan, signal))
    assert expected.filled == 100
    for filled in [
        fgt.fill(graph, np.ma.masked_array(signal, hidden)),
        fgt.fill(graph, np.where(hidden, -9999, signal), missing=-9999),
        fgt.fill(graph, pd.Series(signal, dtype="Float64").mask(hidden)),
        fgt.fill(graph, [None if gap else value for gap, value in zip(hidden, signal)]),
    ]:
        assert_array_equal(filled.signal, expected.signal)
    assert_allclose(
        fgt.fill(graph, np.where(hidden, np.nan, 1j * signal)).signal, 1j * expected.signal
    )


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.complex128])
@pytest.mark.parametrize("shape", [(300,), (300, 3)])
def test_out_takes_the_result(transform, dtype, shape):
    signal = np.random.default_rng(0).random(shape).astype(dtype)
    bands = transform.decompose(0 * signal)
    assert transform.decompose(signal, out=bands) is bands
    assert_array_equal(bands.array, transform.decompose(signal).array)
    for method, given in [("reconstruct", bands), ("dft", signal), ("adft", signal)]:
        out = np.full_like(signal, np.nan)
        assert getattr(transform, method)(given, out=out) is out
        assert_array_equal(out, getattr(transform, method)(given))


def test_an_unfit_out_is_refused(transform):
    signal = np.ones(300)
    for out, cause in [
        (np.zeros(299), "shape"),
        (np.zeros(300, np.float32), "type"),
        (np.zeros(600)[::2], "contiguous"),
        (np.frombuffer(bytes(2400)), "writable"),
        (signal, "overlap"),
    ]:
        with pytest.raises(ValueError, match=cause):
            transform.dft(signal, out=out)
    with pytest.raises(TypeError, match="NumPy array"):
        transform.dft(signal, out=[0.0] * 300)


@pytest.mark.parametrize("basis", ["haar", "smooth"])
def test_parts_and_framelets_are_those_of_the_dense_frame(chain, signal, basis):
    transform = fgt.Transform(chain, "paper", basis=basis)
    frame = transform.decompose(np.eye(len(signal)))
    signals = np.c_[signal, 1j * signal[::-1]]
    parts = transform.parts(transform.decompose(signals))
    assert list(parts) == list(frame)
    for name, rows in frame.items():
        np.testing.assert_allclose(parts[name], rows.T @ rows @ signals, atol=1e-12)
        np.testing.assert_allclose(transform.framelet(name, 2), rows[2], atol=1e-12)
    for band, node in [("w9_1", 0), ("v0", 299)]:
        with pytest.raises(ValueError, match=f"{band}|{node}"):
            transform.framelet(band, node)
