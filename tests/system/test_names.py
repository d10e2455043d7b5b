"""A variable is named for what it holds: `for vent in vents`, and never `for each in vents`."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = ("benchmarks", "calculations", "compliance", "demo", "reports", "rules")
MAY_BIND = re.compile(r"\beach(?:[,:=)]| in\b| :?=)")
"""Parsing every module would take seconds."""
IN_A_TAG = re.compile(r"\{% (?:for (?:\w+, )*each\b|[^%]*\b(?:each=|as each %))")


def lines_that_bind_each(source):
    return [
        node.lineno
        for node in (ast.walk(ast.parse(source)) if MAY_BIND.search(source) else ())
        if (isinstance(node, ast.arg) and node.arg == "each")
        or (isinstance(node, ast.Name) and node.id == "each" and isinstance(node.ctx, ast.Store))
    ]


@pytest.mark.parametrize("source", ["[1 for n, each in x]", "lambda each: 1", "each = 1", "(each := 1)"])
def test_a_binding_is_found_and_prose_is_not(source):
    assert lines_that_bind_each(f'"""One for each in turn."""\n{source}') == [2]


def test_no_variable_is_named_each():
    modules = [path for name in PACKAGES for path in (ROOT / name).rglob("*.py")]
    templates = list((ROOT / "templates").rglob("*.html"))
    assert min(len(modules), len(templates)) > 100
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in modules
        if "migrations" not in path.parts
        for line in lines_that_bind_each(path.read_text("utf-8"))
    ]
    found += [str(path.relative_to(ROOT)) for path in templates if IN_A_TAG.search(path.read_text("utf-8"))]
    assert found == []
