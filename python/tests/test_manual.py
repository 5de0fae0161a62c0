"""The docstrings' examples, the manual's Python and the example scripts."""

import doctest
import importlib
import pkgutil
import re
import shutil
import subprocess
import sys

import fgt_transform as fgt
import pytest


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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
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
    errors = [float(line.split()[-1]) for line in printed.splitlines()]
    assert max(errors[:3]) < errors[3] / 2
    assert (tmp_path / "clusterers.pdf").read_bytes().startswith(b"%PDF")


def test_the_network_learns(root, tmp_path):
    assert (
        float(python(root / "python/examples/train_network.py", folder=tmp_path).split()[-1]) > 0.9
    )


def test_the_package_imports_no_optional_library(tmp_path):
    loaded = python("-c", "import sys, fgt_transform; print(*sys.modules)", folder=tmp_path).split()
    assert "fgt_transform" in loaded and not {"torch", "pandas", "networkx"} & set(loaded)
