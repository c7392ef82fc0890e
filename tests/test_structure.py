"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
from collections import Counter

from daq.storage.cache import source_digest
from tests.support import ROOT

PACKAGES = ("pilewatch", "dashboard", "simulators", "daq", "drivers", "analysis")


def definitions(*packages):
    for path in (path for package in packages for path in (ROOT / package).glob("**/*.py")):
        yield from ((path, node) for node in ast.parse(path.read_text("utf-8")).body)


def test_no_class_name_is_used_twice():
    names = Counter(node.name for _, node in definitions(*PACKAGES) if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_each_public_function_of_the_analysis_says_what_it_returns():
    silent = [
        f"{path.name}: {node.name}"
        for path, node in definitions("analysis")
        if isinstance(node, ast.FunctionDef)
        and node.name[0] != "_"
        and not isinstance(node.returns, ast.Constant)
        and not (ast.get_docstring(node) or "").startswith(("Return", "Yield"))
    ]
    assert silent == []


def test_the_caches_depend_on_source_that_exists():
    calls = [
        node
        for _, top in definitions("daq")
        for node in ast.walk(top)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "source_digest"
    ]
    patterns = [each.value for call in calls for each in ast.walk(call) if isinstance(each, ast.Constant)]
    assert len(calls) == 2
    assert all(source_digest(pattern) != source_digest() for pattern in patterns)
