"""Compiling and caching, each seen from a fresh interpreter."""

import os
import shutil
import subprocess
import sys

from tests.support import ROOT


def python(*arguments, folder=ROOT, **variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "PYTEST_"))}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=inherited | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def test_the_properties_hold_with_bounds_checking_on():
    tests = "tests/heuristics/test_properties.py"
    output = python("-m", "pytest", "-v", "-p", "no:cacheprovider", tests, NUMBA_BOUNDSCHECK="1")
    assert "test_bounds_checking_reaches_into_the_kernels PASSED" in output


def test_an_install_where_nothing_can_be_written_still_runs(tmp_path):
    shutil.copytree(ROOT / "heuristics", tmp_path / "frozen", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the way stops even an administrator, whom permissions would not.
    for package in list(tmp_path.rglob("__init__.py")):
        blocked = package.with_name("__pycache__")
        blocked.touch()
    script = """
from frozen.moga import Moga
from spindleshop.instances import Goal, Instance, Operation, Speed
from spindleshop.instances.solving.budget import Budget
shop = Instance("shop", [Operation("J", 1, "M", [Speed("1", 1)])])
print(Moga().solve_goals(shop, [Goal.single("makespan")], Budget.of(1))[0].value)
"""
    # Compiling takes longer than the time limit, and must not count against it.
    assert python("-c", script, folder=tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "1.0"
    assert not list(tmp_path.rglob("*.nbi"))


def test_the_cache_is_used_but_never_when_a_callee_has_changed_or_it_is_damaged(tmp_path):
    header = "from spindleshop.instances.solving.jit import kernel\n"
    (tmp_path / "outer.py").write_text(header + "from inner import inner\n@kernel\ndef outer(): return inner() + 1\n")

    def result_and_cache_hits(number):
        (tmp_path / "inner.py").write_text(header + f"@kernel\ndef inner(): return {number}\n")
        script = "from outer import outer; print(outer(), len(outer._entry.stats.cache_hits))"
        return python("-B", "-c", script, folder=tmp_path)

    assert result_and_cache_hits(1) == "2 0"
    assert result_and_cache_hits(1) == "2 1"
    assert result_and_cache_hits(5) == "6 0"
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(b"cut short")
    assert result_and_cache_hits(5) == "6 0"


def test_settings_load_without_numba():
    assert python("-c", "import sys, spindleshop.heuristics; print('numba' in sys.modules)") == "False"
