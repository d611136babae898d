import json

from spindleshop.compare import explain
from spindleshop.compare.cli import main
from spindleshop.instances import violations, write
from tests.support import shop

# Three jobs of 2 min on one machine take 6. In the LP, y = 1/2 frees every row, which leaves one job's 2.
QUEUE = shop(*[[("M1", 2)]] * 3)


def trials(lesson):
    return {trial["name"]: trial for trial in json.loads(lesson.to_json())["big_m"]}


def test_only_the_load_rows_lift_the_lp_bound():
    lesson = explain(QUEUE, big_m=True)
    trial_of = trials(lesson)
    assert [trial["lp_bound"] for trial in trial_of.values()] == [2, 2, 2, 2, 2, 6, None]
    assert trial_of["a million horizons"]["big_m"] == [6e6, 6e6]
    for name in ("tight for each pair", "the horizon", "tight, with load rows", "CP-SAT, without M"):
        assert [trial_of[name][key] for key in ("claim", "makespan", "truly_optimal")] == ["optimal", 6, True]
    text = " ".join(str(lesson).split())
    assert "a tight M leaves the LP bound at 2. Adding the load rows moves the LP bound from 2 to 6" in text
    assert "an optimum happens to survive" in text
    assert {fault.kind for fault in violations(QUEUE, lesson.experiment.relaxations["the horizon"])} == {"overlap"}


def test_a_small_m_that_loses_the_optimum_is_caught():
    # The least makespan is 7, with J1 first on M1 and J2 last. No machine's load is above 5, and M = 5 holds
    # J2's end within 5 of J1's start. So J1 starts at 2 and ends at 8.
    instance = shop([("M1", 1), ("M2", 5)], [("M3", 3), ("M4", 3), ("M1", 1)])
    small = trials(explain(instance, big_m=True))["too small"]
    assert [small[key] for key in ("big_m", "claim", "makespan", "truly_optimal")] == [[5, 5], "optimal", 8, False]
    # The revisit keeps J1's two operations on M1 further apart than the load, and J2 must be near both.
    instance = shop([("M1", 1), ("M2", 2), ("M3", 2), ("M4", 2), ("M1", 1)], [("M1", 1)])
    small = trials(explain(instance, big_m=True))["too small"]
    assert [small[key] for key in ("claim", "answer", "truly_optimal")] == ["infeasible", None, False]


def test_an_answer_below_the_optimum_is_never_called_valid():
    huge = trials(explain(shop(*[[("M1", 2), ("M2", 3)]] * 4), big_m=True))["a million horizons"]
    is_right = abs(huge["answer"] - (2 + 4 * 3)) < 1e-4
    assert (not huge["fault"], huge["truly_optimal"]) == (is_right, is_right)


def test_without_time_nothing_is_claimed():
    lesson = explain(QUEUE, big_m=True, time_limit=0)
    assert {(trial["claim"], trial["truly_optimal"]) for trial in trials(lesson).values()} == {("unknown", None)}


def test_out_holds_the_chart_and_every_format(tmp_path):
    write(QUEUE, tmp_path / "queue.csv")
    assert main(["explain", str(tmp_path / "queue.csv"), "--big-m", "--out", str(tmp_path / "out")]) == 0
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"relaxation.svg", "what-m-does.csv", "explanation.tex", "explanation.json", "report.html"} <= names
    lp, _, real = explain(QUEUE, big_m=True).relaxation_chart().axes
    hatched = [
        [len(one.get_paths()) for one in axes.collections if one.get_label() == "overlaps"] for axes in (lp, real)
    ]
    assert [any(counts) for counts in hatched] == [True, False]
