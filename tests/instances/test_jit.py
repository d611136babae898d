"""Compiling and caching, each seen from a fresh interpreter."""

import os
import subprocess
import sys

from tests.support import ROOT

HEADER = "from spindleshop.instances.solving.jit import kernel\n"


def python(*arguments, folder=ROOT, **variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "PYTEST_"))}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=inherited | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def test_the_kernels_keep_within_their_arrays():
    """moga and nsga2 only loop around what these tests call, so they are not compiled once more."""
    chosen = "test_a_chromosome or test_chromosomes or test_local_search or test_memetic_finds_a_whole or test_bounds"
    arguments = "-v", "-p", "no:cacheprovider", "tests/heuristics/test_properties.py", "-k", chosen
    output = python("-m", "pytest", *arguments, NUMBA_BOUNDSCHECK="1", NUMBA_OPT="0")
    assert "test_bounds_checking_reaches_into_the_kernels PASSED" in output


def test_the_heuristics_run_as_plain_python_for_a_debugger():
    script = """
from spindleshop.compare import solve
from spindleshop.heuristics import GaSettings
from tests.support import shop
routes = [("M1", (2, 3)), ("M3", (1, 3))], [[("M1", (3, 3)), ("M2", (1, 20))], ("M3", (2, 3))]
instance = shop(*routes, standby_power={"M1": 1, "M2": 1, "M3": 1}, machines_on="first-to-last")
for solver, population in (("moga", 30), ("memetic", 2)):
    print(solve(instance, solver, ga=GaSettings(population=population, generations=0)).solutions[0].value)
"""
    assert python("-c", script, NUMBA_DISABLE_JIT="1").split() == ["4.0", "4.0"]


def test_where_nothing_can_be_written_a_kernel_is_compiled_outside_the_time_limit(tmp_path):
    (tmp_path / "frozen.py").write_text(HEADER + "@kernel\ndef answer(): return 6 * 7\n")
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in the way stops even an administrator, whom permissions would not
    script = """
from frozen import answer
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling
budget = Budget.of(1000)
first, second = after_compiling(answer, budget), after_compiling(answer, budget)
print(answer(), first.deadline > budget.deadline, second.deadline == budget.deadline)
"""
    assert python("-c", script, folder=tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "42 True True"
    assert not list(tmp_path.rglob("*.nbi"))


def test_the_cache_is_used_but_never_when_a_callee_has_changed_or_it_is_damaged(tmp_path):
    (tmp_path / "outer.py").write_text(HEADER + "from inner import inner\n@kernel\ndef outer(): return inner() + 1\n")

    def result_and_cache_hits(number):
        (tmp_path / "inner.py").write_text(HEADER + f"@kernel\ndef inner(): return {number}\n")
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
