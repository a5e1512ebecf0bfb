"""An instance as its graph of machines and jobs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import pdist, squareform

from splitmodel._plots import canvas
from splitmodel._problem import Bools, Floats, Instance, check_instance
from splitmodel._support import InputError

MAX_NODES = 300
MAX_LABELLED = 60  # Of nodes, and of edges.
LAYOUT_ROUNDS = 300
JITTER = 0.01  # Parts nodes that have the same neighbours.
ROWS = 14  # The figure is as high as that many rows of a chart.


def plot_instance(instance: Instance, ax: Axes | None = None) -> Axes:
    """Draws machines as squares and jobs as circles, joined where a job may run.

    Up to 60 edges show their times: p, with any setup s and release date r.

    Parameters
    ----------
    instance
        It suits a sparse one, as from ``search`` or a tight family.
    ax
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        For anything but an instance, or one with over 300 machines and jobs.

    Examples
    --------
    >>> sm.plot_instance(sm.generate("lst-gap", k=1)).get_title(loc="left")
    'machines □ and jobs ○, with p, s on the edges'
    """
    check_instance(instance)
    machines, jobs = instance.num_machines, instance.num_jobs
    if machines + jobs > MAX_NODES:
        raise InputError(
            f"Cannot draw {machines:,} machines and {jobs:,} jobs as a graph. The "
            f"limit is {MAX_NODES} in all."
        )

    places = _layout(instance.allowed)
    machine, job = np.nonzero(instance.allowed)
    edges = np.stack([places[machine], places[machines + job]], axis=1)
    ax = canvas.prepare(ax, ROWS)
    ax.add_collection(LineCollection(list(edges), colors="#999999", zorder=1))

    named = len(places) <= MAX_LABELLED
    for nodes, names, marker, colour in (
        (places[:machines], instance.machines, "s", canvas.colours(0)),
        (places[machines:], instance.jobs, "o", canvas.colours(1)),
    ):
        ax.plot(*nodes.T, marker, color=colour, mec=canvas.INK, ms=20 if named else 5)
        if named:
            for (x, y), name in zip(nodes, names, strict=True):
                ax.text(x, y, canvas.label(name), ha="center", va="center", size=7)

    title = "machines □ and jobs ○"
    if len(edges) <= MAX_LABELLED:
        times = _times(instance)
        title += f", with {', '.join(times)} on the edges"
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        # Off the middle, where the edges of a symmetric graph cross.
        for i, j, (x, y) in zip(machine, job, [0.55, 0.45] @ edges, strict=True):
            text = ", ".join(f"{table[i, j]:.4g}" for table in times.values())
            ax.text(x, y, text, ha="center", va="center", size=7, bbox=box)
    ax.set_title(title, loc="left")
    ax.margins(0.06)
    ax.set_axis_off()
    return ax


def _times(instance: Instance) -> dict[str, Floats]:
    times = {"p": instance.processing}
    if instance.has_setups:
        times["s"] = instance.setup
    if instance.has_releases:
        times["r"] = instance.release
    return times


def _layout(allowed: Bools) -> Floats:
    """Places machines, then jobs, about as far apart as they are in the graph.

    This is stress majorisation from classical scaling (Gansner, Koren and North 2004).
    """
    machines, size = len(allowed), sum(allowed.shape)
    machine, job = np.nonzero(allowed)
    graph = csr_array((np.ones(len(job)), (machine, machines + job)), (size, size))
    hops = shortest_path(graph, directed=False)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    places: Floats = vectors[:, [-1, -2]] * np.sqrt(abs(values[[-1, -2]]))
    places += np.random.default_rng(0).normal(0, JITTER, places.shape)

    wanted = squareform(hops)
    inverse = np.linalg.pinv(_laplacian(1 / wanted**2), hermitian=True)
    for _ in range(LAYOUT_ROUNDS):
        distances = np.maximum(pdist(places), np.finfo(float).eps)
        places = inverse @ (_laplacian(1 / (wanted * distances)) @ places)
    return places


def _laplacian(pair_weights: Floats) -> Floats:
    weights = squareform(pair_weights)
    return np.diag(weights.sum(axis=1)) - weights
