import copy
import pickle

import fgt_transform as fgt
import numpy as np
import pytest
import torch
from fgt_transform.torch import FGConv, FrameletPool, _plans, decompose, reconstruct
from torch.autograd import gradcheck, gradgradcheck
from torch.testing import assert_close

SIZES = [7, 1, 5, 2]
BATCH = torch.arange(4).repeat_interleave(torch.tensor(SIZES))
# Out of order, and the last graph has none.
EDGES = torch.tensor([[8, 0, 1, 9, 2, 3, 4, 5, 10, 11, 0], [9, 1, 2, 10, 3, 4, 5, 6, 11, 12, 3]])


def random(*shape, dtype=torch.float64):
    generator = torch.Generator().manual_seed(0)
    return torch.randn(*shape, dtype=dtype, generator=generator).requires_grad_()


def own_chains():
    for rows in torch.arange(15).split(SIZES):
        edges = EDGES[:, torch.isin(EDGES[0], rows)] - rows[0]
        yield rows, fgt.Chain(fgt.Graph.from_edges(edges, vertices=len(rows)), levels=2)


@pytest.mark.parametrize("dtype", [torch.float64, torch.complex128])
@pytest.mark.parametrize("is_decimated", [True, False])
def test_the_transforms_have_first_and_second_derivatives(dtype, is_decimated):
    _, chain = next(own_chains())
    graph = chain.graph(1)
    plan = (
        fgt.Transform(chain, "paper")
        if is_decimated
        else fgt.Transform.undecimated(graph, scales=1)
    )
    signal = random(7, 2, dtype=dtype)
    bands = decompose(plan, signal)
    assert plan.decompose(signal.detach()) == {name: band.detach() for name, band in bands.items()}
    assert_close(reconstruct(plan, bands), signal)

    def shrink(signal):
        return reconstruct(plan, {name: band**2 for name, band in decompose(plan, signal).items()})

    assert gradcheck(shrink, signal, check_forward_ad=True) and gradgradcheck(shrink, signal)


def test_tensors_keep_their_type_and_bands_may_be_edited(transform):
    for dtype in [torch.float32, torch.bfloat16]:
        signal = random(3, 300, dtype=dtype)
        bands = decompose(transform, signal.T)
        for name in list(bands)[1:]:
            bands[name][:] = 0
        smooth = reconstruct(transform, bands)
        smooth.sum().backward()
        assert smooth.dtype == dtype
        assert_close(signal.grad, torch.ones_like(signal))


@pytest.mark.parametrize("max_vertices", [7, 4])
def test_fgconv_is_the_dense_formula_on_each_graph(max_vertices, recwarn):
    layer = FGConv(2, 3, max_vertices=max_vertices).double()
    torch.nn.init.normal_(layer.gains)
    torch.nn.init.normal_(layer.bias)
    x = random(15, 2)
    output = layer(x, EDGES, BATCH)
    assert len(recwarn) == (max_vertices < 7)
    gains = torch.hstack([layer.gains, torch.ones(3, 7)])
    for rows, chain in own_chains():
        plan = fgt.Transform(chain, "paper", domain="spectral")
        frame = torch.from_numpy(plan.operator() @ np.eye(len(rows)))
        own = torch.cat([gains[band, :size] for band, size in enumerate(plan.bands.values())])
        assert_close(
            output[rows], frame.T @ own.diag() @ frame @ x[rows] @ layer.weight + layer.bias
        )


def test_pooling_gives_each_graphs_approximation_on_its_coarse_graph():
    x = random(15, 2)
    pooled = FrameletPool()(x, EDGES, BATCH)
    assert pooled.batch.tolist() == [0, 0, 0, 1, 2, 2, 3]
    matrix = torch.zeros(7, 7, dtype=torch.float64).index_put(
        tuple(pooled.edge_index), pooled.edge_weight
    )
    blocks = [torch.from_numpy(chain.graph(0).adjacency.toarray()) for _, chain in own_chains()]
    assert_close(matrix, torch.block_diag(*blocks))
    lows = [decompose(fgt.Transform(chain, "paper"), x[rows])["v0"] for rows, chain in own_chains()]
    assert_close(pooled.x, torch.cat(lows))


