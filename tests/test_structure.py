"""The rules of docs/architecture.md that a program can check."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import relaxed

ROOT = Path(relaxed.__file__).parent
LAYERS = """
    errors schemes limits optional kernel rings truncated streams expressions definitions marks power_series
    zealous equations combinatorics families special dirichlet relations interop numerics newton_puiseux
    storage text cli __main__
""".split()  # noqa: SIM905
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


@cache
def imports(module):
    return list(_imports(module))


def _imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in MODULES else node.module


def test_imports_run_one_way():
    graph = {module: [name for name in imports(module) if name in MODULES] for module in MODULES}
    TopologicalSorter(graph).prepare()
    del graph["relaxed"]

    def layer(module):
        return LAYERS.index(module.split(".")[1])

    assert [(a, b) for a, names in graph.items() for b in names if layer(b) > layer(a)] == []


def test_only_the_rings_import_flint():
    users = {module for module in MODULES if any(name.startswith("flint") for name in imports(module))}
    assert all(module.startswith("relaxed.rings.") for module in users)


def test_no_module_shares_its_name_with_a_public_function():
    assert {module.removeprefix("relaxed.") for module in MODULES} & set(relaxed.__all__) == {
        "dirichlet",
        "special",
        "zealous",
    }


def test_every_public_name_loads():
    assert all(getattr(relaxed, name) is not None and name in dir(relaxed) for name in relaxed.__all__)
    assert not hasattr(relaxed, "no_such_name")
