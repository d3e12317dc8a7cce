import ast
import re
from graphlib import TopologicalSorter

import pytest
from support import ROOT

import lifelaws
from lifelaws.pipeline.runner.imports import PACKAGE, files_used

LEAVES = {"covariates", "data", "errors", "former_modules", "statuses", "progress", "ranking", "__version__"}
# What each part may import, besides itself and the leaves.
ALLOWED = {"engine": set(), "io": set(), "laws": {"engine"}, "render": {"io"}}
ALLOWED["inference"] = ALLOWED["laws"] | {"laws"}
ALLOWED["simulation"] = ALLOWED["inference"] | {"inference", "io"}
ALLOWED["plots"] = ALLOWED["inference"] | {"inference", "io", "render"}
ALLOWED["result"] = ALLOWED["plots"] | {"plots"}
ALLOWED["bayesian"] = ALLOWED["result"] | {"result"}
ALLOWED["api"] = ALLOWED["result"] | {"result"}
ALLOWED["study"] = ALLOWED["plots"] | {"plots", "simulation"}
ALLOWED["audit"] = ALLOWED["study"] | {"study"}
ALLOWED["replication"] = ALLOWED["audit"] | {"audit"}
ALLOWED["pipeline"] = ALLOWED["replication"] | {"replication"}
ALLOWED["commands"] = ALLOWED["pipeline"] | {"pipeline", "api"}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            # The fingerprints that decide reruns read only `from lifelaws... import`.
            assert not any(alias.name.startswith("lifelaws") for alias in node.names), file
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, file
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", ALLOWED)
def test_imports_run_one_way(part):
    files = [*(PACKAGE / part).rglob("*.py"), *PACKAGE.glob(f"{part}.py")]
    assert files
    names = {name for file in files for name in imports(file)}
    assert {name.split(".")[1] for name in names if name.startswith("lifelaws.")} <= ALLOWED[
        part
    ] | LEAVES | {part}
    assert not any(name.startswith("snakemake") for name in names)


@pytest.mark.parametrize("module", ["api.py", "result.py", "bayesian.py"])
def test_a_fit_needs_no_study_by_any_route(module):
    parts = {file.relative_to(PACKAGE).parts[0] for file in files_used(PACKAGE / module)}
    assert "plots" in parts
    assert parts.isdisjoint({"simulation", "study", "audit", "replication", "pipeline"})


def test_no_file_imports_itself_by_any_route():
    """Imports inside functions, and those for type checking alone, count too."""
    modules = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): file
        for file in PACKAGE.rglob("*.py")
    }
    graph = {
        name: {found if found in modules else found.rpartition(".")[0] for found in imports(file)}
        & modules.keys()
        for name, file in modules.items()
    }
    graph["lifelaws"] = set()  # it loads the public names only when they are asked for
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


def test_private_members_stay_in_the_file_of_their_class():
    reaches = []
    for file in (*PACKAGE.rglob("*.py"), *(ROOT / "workflow/scripts").glob("*.py")):
        nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {getattr(node.target, "id", None) for node in nodes if isinstance(node, ast.AnnAssign)}
        used = [node for node in nodes if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)]
        own |= {node.attr for node in used if getattr(node.value, "id", None) in ("self", "cls")}
        reaches += [f"{file.name}:{node.lineno} {node.attr}" for node in used if node.attr not in own]
    assert reaches == []


def test_a_rule_depends_on_the_modules_that_it_uses():
    def used(script):
        return {
            file.relative_to(PACKAGE).as_posix()
            for file in files_used(ROOT / f"workflow/scripts/{script}.py")
        }

    assert {"laws/catalogue/generators.py", "engine/vector_math.py", "inference/optimise/solver.py"} <= used(
        "fit"
    )
    assert not any(
        name.startswith(("render", "replication", "study")) for name in used("fit") | used("simulate")
    )
    assert "render/figure.py" in used("figures") - used("tables")
    assert PACKAGE / "replication/prose.py" in files_used(ROOT / "paper/summary.py")


def test_the_public_names_resolve_and_the_citation_has_this_version():
    assert all(getattr(lifelaws, name) for name in lifelaws.__all__)
    for page in ("CITATION.cff", "docs/reproducing.md"):
        assert lifelaws.__version__ in (ROOT / page).read_text()
