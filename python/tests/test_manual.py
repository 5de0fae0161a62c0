"""The docstrings' examples, the manual's Python and the example scripts."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shutil
import subprocess
import sys

import fgt_transform as fgt
import pytest

EXTRAS = ["fgt_transform.plot", "fgt_transform.torch"]


def python(*arguments, folder):
    command = [sys.executable, "-W", "error::UserWarning", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(fgt.__path__, "fgt_transform.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["fgt_transform", *names]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 40


@pytest.mark.parametrize(
    "page",
    ["README.md", "python/README.md"]
    + [f"docs/{name}.md" for name in ["python", "clustering", "figures", "filters"]],
)
def test_pages(page, root, tmp_path):
    """Each block goes on from the earlier ones, but for whole programs."""
    shutil.copytree(root / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    programs = [block for block in blocks if "__main__" in block]
    assert len(blocks) > len(programs)
    for program in ["".join(block for block in blocks if block not in programs), *programs]:
        (tmp_path / "page.py").write_text(program, "utf-8")
        python("page.py", folder=tmp_path)


def test_the_comparison_of_clusterers(root, tmp_path):
    printed = python(root / "python/examples/compare_clusterers.py", folder=tmp_path)
    errors = [float(line.split()[1]) for line in printed.splitlines()]
    assert len(errors) == 4 and max(errors[:3]) < errors[3] - 6
    assert (tmp_path / "clusterers.pdf").read_bytes().startswith(b"%PDF")


def test_the_network_learns(root, tmp_path):
    assert (
        float(python(root / "python/examples/train_network.py", folder=tmp_path).split()[-1]) > 0.9
    )


def test_the_package_imports_only_numpy_and_scipy(tmp_path):
    program = """
import sys, numpy, scipy.sparse
before = set(sys.modules)
import fgt_transform
print(*set(sys.modules) - before)
"""
    loaded = {name.split(".")[0] for name in python("-c", program, folder=tmp_path).split()}
    assert loaded - sys.stdlib_module_names - {"numpy", "scipy"} == {"fgt_transform"}


def public_callables():
    for module in map(importlib.import_module, ["fgt_transform", *EXTRAS]):
        for name in module.__all__:
            item = getattr(module, name)
            if getattr(item, "__module__", "").startswith("fgt_transform"):
                yield name, item
                members = vars(item) if inspect.isclass(item) else {}
                for member in members:
                    if not member.startswith("_") and inspect.isroutine(getattr(item, member)):
                        yield f"{name}.{member}", getattr(item, member)


def test_docstrings_describe_every_parameter():
    """Ruff checks a section's entries, but does not ask for the section."""
    callables = dict(public_callables())
    assert len(callables) > 40
    for name, item in callables.items():
        described = re.findall(r"^(\w[\w, ]*) : ", inspect.getdoc(item), re.MULTILINE)
        parameters = set(inspect.signature(item).parameters) - {"self"}
        assert parameters <= set(", ".join(described).split(", ")), name
