"""Users' own filters and banks, against dense eigenvectors."""

import math
import pickle

import fgt_transform as fgt
import numpy as np
import pytest
import scipy.sparse

LAPLACIANS = ["combinatorial", "normalised"]
BANK = [lambda x: np.exp(-x), lambda x: x * np.exp(-x), lambda x: x / (3 + x)]


def awkward_weights(size=90):
    """A hub, loops, a vertex with only a loop, and an isolated vertex."""
    random = np.random.default_rng(0)
    weights = np.triu(random.random((size, size)) * (random.random((size, size)) < 0.05), 1)
    weights[0, 1:] = 0.3
    weights[:, -2:] = 0
    weights += weights.T
    weights[[3, 4, -2], [3, 4, -2]] = 2
    return weights


WEIGHTS = awkward_weights()
GRAPH = fgt.Graph(scipy.sparse.csr_matrix(WEIGHTS))
SIGNAL = np.random.default_rng(1).standard_normal((len(WEIGHTS), 6))


def dense(function, laplacian):
    degrees = WEIGHTS.sum(axis=1)
    matrix = np.diag(degrees) - WEIGHTS
    if laplacian == "normalised":
        factors = np.where(degrees > 0, degrees, np.inf) ** -0.5
        matrix = np.diag(degrees > 0) - factors[:, None] * WEIGHTS * factors
    values, vectors = np.linalg.eigh(matrix)
    return vectors * function(values.clip(0)) @ vectors.T


@pytest.mark.parametrize("laplacian", LAPLACIANS)
@pytest.mark.parametrize("function", [lambda x: np.exp(-10 * x), lambda x: 1 / (1 + 5 * x), np.cos])
def test_a_filter_is_within_its_tolerance_of_the_dense_operator(function, laplacian):
    expected, degrees = dense(function, laplacian), []
    for tolerance in [1e-3, 1e-8, 1e-12]:
        own = fgt.Filter(GRAPH, function, laplacian=laplacian, tolerance=tolerance)
        assert np.linalg.norm(own.apply(np.eye(len(WEIGHTS))) - expected, 2) <= tolerance
        degrees.append(own.degree)
    assert degrees == sorted(set(degrees))


def test_a_polynomial_keeps_its_degree_and_a_tiny_gain_its_digits():
    assert [fgt.Filter(GRAPH, lambda x, n=n: x**n).degree for n in range(4)] == [0, 1, 2, 3]
    tiny = fgt.Filter(GRAPH, lambda x: 1e-30 * np.exp(-x)).apply(SIGNAL)
    assert np.allclose(1e30 * tiny, dense(BANK[0], "combinatorial") @ SIGNAL, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "options", [{}, {"degree": 9}, {"exact": True}, {"laplacian": "normalized"}]
)
def test_a_filter_pickles_and_takes_any_signal(options):
    own = fgt.Filter(GRAPH, lambda x: np.exp(-x), **options)
    expected = own.apply(SIGNAL)
    assert np.array_equal(pickle.loads(pickle.dumps(own)).apply(SIGNAL), expected)
    assert np.allclose(own.apply(SIGNAL[:, 0] + 1j * SIGNAL[:, 1]), expected[:, :2] @ [1, 1j])
    out = np.empty(len(SIGNAL), np.float32)
    assert own.apply(SIGNAL[:, 5].astype(np.float32), out=out) is out
    assert np.allclose(out, expected[:, 5], atol=1e-5)


@pytest.mark.parametrize("laplacian", LAPLACIANS)
@pytest.mark.parametrize("exact", [False, True])
def test_any_functions_make_a_tight_frame_that_reopens(laplacian, exact, tmp_path):
    frame = fgt.Transform.undecimated(GRAPH, filters=BANK, laplacian=laplacian, exact=exact)
    bands = frame.decompose(SIGNAL)
    assert list(bands) == ["v0", "w0_1", "w1_1"]
    for band, own in zip(bands.values(), BANK):
        share = dense(lambda x, own=own: own(x) / np.sqrt(sum(g(x) ** 2 for g in BANK)), laplacian)
        assert np.allclose(band, share @ SIGNAL, rtol=0, atol=1e-10)
    bands.save(tmp_path / "bands.npz")
    stored, reopened = fgt.load(tmp_path / "bands.npz")
    assert np.allclose(stored.reconstruct(reopened), SIGNAL, rtol=0, atol=1e-10)
    other_form = fgt.Transform.undecimated(
        GRAPH, filters=BANK, laplacian=laplacian, exact=not exact
    )
    assert np.allclose(other_form.reconstruct(reopened), SIGNAL, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "other",
    [
        {"filters": BANK[::-1]},
        {"filters": [lambda x: np.exp(-1.02 * x), *BANK[1:]]},
        {"filters": [lambda x: np.exp(-1.02 * x), *BANK[1:]], "exact": True},
        {"filters": BANK, "laplacian": "normalised"},
        {"scales": 2, "high_passes": 1},
    ],
)
def test_a_frame_refuses_the_bands_of_another_with_the_same_names(other):
    bands = fgt.Transform.undecimated(GRAPH, filters=BANK).decompose(SIGNAL)
    with pytest.raises(ValueError, match="another transform"):
        fgt.Transform.undecimated(GRAPH, **other).reconstruct(bands)


