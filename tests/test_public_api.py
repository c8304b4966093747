"""What users may rely on, and the shape of the package."""

import ast
import inspect
import re
import runpy
import textwrap
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import hnx_percolation as hp
from hnx_percolation import cli

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"_runtime", "_version"},
    {"_sparse"},
    {"core"},
    {"_algorithms"},
    {"metrics", "generators", "io", "preprocess"},
    {"analysis"},
    {"community"},
    {"_trust", "_time"},
    {"experiments", "datasets"},
    {"drawing"},
    {"_plugin", "_backend"},
    {"cli"},
    {"__main__", "__init__"},
]


def public_objects():
    objects = {name: getattr(hp, name) for name in hp.__all__}
    del objects["community"], objects["datasets"]
    for prefix, module in (("datasets", hp.datasets), ("cli", cli)):
        objects |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    for kind in (hp.Cover, hp.EdgeList, hp.CommunityTree, hp.Timeline, hp.ProjectionComparison):
        members = (name for name in vars(kind) if not name.startswith("_"))
        objects |= {f"{kind.__name__}.{name}": getattr(kind, name) for name in members}
    return objects


def as_documented(name, value):
    if not inspect.isroutine(value) and value not in (hp.Cover, hp.EdgeList):
        return name
    parameters = inspect.signature(value).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def signature_in(line):
    """Each parameter's name, kind and default, from a line of the stored list."""
    scope = {}
    exec(f"def function{line[line.index('(') :]}: pass", scope)
    return inspect.signature(scope["function"]).parameters


RELEASED = {
    line
    for path in ROOT.glob("tests/stored/signatures-*")
    for line in path.read_text().splitlines()
}
# The k-clique functions have another default engine, with the same results and without two limits.
NEW_DEFAULTS = {
    "engine='networkx'": "engine='fast'",
    "max_cliques=500000, max_pairs=5000000": "max_cliques=None, max_pairs=None",
}


@pytest.mark.parametrize("line", sorted(RELEASED))
def test_released_names_and_arguments_still_work(line):
    for old, new in NEW_DEFAULTS.items():
        line = line.replace(old, new)
    name = line.partition("(")[0]
    value = public_objects()[name]
    if "(" in line:
        released, now = (list(signature_in(x).values()) for x in (line, as_documented(name, value)))
        assert now[: len(released)] == released
        assert all(
            x.default is not x.empty or x.kind is x.VAR_KEYWORD for x in now[len(released) :]
        )


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    listed = re.findall(r"^   ([\w.]+)$", reference, re.MULTILINE)
    assert sorted(listed) == sorted(
        name for name in public_objects() if not re.match(r"[A-Z]\w+\.", name)
    )
    assert set(hp.community.__all__) == {
        *(
            f"{method}_{kind}"
            for method in ("large_edge", "small_edge", "adaptive", "clique", "auto")
            for kind in ("communities", "percolation")
        ),
        *("clique_projection", "mixture_clustering", "mixture_communities"),
        *("sweep", "community_tree", "track_communities"),
        *("grow_communities", "split_communities"),
    }


@pytest.mark.parametrize(("name", "value"), public_objects().items(), ids=list(public_objects()))
def test_every_docstring_is_complete(name, value):
    ignored = {"GL01", "GL02", "ES01"}  # our summaries follow the quotes, and may be enough
    if isinstance(value, property):
        ignored |= {"SA01", "RT01", "EX01"}  # its example needs no heading
    if value in (hp.CommunityTree, hp.Timeline):
        ignored |= {"PR01"}  # users do not call these
    assert [x for x in validate(f"hnx_percolation.{name}")["errors"] if x[0] not in ignored] == []
    assert ">>>" in value.__doc__
    if inspect.isroutine(value):
        stated = {x.name: x.type for x in NumpyDocString(inspect.getdoc(value))["Parameters"]}
        for each in inspect.signature(value).parameters.values():
            if each.default is not each.empty:
                default = f"default {each.default!r}".replace("'", '"')
                assert stated[each.name].endswith(
                    (default, "optional" if each.default is None else default)
                )


