"""The Python package's imports, and the includes between the engine's folders, point one way."""

import ast
import graphlib
import importlib
import re
from importlib.util import resolve_name

import pytest
from conftest import ROOT


def test_no_module_imports_one_that_imports_it():
    """An import inside a function, or only for the types, counts too."""
    paths = {".".join(path.relative_to(ROOT / "scripts").with_suffix("").parts): path
             for path in (ROOT / "scripts/binodal").rglob("*.py")}
    graph = {name.removesuffix(".__init__"): set() for name in paths}
    for name, path in paths.items():
        needs = graph[name.removesuffix(".__init__")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                needs.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""),
                                      name.rpartition(".")[0])
                needs.update(module if (module := f"{source}.{alias.name}") in graph else source
                             for alias in node.names)
    order = list(graphlib.TopologicalSorter(graph).static_order())  # or it names a circle
    assert order.index("binodal.snapshot") < order.index("binodal.run") < order.index("binodal")


def test_no_folder_of_the_engine_includes_one_that_includes_it():
    lib = ROOT / "lib"
    graph = {}
    for path in [*lib.rglob("*.?pp"), *lib.rglob("*.inc")]:
        folder = path.relative_to(lib).parts[0]
        text = path.read_text(encoding="utf-8")
        needs = graph.setdefault(folder, set())
        needs.update(set(re.findall(r'#include "(\w+)/', text)) - {folder})
        if "#include <binodal/" in text and folder != "include":
            needs.add("include")
    assert all((lib / folder).is_dir() for needs in graph.values() for folder in needs)
    order = list(graphlib.TopologicalSorter(graph).static_order())  # or it names a circle
    layers = "include base grid rhs schemes stepping diagnostics run study".split()
    assert [folder for folder in order if folder in layers] == layers


@pytest.mark.parametrize("module, names", [
    ("run", "Directory Ensemble Run Sweep Task open"), ("snapshots", "Snapshot Snapshots")])
def test_released_names_stay_where_they_were(module, names):
    assert set(names.split()) <= set(dir(importlib.import_module(f"binodal.{module}")))
