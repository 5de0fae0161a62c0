"""Threads, signals, forks and other processes."""

import copy
import multiprocessing
import os
import pickle
import re
import signal as signals
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import fgt_transform as fgt
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_array_equal

# On 300 vertices, the most channels that stay on the calling thread, and enough for the pool.
CHANNELS = [873, 2000]


def grid(side):
    numbers = np.arange(side * side).reshape(side, side)
    across = [numbers[:, :-1].ravel(), numbers[:, 1:].ravel()]
    down = [numbers[:-1].ravel(), numbers[1:].ravel()]
    return fgt.Graph.from_edges(np.hstack([across, down]))


def test_everything_pickles_and_copies():
    graph = fgt.Graph(nx.les_miserables_graph())
    chain = fgt.Chain(graph, lambda adjacency, count, seed: np.arange(77) % count, levels=2)
    values = np.random.default_rng(0).random(77)
    for clone in [lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy]:
        assert clone(graph).nodes == graph.nodes
        assert (clone(graph).adjacency != graph.adjacency).nnz == 0
        assert_array_equal(clone(chain).labels(0), chain.labels(0))
        for transform in [
            fgt.Transform(chain, "paper", domain="spectral"),
            fgt.Transform(chain, "sharp", basis="laplacian"),
            fgt.Transform.undecimated(graph),
        ]:
            bands = transform.decompose(values)
            assert clone(transform).decompose(values) == bands
            assert_array_equal(transform.reconstruct(clone(bands)), transform.reconstruct(bands))


def work(graph, transform, channels):
    values = np.random.default_rng(0).random((300, channels))
    transforms = [transform, fgt.Transform(fgt.Chain(graph), "sharp", domain="spectral")]
    rebuilt = [plan.reconstruct(plan.decompose(values)) for plan in transforms]
    return [*rebuilt, transform.dft(values), fgt.denoise(graph, values[:, 0], sigma=0.1).signal]


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_give_the_same_results_after_the_parent_has_used_its_threads(
    graph, transform, method
):
    tasks = [(graph, transform, channels) for channels in CHANNELS]
    expected = [work(*task) for task in tasks]
    with multiprocessing.get_context(method).Pool(2) as pool:
        for found, own in zip(pool.starmap_async(work, tasks).get(120), expected):
            assert all(map(np.array_equal, found, own))


BASES = re.findall(r"- (\S+):", fgt._native.BASES)
# On 300 vertices these lie on both sides of every size at which some work goes parallel.
CHANNELS_ACROSS_THRESHOLDS = [1, 54, 55, 109, 110, 218, 219, 436, 437, 873, 874]


def every_operation(chain, basis):
    sums = []
    for bank, domain in [("sharp", "vertex"), ("paper", "vertex"), ("paper", "spectral")]:
        plan = fgt.Transform(chain, bank, basis=basis, domain=domain)
        for channels in CHANNELS_ACROSS_THRESHOLDS:
            values = np.random.default_rng(0).random((300, channels))
            sums.append(plan.reconstruct(plan.decompose(values)).sum())
            sums.append(plan.adft(plan.dft(values)).sum())
    return sums


@pytest.mark.skipif(os.name != "posix", reason="forks")
@pytest.mark.parametrize("basis", BASES)
def test_a_forked_child_transforms_in_every_basis_at_every_size(chain, basis):
    expected = every_operation(chain, basis)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(every_operation, [chain, basis]).get(60) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_one_thread_is_one_thread_in_every_basis():
    run_alone(f"""
import os
import numpy as np, fgt_transform as fgt
before = len(os.listdir("/proc/self/task"))
fgt.set_threads(1)
chain = fgt.Chain(fgt.Graph.from_points(np.random.default_rng(0).random((300, 2))))
for basis in {BASES}:
    for channels in {CHANNELS_ACROSS_THRESHOLDS}:
        fgt.Transform(chain, "paper", basis=basis).decompose(np.ones((300, channels)))
assert len(os.listdir("/proc/self/task")) == before + 1
""")


def test_the_docstrings_list_what_is_registered():
    assert "smooth" in BASES and all(f'``"{name}"``' in fgt.Transform.__doc__ for name in BASES)
    assert '        - ``"pairs"``: ' in fgt.Chain.__doc__.replace("\n    -", "\n        -")