def documented_parameters(value):
    found = NumpyDocString(inspect.getdoc(value))["Parameters"]
    return {each.name: (each.type, " ".join(each.desc)) for each in found}


def test_every_docstring_stands_whole_in_the_source():
    for name, value in public_objects().items():
        if not isinstance(value, property):
            source = ast.parse(textwrap.dedent(inspect.getsource(value))).body[0]
            assert ast.get_docstring(source) == inspect.getdoc(value), name
            assert not re.search(
                r"^ *{[A-Za-z_]+(: \w+)?}$", ast.get_docstring(source), re.MULTILINE
            ), name


# The parameters whose text is the same in all docstrings, and the functions that have their own.
SHARED = {
    "H": {"EdgeList", "draw_hyperbolic"},
    "cover": {
        "Cover",
        "draw_hyperbolic",
        "community_stability",
        "community_significance",
        "split_communities",
        "trust_table",
    },
    "a, b": {"ProjectionComparison.bridge", "draw_bridge"},
    "weight": {"mixture_communities", "grow_communities"},
    "min_edges": {"adaptive_communities"},
    "only": {"split_communities", "draw_timeline"},
    "seed": {"mixture_communities"},
    "names": {"merge_nodes", "draw_timeline"},
    "labels": {"Cover.from_labels", "draw_bridge"},
    **dict.fromkeys(["ax", "colors", "legend", "links", "node_size"], ()),
    **dict.fromkeys(["pos", "unassigned", "nouns", "title", "progress"], ()),
    **dict.fromkeys(["merge", "min_nodes", "k", "engine", "max_cliques"], ()),
    "properties": {"Cover.to_hypergraph"},
}


@pytest.mark.parametrize("parameter", SHARED)
def test_shared_paragraphs_are_equal(parameter):
    texts = {}
    for name, value in public_objects().items():
        is_short = "in full." in value.__doc__
        found = documented_parameters(value).get(parameter)
        if found and not (is_short or name in SHARED[parameter]):
            texts.setdefault(found[1], []).append(name)
    assert len(texts) == 1, texts


def hypergraph_version(name):
    heavy = "_clustering" if name.startswith("mixture") else "_percolation"
    return re.sub("_edges$", "_hypergraph", name.replace("_communities", heavy))


@pytest.mark.parametrize(
    ("light", "heavy"),
    [
        (name, hypergraph_version(name))
        for name in hp.__all__
        if re.fullmatch(
            r"(?!draw|filter|grow|match|select|shuffle|split|track|truncate).*_(communities|edges)",
            name,
        )
    ],
)
def test_both_versions_take_the_same_arguments(light, heavy):
    assert as_documented("", getattr(hp, light)) == as_documented("", getattr(hp, heavy))
    full, short = (documented_parameters(getattr(hp, name)) for name in (light, heavy))
    for name, (kind, text) in full.items():
        assert short[name][0] == kind
        assert text.startswith(short[name][1])


def test_imports_go_one_way():
    level = {name: index for index, layer in enumerate(LAYERS) for name in layer}
    for path in (ROOT / "hnx_percolation").rglob("*.py"):
        parts = path.relative_to(ROOT / "hnx_percolation").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                for target in {name.partition(".")[0] for name in names}:
                    assert level[target] < level[parts[0]], f"{path} imports {target}"


@pytest.mark.slow
def test_the_script_draws_every_picture_of_the_manual(tmp_path):
    runpy.run_path(str(ROOT / "docs" / "pictures.py"))["main"](tmp_path)
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    shown = {
        name
        for page in pages
        for name in re.findall(r"\]\((?:docs/)?([\w-]+\.png)\)", page.read_text("utf-8"))
    }
    assert {path.name for path in tmp_path.iterdir()} == shown - {
        "page.png"
    }  # a browser takes that
