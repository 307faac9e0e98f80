"""The examples, and those in the docstrings."""

import doctest
import importlib
import pkgutil

import mokp


def test_quickstart(python, examples):
    lines = python(examples / "quickstart.py", check=True).stdout.splitlines()
    assert (lines[0], len(lines)) == ("[24 11] a b d", 7)


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(mokp.__path__, "mokp.")]
    modules = [importlib.import_module(name) for name in names if name != "mokp.__main__"]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0
