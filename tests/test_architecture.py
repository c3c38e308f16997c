"""The rules of docs/architecture.md that ruff and import-linter cannot hold."""

import graphlib
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
FRONT_DOORS = {
    "samplers",
    *(f"samplers.{name}" for name in ("numbers", "cancel", "files", "commands.terminal")),
    *(f"samplers.{name}" for name in ("formula", "data", "distributions", "plane", "envelopes")),
    *(f"samplers.{name}" for name in ("bayes", "methods", "diagnostics", "teaching", "working")),
}


@pytest.fixture(scope="module")
def imports():
    graph = grimp.build_graph("samplers", "explorer", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_the_app_uses_only_the_library_s_front_doors(imports):
    used = {name for module in imports if module.startswith("explorer") for name in imports[module]}
    assert {name for name in used if name.startswith("samplers")} <= FRONT_DOORS
    assert len(FRONT_DOORS) <= 15


def test_no_modules_import_each_other(imports):
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)
