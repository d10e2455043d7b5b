"""ruff refuses private attributes and imports. This looks for what it cannot see."""

import re
from importlib import import_module
from pathlib import Path

import pytest
from django.conf import settings

PACKAGES = ("compliance", "reports", "rules", "demo")
DOCUMENTED = {"_base_manager", "_default_manager", "_meta", "_open", "_save"}
HIDDEN = re.compile(
    r"_prefetched_objects_cache|_state\.(?!adding|db)|_connector=|creation_counter|\.query\.\w"
    r"|(get|set|delete)_cached_value|\bis_cached\("
)


def descendants(cls):
    for child in type.__subclasses__(cls):
        yield child
        yield from descendants(child)


@pytest.mark.long
def test_no_class_overrides_a_private_method_of_django():
    import_module(settings.ROOT_URLCONF)
    ours = {cls for cls in descendants(object) if str(cls.__module__).partition(".")[0] in PACKAGES}
    assert len(ours) > 100
    overridden = {
        f"{cls.__qualname__}.{name}"
        for cls in ours
        for name, value in vars(cls).items()
        if re.fullmatch(r"_[a-z]\w*[a-z]", name) and callable(value) and name not in DOCUMENTED
        for base in cls.__mro__
        if base.__module__.startswith("django.") and name in vars(base)
    }
    assert overridden == set()


def test_no_module_reaches_into_a_query_or_a_models_caches():
    root = Path(__file__).parents[2]
    modules = [
        path for name in PACKAGES for path in (root / name).rglob("*.py") if "migrations" not in path.parts
    ]
    assert len(modules) > 100
    assert [str(path) for path in modules if HIDDEN.search(path.read_text("utf-8"))] == []
