"""``python docs/pictures.py FOLDER`` draws the manual's pictures from the detectors' results."""

import shutil
import sys
import tempfile
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

import hnx_percolation as hp

Positions = dict[int, tuple[float, float]]


def draw_rule(path: Path, edges: list[list[int]], cover: hp.Cover, pos: Positions) -> None:
    figure = Figure(figsize=(6, 2.6), layout="constrained")
    ax = hp.draw_hyperedges(edges, cover, pos=pos, ax=figure.add_subplot())
    ax.get_legend().remove()
    figure.savefig(path, dpi=110, bbox_inches="tight")


def main(folder: Path) -> None:
    papers = ["Ada Bo Cy", "Ada Bo Di", "Bo Di Eve", "Eve Flo Gus", "Flo Gus Hal", "Hal Ida"]
    H, figure = [paper.split() for paper in papers], Figure(figsize=(7, 3.6), layout="compressed")
    hp.draw_hyperedges(H, hp.large_edge_communities(H, 3), ax=figure.add_subplot())
    figure.savefig(folder / "start.png", dpi=120, bbox_inches="tight")

    papers = {"paper 1": "Ada Bo Cy", "paper 2": "Cy Di Eve", "paper 3": "Bo Di"}
    comparison = hp.compare_with_projection({x: papers[x].split() for x in papers}, 3)
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    hp.draw_bridge(comparison, 0, 1, axes=figure.subplots(1, 2))
    figure.savefig(folder / "bridge.png", dpi=100)

    edges = [[1, 2, 3], [2, 3, 4], [4, 5, 6], [5, 6, 7], [7, 8]]
    pos = {1: (0, 0), 2: (1, 0.7), 3: (1, -0.7), 4: (2, 0), 5: (3, 0.7), 6: (3, -0.7), 7: (4, 0)}
    cover = hp.large_edge_communities(edges, 3, 2)
    draw_rule(folder / "large-edge.png", edges, cover, pos | {8: (5, 0)})

    edges = [[1, 2, 3], [2, 3, 4], [1, 4, 5], [5, 6, 7]]
    pos = {1: (1.6, 1), 2: (0, 0.6), 3: (0, -0.6), 4: (1.6, -1), 5: (2.8, 0), 6: (4, 0.7)}
    cover = hp.small_edge_communities(edges, 3, 0.75)
    draw_rule(folder / "small-edge.png", edges, cover, pos | {7: (4, -0.7)})

    edges = [[1, 2, 3], [1, 2, 4], [1, 3, 4], [2, 3, 4, 5], [5, 6, 7], [5, 6, 8], [5, 7, 8]]
    edges.append([6, 7, 8])
    pos = {1: (0, 0), 2: (1, 1), 3: (1.3, 0), 4: (1, -1), 5: (2.9, 0), 6: (4.2, 1), 7: (4.2, -1)}
    draw_rule(folder / "cohesion.png", edges, hp.adaptive_communities(edges), pos | {8: (5.2, 0)})

    groups = range(1, 7), range(7, 13)
    edges = [list(pair) for group in groups for pair in combinations(group, 2)] + [[1, 8], [5, 10]]
    turns = {node: np.pi / 3 * node for node in range(1, 13)}
    pos = {node: (np.cos(turn) + 3.2 * (node > 6), np.sin(turn)) for node, turn in turns.items()}
    draw_rule(folder / "mixture.png", edges, hp.mixture_communities(edges), pos)

    H, figure = hp.datasets.load("lesmis"), Figure(figsize=(12, 9), layout="compressed")
    hp.draw_hyperedges(H, hp.large_edge_communities(H, 4), ax=figure.add_subplot())
    figure.savefig(folder / "lesmis.png", dpi=100)

    cover, figure = hp.mixture_communities(H), Figure(figsize=(11, 3.8), layout="constrained")
    hp.draw_community_tree(H, hp.community_tree(H, cover), ax=figure.add_subplot())
    figure.savefig(folder / "tree.png", dpi=100)

    scenes = [(int(name[0]), who) for name, who in H.incidence_dict.items()]
    by_volume = hp.EdgeList.from_frame(pd.DataFrame(scenes, columns=["volume", "who"]), None, "who")
    detector = partial(hp.large_edge_communities, min_edge_size=3, min_overlap=2)
    timeline = hp.track_communities(by_volume, "volume", detector=detector)
    figure = Figure(figsize=(12, 6), layout="constrained")
    hp.draw_timeline(timeline, ax=figure.add_subplot())
    figure.savefig(folder / "timeline.png", dpi=100)


def photograph_page(path: Path) -> None:
    H = hp.datasets.load("lesmis")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        words: Any = {"title": "Les Misérables", "nouns": ("characters", "scenes")}
        hp.write_html(H, hp.mixture_communities(H), file := Path(scratch) / "page.html", **words)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 640}, offline=True)
        page.goto(file.as_uri())
        page.wait_for_selector("#map[data-view]")
        page.screenshot(path=path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
    photograph_page(Path(sys.argv[1]) / "page.png")
