"""What users may rely on, and the shape of the package."""

import ast
import inspect
import re
import runpy
from pathlib import Path

import pytest

import hnx_percolation as hp
from hnx_percolation import cli

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"_runtime"},
    {"_sparse"},
    {"_kernels", "core"},
    {"_percolation", "_hierarchy"},
    {"_mixture"},
    {"metrics", "generators", "io", "preprocess"},
    {"analysis"},
    {"community"},
    {"experiments", "drawing", "datasets"},
    {"_plugin"},
    {"cli"},
    {"__main__", "__init__"},
]


def public_objects():
    objects = {name: getattr(hp, name) for name in hp.__all__}
    del objects["community"], objects["datasets"]
    for prefix, module in (("datasets", hp.datasets), ("cli", cli)):
        objects |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    for kind in (hp.Cover, hp.EdgeList, hp.CommunityTree, hp.Timeline):
        members = (name for name in vars(kind) if not name.startswith("_"))
        objects |= {f"{kind.__name__}.{name}": getattr(kind, name) for name in members}
    return objects


def as_documented(name, value):
    if not inspect.isroutine(value) and value not in (hp.Cover, hp.EdgeList):
        return name
    parameters = inspect.signature(value).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def test_names_and_signatures_are_those_in_the_reference():
    """A released line of docs/api.md may gain optional arguments, and may not lose any."""
    reference = (ROOT / "docs" / "api.md").read_text("utf-8").partition("## Limits")[0]
    documented = re.findall(r"^\| `([^`]+)` \|", reference, re.MULTILINE)
    assert sorted(documented) == sorted(as_documented(*item) for item in public_objects().items())
    assert set(hp.community.__all__) == {
        *(
            f"{method}_{version}"
            for method in ("large_edge", "small_edge", "clique", "auto")
            for version in ("communities", "percolation")
        ),
        "clique_projection",
        "mixture_clustering",
        "mixture_communities",
        "sweep",
        "community_tree",
        "track_communities",
    }


@pytest.mark.parametrize(("name", "value"), public_objects().items(), ids=list(public_objects()))
def test_every_public_name_has_an_example(name, value):
    assert ">>>" in value.__doc__


def hypergraph_version(name):
    heavy = "_clustering" if name.startswith("mixture") else "_percolation"
    return re.sub("_edges$", "_hypergraph", name.replace("_communities", heavy))


@pytest.mark.parametrize(
    ("light", "heavy"),
    [
        (name, hypergraph_version(name))
        for name in hp.__all__
        if re.fullmatch(r"(?!draw|filter|track|truncate).*_(communities|edges)", name)
    ],
)
def test_both_versions_take_the_same_arguments(light, heavy):
    assert as_documented("", getattr(hp, light)) == as_documented("", getattr(hp, heavy))


def test_imports_go_one_way():
    level = {name: index for index, layer in enumerate(LAYERS) for name in layer}
    for path in (ROOT / "hnx_percolation").rglob("*.py"):
        parts = path.relative_to(ROOT / "hnx_percolation").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                for target in {name.partition(".")[0] for name in names} - {"__version__"}:
                    assert level[target] < level[parts[0]], f"{path} imports {target}"


def test_the_script_draws_every_picture_of_the_manual(tmp_path):
    runpy.run_path(str(ROOT / "docs" / "pictures.py"))["main"](tmp_path)
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    shown = {
        name
        for page in pages
        for name in re.findall(r'src="(?:docs/)?(.+?)"', page.read_text("utf-8"))
    }
    assert {path.name for path in tmp_path.iterdir()} == shown - {
        "page.png"
    }  # a browser takes that