def test_a_network_has_first_and_second_derivatives():
    layer = FGConv(2, 2, max_vertices=7, levels=3).double()

    def network(x, *values):
        parameters = dict(zip(["weight", "gains", "bias"], values))
        x = torch.func.functional_call(layer, parameters, (x, EDGES, BATCH)).tanh()
        x, edges, weights, batch = FrameletPool(0.6)(x, EDGES, BATCH)
        return torch.func.functional_call(
            layer, parameters, (x, edges, batch), {"edge_weight": weights}
        )

    inputs = (random(15, 2), *layer.parameters())
    assert gradcheck(network, inputs) and gradgradcheck(network, inputs)


def test_a_wide_batch_on_threads_equals_its_channels_and_layers_pickle():
    x = random(15, 20_000)
    assert_close(
        FrameletPool()(x, EDGES, BATCH).x[:, -2:], FrameletPool()(x[:, -2:], EDGES, BATCH).x
    )
    layer = FGConv(2, 3, bank="sharp")
    for clone in [pickle.loads(pickle.dumps(layer)), copy.deepcopy(layer)]:
        assert_close(clone(x[:, :2].float(), EDGES), layer(x[:, :2].float(), EDGES))


def test_bad_input(transform):
    layer = FGConv(2, 3)
    x = torch.ones(15, 2)
    for call, kind, message in [
        (lambda: decompose(transform, torch.ones(300, device="meta")), ValueError, "device meta"),
        (lambda: decompose(transform, torch.ones(299)), ValueError, "shape"),
        (lambda: decompose(transform, np.ones(300)), TypeError, "Tensor"),
        (lambda: reconstruct(transform, {"v0": x}), ValueError, "the bands must be"),
        (lambda: layer(x.to("meta"), EDGES), ValueError, "device meta"),
        (lambda: layer(x, EDGES, BATCH.flip(0)), ValueError, "ascending"),
        (lambda: layer(x, EDGES, torch.ones(11)), TypeError, "edge_weight="),
        (lambda: layer(x, EDGES + 1, BATCH), ValueError, "joins two graphs"),
        (lambda: layer(x, EDGES + 9), ValueError, "from 0 to 14"),
        (lambda: layer(x[:, :1], EDGES), ValueError, "takes 2"),
    ]:
        with pytest.raises(kind, match=message):
            call()


def test_function_transforms_agree_with_autograd():
    layer = FGConv(2, 2).double()

    def loss(x):
        return FrameletPool()(layer(x, EDGES, BATCH), EDGES, BATCH).x.pow(3).sum()

    x = random(15, 2)
    assert_close(torch.func.hessian(loss)(x), torch.autograd.functional.hessian(loss, x))


def test_each_layer_asks_its_own_clusterer():
    counts = [3]

    def runs(adjacency, count, seed):
        return np.arange(15) * counts[0] // 15

    x = torch.ones(15, 1, dtype=torch.bfloat16)
    assert len(FrameletPool(0.2, clusterer=runs)(x, EDGES).x) == 3
    counts[0] = 2
    with pytest.warns(UserWarning, match="gave the sizes"):
        assert len(FrameletPool(0.2, clusterer=runs)(x, EDGES).x) == 2


def test_plain_sums_keep_the_total_weight():
    weights = torch.arange(1.0, 12, dtype=torch.float64)
    pooled = FrameletPool(normalize=False)(random(15, 2), EDGES, BATCH, edge_weight=weights)
    totals = torch.zeros(4, dtype=torch.float64)
    assert_close(
        totals.index_add(0, pooled.batch[pooled.edge_index[0]], pooled.edge_weight),
        totals.index_add(0, BATCH[EDGES[0]], 2 * weights),
    )


def test_the_input_channels_may_be_left_open():
    layer = FGConv(-1, 3)
    assert (layer.in_channels, layer.out_channels) == (-1, 3)
    FGConv(-1, 3).load_state_dict(layer.state_dict())
    x = random(15, 5, dtype=torch.float32)
    output = layer(x, EDGES, BATCH)
    assert (layer.in_channels, layer.out_channels) == (5, 3)
    other = FGConv(-1, 3)
    other.load_state_dict(layer.state_dict())
    assert_close(other(x, EDGES, BATCH), output)


def test_a_batch_may_have_no_vertices():
    nothing = torch.ones(0, 2), EDGES[:, :0], BATCH[:0]
    assert FGConv(2, 3)(*nothing).shape == (0, 3)
    pool = FrameletPool()
    pool.reset_parameters()
    assert [tuple(part.shape) for part in pool(*nothing)] == [(0, 2), (2, 0), (0,), (0,)]