def test_threads_share_a_plan(graph, transform):
    expected = work(graph, transform, 2000)
    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(lambda _: work(graph, transform, 2000), range(8)):
            assert all(map(np.array_equal, found, expected))


def test_a_dask_cluster_of_processes_shares_one_plan(transform):
    from distributed import Client, LocalCluster

    many = list(np.random.default_rng(0).random((6, 300, 1000)))
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        plan = client.scatter(transform, broadcast=True)
        tasks = [client.submit(fgt.Transform.dft, plan, part) for part in client.scatter(many)]
        assert_array_equal(client.gather(tasks), [transform.dft(part) for part in many])


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize(
    "call",
    [
        lambda graph, values: fgt.denoise(graph, values, chains=2000),
        lambda graph, values: fgt.Transform.undecimated(graph, degree=4096).decompose(values),
    ],
)
def test_ctrl_c_ends_a_long_call_and_its_threads(graph, call):
    """Another thread sends the signal, which it can only do if the call has released the GIL."""
    large = grid(150)
    values = np.random.default_rng(0).random((150 * 150, 100))
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signals.SIGINT])
    # A shell's background job ignores the signal.
    before = signals.signal(signals.SIGINT, signals.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            call(large, values)
    finally:
        timer.cancel()
        signals.signal(signals.SIGINT, before)
    assert "fgt_transform" in str(caught.traceback[-1].path)
    # The process falls idle. The work itself would outlast this wait many times.
    for _ in range(50):
        used = time.process_time()
        time.sleep(0.2)
        if time.process_time() - used < 0.02:
            break
    else:
        pytest.fail("the cancelled work goes on")
    assert fgt.Chain(graph).sizes[1] == 120


@pytest.mark.skipif(sys.platform != "linux", reason="holds only on Linux")
def test_metis_installs_no_signal_handler():
    def caught():
        with open("/proc/self/status") as status:
            return next(line for line in status if line.startswith("SigCgt"))

    large = grid(150)
    with ThreadPoolExecutor(1) as pool:
        seen = {pool.submit(caught).result()}
        chain = pool.submit(fgt.Chain, large, "metis")
        while not chain.done():
            seen.add(caught())
    assert len(seen) == 1 and chain.result().sizes[1] == 9000


def metis_sizes(graph):
    return fgt.Chain(graph, "metis").sizes


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_a_fork_during_metis_can_use_it(graph):
    with ThreadPoolExecutor(1) as threads:
        busy = threads.submit(metis_sizes, grid(200))
        time.sleep(0.1)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(metis_sizes, [graph]).get(60)[1] == 120
    assert busy.result()[1] == 16_000


def run_alone(script):
    """A crash or a hang must not take the other tests with it."""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize(
    "call",
    [
        "fgt.compress(ring, values, basis='laplacian')",
        "fgt.Transform.undecimated(ring, degree=4096).decompose(values)",
        "fgt.Graph.from_points(values.reshape(-1, 50))",
    ],
)
def test_an_interrupted_call_lets_go_of_its_array(call):
    run_alone(f"""
import mmap, signal, time
import numpy as np, fgt_transform as fgt
ring = fgt.Graph.from_edges([range(1500), np.roll(range(1500), 1)])
memory = mmap.mmap(-1, 8 * 1500 * 1000)
values = np.ndarray((1500, 1000), buffer=memory)
values[:] = np.random.default_rng(0).random(values.shape)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.1)
try:
    while True:
        {call}
except KeyboardInterrupt:
    memory.close()
used = -1
while time.process_time() - used > 0.02:
    used = time.process_time()
    time.sleep(0.2)
""")


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_a_fork_works_after_a_second_import():
    run_alone("""
import os, sys
import fgt_transform
for name in [name for name in sys.modules if name.startswith("fgt_transform")]:
    del sys.modules[name]
import fgt_transform as fgt
child = os.fork()
fgt.Chain(fgt.Graph.from_edges([range(99), range(1, 100)]), "metis")
sys.exit(child and os.waitpid(child, 0)[1])
""")


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="the GIL is always on")
def test_the_module_asks_for_the_gil():
    assert sys._is_gil_enabled()
