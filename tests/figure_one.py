"""The paper's first figure, shared by a test (a slice) and a benchmark (the whole)."""

from functools import partial

import numpy as np
import pandas as pd

import hnx_percolation as hp

KEYS = ["planted_by", "noise", "method", "size", "overlap"]
SCORES = ["similarity", "largest_fraction", "overlap_fraction", "modularity"]
TOLERANCE = 4.5  # standard errors; among 912 normal deviations, passed once in 160 figures
SIZES = {"large": (6, 7, 8), "small": (3, 4, 5)}
GRID = {
    "large": {"min_edge_size": range(3, 9), "min_overlap": range(1, 8)},
    "small": {"max_edge_size": range(3, 9), "min_fraction": [0.5, 0.6, 0.7, 0.8, 0.9]},
}


def run(repeats, n_jobs=1, noises=(0.0, 0.1)):
    tables = []
    for planted_by, other in (("large", "small"), ("small", "large")):
        for noise in noises:
            sizes = {"sizes": SIZES[planted_by], "noise_sizes": SIZES[other]}
            make = partial(hp.modular_edges, noise=noise, **sizes)
            table = hp.sweep_ensemble(make, repeats, grid=GRID, seed=len(tables), n_jobs=n_jobs)
            tables.append(table.assign(planted_by=planted_by, noise=noise))
    runs = pd.concat(tables, ignore_index=True)
    return runs.assign(
        size=runs["max_edge_size"].fillna(runs["min_edge_size"]).astype(int),
        overlap=runs["min_fraction"].fillna(runs["min_overlap"].astype(float)),
    )


def deviations(runs, data, scores=SCORES):
    """How far each mean is from the paper's, in standard errors of the difference."""
    groups = runs.groupby(KEYS)[scores]
    means, spread = groups.mean(), groups.std()
    paper = pd.read_csv(data / "expected" / "figure1.csv", index_col=KEYS).loc[means.index]
    spread["similarity"] = np.maximum(spread["similarity"], paper["similarity_sd"])
    error = spread * np.sqrt(1 / runs["realisation"].nunique() + 1 / 100)
    return (means - paper[scores]).abs() / (error + 0.00005)  # the paper's means have 4 decimals
