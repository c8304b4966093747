from functools import partial

import joblib
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import hnx_percolation as hp

from .. import figure_one

make = partial(hp.modular_edges, 200, 4, noise=0.2)


def run(**options):
    grid = {"min_edge_size": iter([5, 6]), "min_overlap": [2, 4]}
    return hp.sweep_ensemble(make, 4, "large", grid, seed=1, **options)


def test_each_realisation_can_be_made_again_from_its_seed():
    table = run()
    assert table["realisation"].tolist() == sorted([0, 1, 2, 3] * 4)
    assert table["seed"].nunique() == 4
    last = table.iloc[-1]
    edges = make(seed=last["seed"])
    found, planted = hp.large_edge_communities(edges, 6, 4), hp.Cover.from_node_property(edges)
    assert last["similarity"] == pytest.approx(hp.element_centric_similarity(found, planted))


@pytest.mark.slow
def test_processes_give_the_same_table():
    pd.testing.assert_frame_equal(run(n_jobs=2), run(), check_exact=True)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            table = run(n_jobs=-1)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    pd.testing.assert_frame_equal(table, run(), check_exact=True)


@pytest.mark.calibration
def test_a_slice_of_the_papers_first_figure(data):
    runs = figure_one.run(repeats=10, noises=[0.1])
    assert len(runs) == 10 * 2 * 57
    deviations = figure_one.deviations(runs, data, ["similarity"])
    assert deviations.to_numpy().max() < figure_one.TOLERANCE


def test_bad_arguments():
    with pytest.raises(TypeError, match="functools.partial"):
        hp.sweep_ensemble(make(seed=1), 2)
    with pytest.raises(ValueError, match="repeats must be at least 1"):
        hp.sweep_ensemble(make, 0)


def test_a_model_without_classes_has_no_scores_against_them():
    table = hp.sweep_ensemble(partial(hp.hyperbolic_edges, 200, {5: 1}, mean_hyperdegree=2), 2)
    assert table["modularity"].notna().all()
    assert {"similarity", "nmi"}.isdisjoint(table)
