"""An instance as its graph of machines and jobs."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import splitmodel as sm
from splitmodel._plots.saving import blank_axes, save


@pytest.mark.parametrize(
    "instance",
    [
        sm.Instance([[1]], jobs=["$x^{$"]),
        sm.Instance([[1, None, 2], [None, 3, None], [None, None, None]], release=1),
        sm.Instance([1, 1, 1, 1], machines=3),
        sm.generate("preemption-gap", k=3),
    ],
)
def test_edges_join_the_allowed_pairs_and_no_nodes_coincide(instance, tmp_path):
    ax = sm.plot_instance(instance, blank_axes())
    machines, jobs = (line.get_xydata() for line in ax.lines)
    wanted = [(machines[i], jobs[j]) for i, j in np.argwhere(instance.allowed)]
    assert np.array_equal(ax.collections[0].get_segments(), wanted)
    assert pdist(np.vstack([machines, jobs])).min() > 0.2
    save(ax, tmp_path / "graph.svg")


def test_edges_show_their_times():
    ax = sm.plot_instance(sm.Instance([[4], [5]], setup=[[1], [0]]), blank_axes())
    assert [text.get_text() for text in ax.texts] == ["M1", "M2", "J1", "4, 1", "5, 0"]


def test_a_huge_graph_is_refused():
    with pytest.raises(sm.InputError, match="limit is 300"):
        sm.plot_instance(sm.Instance([1], machines=10**9), blank_axes())