@pytest.mark.parametrize("change", [{"seed": 1}, {"clusterer": "metis"}, {"basis": "smooth"}])
def test_a_state_from_other_settings_draws_a_warning(change, tmp_path):
    torch.save(torch.nn.Sequential(FGConv(2, 3)).state_dict(), tmp_path / "state.pt")
    state = torch.load(tmp_path / "state.pt", weights_only=True)
    torch.nn.Sequential(FGConv(2, 3)).load_state_dict(state)
    with pytest.warns(UserWarning, match=f"saved with {next(iter(change))}="):
        torch.nn.Sequential(FGConv(2, 3, **change)).load_state_dict(state)


def test_the_kept_plans_stay_within_their_bytes(monkeypatch):
    monkeypatch.setattr(_plans, "KEPT_BYTES", 1_000_000)
    layer = FGConv(1, 1, basis="laplacian")
    for size in range(150, 170):
        layer(torch.ones(size, 1), torch.stack([torch.arange(size - 1), torch.arange(1, size)]))
    kept = _plans.PLANS.known.values()
    # A Laplacian basis is a dense matrix of doubles.
    assert 0 < sum(8 * plan.transform.vertex_count**2 for plan in kept) <= 1_000_000


# torch raises and hides this warning itself whenever it resumes a compiled function.
@pytest.mark.filterwarnings("ignore:The .grad attribute")
def test_a_compiled_model_is_quiet_and_equal(capfd):
    layer, pool = FGConv(2, 3), FrameletPool()

    def model(x):
        return pool(layer(x.sin(), EDGES, BATCH).relu(), EDGES, BATCH).x.sum()

    x = random(15, 2, dtype=torch.float32)
    compiled = torch.compile(model, backend="aot_eager")(x)
    assert_close(torch.autograd.grad(compiled, x), torch.autograd.grad(model(x), x))
    assert capfd.readouterr().err == ""


def test_an_edited_edge_index_is_planned_again():
    layer, x, edges = FGConv(2, 2).double(), random(15, 2), EDGES.clone()
    torch.nn.init.normal_(layer.gains)
    before = layer(x, edges)
    edges[1] = edges[1].roll(1)
    assert not torch.allclose(layer(x, edges), before)


@pytest.mark.parametrize("basis", ["haar", "smooth", "laplacian"])
@pytest.mark.parametrize("channels", [1, 11, 20_000])
def test_the_native_backward_pass_equals_the_differentiable_one(basis, channels):
    layer = FGConv(2, channels, max_vertices=9, levels=3, basis=basis).double()
    inputs = random(15, 2), layer.gains
    loss = layer(inputs[0], EDGES, BATCH).pow(3).sum()
    native = torch.autograd.grad(loss, inputs, retain_graph=True)
    assert_close(native, torch.autograd.grad(loss, inputs, create_graph=True))


def test_the_filter_can_be_mapped_over_and_differentiated_forwards():
    layer = FGConv(2, 2, max_vertices=7).double()

    def filtered(x, gains):
        return torch.func.functional_call(layer, {"gains": gains}, (x, EDGES, BATCH))

    xs, gains = random(4, 15, 2), random(4, 3, 7)
    assert_close(torch.vmap(filtered)(xs, gains), torch.stack(list(map(filtered, xs, gains))))
    assert gradcheck(filtered, (random(15, 2), random(3, 7)), check_forward_ad=True)
    with torch.no_grad():
        backwards = torch.func.jacrev(filtered, (0, 1))(xs[0], gains[0])
    assert_close(backwards, torch.func.jacfwd(filtered, (0, 1))(xs[0], gains[0]))


def test_nested_forward_derivatives_are_right_and_tracing_is_refused():
    edges = torch.tensor([list(range(9)), list(range(1, 10))])
    layer = FGConv(2, 2, max_vertices=10).double()
    x, gains = torch.randn(10, 2, dtype=torch.float64), layer.gains.detach()

    def output(scale):
        return torch.func.functional_call(layer, {"gains": gains * scale}, (x * scale, edges))

    one = torch.tensor(1.0, dtype=torch.float64)
    second = torch.func.jacfwd(torch.func.jacfwd(output))(one)
    assert torch.allclose(second, output(one + 1) - 2 * output(one) + output(one - 1))
    with pytest.raises(RuntimeError, match="cannot be traced"):
        torch.func.linearize(output, one)


@pytest.mark.filterwarnings("error")
def test_the_default_number_of_high_passes_is_no_change_of_settings():
    named, default = FGConv(2, 2, high_passes=2), FGConv(2, 2)
    named.load_state_dict(default.state_dict())
    assert torch.equal(named.gains, default.gains)