def test_the_splines_take_the_normalised_laplacian():
    frame = fgt.Transform.undecimated(GRAPH, scales=1, high_passes=1, laplacian="normalised")
    low_pass = dense(lambda x: np.cos(np.pi * x / 4), "normalised")
    assert np.allclose(frame.decompose(SIGNAL)["v0"], low_pass @ SIGNAL, rtol=0, atol=1e-11)
    assert GRAPH.eigenvalue_bound("normalised") == 2


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: np.sin(x) / x, "NaN at the eigenvalue 0;"),
        (lambda x: np.sqrt(1.5 - x), "NaN at the eigenvalue 1.5;"),
        (lambda x: x[:, None], r"shape \(\d+, 1\).*one gain for each"),
        (lambda x: 1.0, "full_like"),
        (lambda x: np.exp(1j * x), "complex.*at the eigenvalue.*real part"),
        (lambda x: x < 0.7, r"near the eigenvalue 0\.(7|699).*degree.*exact"),
    ],
)
def test_a_bad_function_is_refused_with_its_eigenvalue(function, message):
    with pytest.raises(ValueError, match=message):
        fgt.Filter(GRAPH, function, laplacian="normalised")


def test_a_jump_is_exact_on_eigenvectors():
    ideal = fgt.Filter(GRAPH, lambda x: x < 0.7, exact=True)
    assert ideal.degree is None
    assert np.allclose(ideal.apply(SIGNAL), dense(lambda x: x < 0.7, "combinatorial") @ SIGNAL)


def test_a_hole_a_scalar_function_and_a_failing_one_are_reported():
    with pytest.raises(ValueError, match="all filters are 0 at the eigenvalue 1.*widen"):
        fgt.Transform.undecimated(
            GRAPH, filters=[lambda x: (1 - x).clip(0), lambda x: (x - 2).clip(0)]
        )
    with pytest.raises(TypeError, match="vectorize"):
        fgt.Filter(GRAPH, lambda x: math.exp(-x))
    with pytest.raises(ZeroDivisionError):
        fgt.Filter(GRAPH, lambda x: 1 // 0)


def sharp(fine, coarse):
    return [np.arange(fine) < coarse, np.arange(fine) >= coarse]


def test_a_bank_can_be_a_function_of_the_sizes():
    chain = fgt.Chain(GRAPH, levels=3)
    own, named = (fgt.Transform(chain, bank).decompose(SIGNAL).array for bank in (sharp, "sharp"))
    assert np.allclose(own, named, rtol=0, atol=1e-13)
    for bank, message in [
        (lambda *sizes: 0.9 * np.array(sharp(*sizes)), "not tight"),
        (lambda *sizes: sharp(*sizes)[::-1], "low pass"),
        (lambda *sizes: np.transpose(sharp(*sizes)), "a row of length 90"),
    ]:
        with pytest.raises(ValueError, match=message):
            fgt.Transform(chain, bank)


def test_the_plot_shows_the_gains_and_their_squares():
    from fgt_transform import plot

    [line] = plot.filters(fgt.Filter(GRAPH, BANK[0])).axes[0].lines
    assert np.allclose(line.get_ydata(), np.exp(-line.get_xdata()))
    for frame in [fgt.Transform(fgt.Chain(GRAPH), "paper"), fgt.Transform.undecimated(GRAPH)]:
        *bands, squares = plot.filters(frame).axes[0].lines
        labels = [band.get_label() for band in bands]
        assert labels[:2] == ["$v_{0}$", "$w_{0,1}$"] and len(labels) == len(frame.bands)
        assert np.allclose(squares.get_ydata(), 1)


def test_a_frame_of_functions_differentiates():
    torch = pytest.importorskip("torch")
    from fgt_transform.torch import decompose

    frame = fgt.Transform.undecimated(GRAPH, filters=BANK, laplacian="normalised")
    signal = torch.tensor(SIGNAL, requires_grad=True)
    sum(band.square().sum() for band in decompose(frame, signal).values()).backward()
    assert np.allclose(signal.grad.numpy(), 2 * SIGNAL)
