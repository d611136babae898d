"""The commands `solve`, `lattice`, `front` and `compare`, as a user runs them."""

import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from spindleshop.compare.cli import main, output
from tests.support import shared_file

COMMAND = str(Path(sys.executable).with_name("spindleshop"))
HEADER = "job,operation,machine,speed,time,power,noise\n"
SMALL_GA = ["--population", "8", "--generations", "3"]


def run(capfd, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capfd.readouterr()


def test_compare_prints_a_row_for_each_weight_and_a_verdict(capfd):
    status, out, _ = run(capfd, "compare", "example-3x3")
    lines = out.splitlines()
    assert status == 0
    assert sum("cpsat+mip" in line for line in lines) == 21
    assert lines[-2].startswith("21 of 21 optima proven; moga hit")
    assert lines[-1].startswith("The optimal makespan is")


def test_compare_on_a_classic_file_gives_its_makespan_gap(capfd):
    status, out, _ = run(capfd, "compare", shared_file("public/jsplib/ft06"))
    assert status == 0
    assert "The optimal makespan is 55; moga reached" in out


def test_json_is_one_document_of_the_agreed_shape(capfd):
    status, out, _ = run(capfd, "compare", "example-3x3", "--order", 1, "--json", *SMALL_GA)
    document = json.loads(out)
    exact, heuristic = document["solutions"][0], document["solutions"][-1]
    assert (status, document["schema"], document["instance"]) == (0, 1, "example-3x3")
    assert set(document["box"]) == {"makespan", "energy", "noise", "proven"}
    assert (exact["solver"], exact["seed"], exact["weights"], exact["status"]) == ("cpsat", None, [1, 0, 0], "optimal")
    assert set(exact["schedule"][0]) == {"job", "operation", "machine", "speed", "start", "end"}
    assert (heuristic["solver"], heuristic["seed"], heuristic["bound"]) == ("moga", 0, None)
    assert set(document["gaps"][0]) == {"solver", "seed", "weights", "gap", "gap_at_most"}
    assert set(document["makespan_gaps"][0]) == {"solver", "seed", "makespan", "percent", "percent_at_most"}
    assert document["settings"]["ga"]["population"] == 8
    assert "ortools" in document["versions"]


def test_one_objective_has_its_own_unit_and_no_box(capfd, tmp_path):
    (tmp_path / "one.csv").write_text(HEADER + "J,1,M,slow,6,1,70\nJ,1,M,fast,2,6,80\n")
    _, out, _ = run(capfd, "solve", tmp_path / "one.csv", "--solver", "mip", "--minimize", "energy", "--json")
    document = json.loads(out)
    assert (document["box"], document["solutions"][0]["weights"], "gaps" in document) == (None, None, False)
    assert document["solutions"][0]["value"] == pytest.approx(6 * 1 / 60)


def test_several_instances_give_a_list(capfd):
    arguments = ("--solvers", "moga", "--order", 1, "--json", *SMALL_GA)
    _, out, _ = run(capfd, "compare", "example-3x3", "example-4x5", *arguments)
    assert [document["instance"] for document in json.loads(out)] == ["example-3x3", "example-4x5"]


def test_several_instances_end_in_one_table(capfd):
    _, out, _ = run(capfd, "compare", "example-3x3", "example-4x5", "--solvers", "cpsat", "--objectives", "makespan")
    assert [line.split()[:4] for line in out.splitlines()[-2:]] == [
        ["example-3x3", "cpsat", "1", "13"],
        ["example-4x5", "cpsat", "1", "24"],
    ]


def test_notes_go_to_standard_error_and_to_the_json_of_their_own_instance(capfd, tmp_path):
    (tmp_path / "a.csv").write_text("job,operation,machine,time,remark\nJ,1,M,2,x\n")
    (tmp_path / "b.csv").write_text("job,operation,machine,time\nJ,1,M,2\n")
    _, out, err = run(
        capfd, "compare", tmp_path / "a.csv", tmp_path / "b.csv", "--solvers", "cpsat", "--json", "--quiet"
    )
    assert ["remark" in str(document["notes"]) for document in json.loads(out)] == [True, False]
    assert err.count("remark") == 1


def test_quiet_drops_progress(capfd, monkeypatch):
    monkeypatch.setattr(output, "_SECONDS_BETWEEN_LOG_LINES", 0)
    assert "cpsat" in run(capfd, "solve", "example-3x3")[2]
    assert run(capfd, "solve", "example-3x3", "--quiet")[2] == ""


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_legacy_terminal_gets_plain_tables_and_a_plain_progress_bar(monkeypatch, encoding):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding, errors="backslashreplace", write_through=True)
    terminal.isatty = lambda: True
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, terminal)
    monkeypatch.setenv("TERM", "xterm")
    assert main(["solve", "example-3x3"]) == 0
    shown = terminal.buffer.getvalue().decode("ascii")
    assert "0%" in shown
    assert "\n----------" in shown
    assert "\\u" not in shown


def test_the_flags_say_how_the_shop_is_run_and_the_result_records_it(capfd, tmp_path):
    (tmp_path / "shop.csv").write_text("J,1,M1,2,30,6\nJ,2,M2,4,15,12\n")
    columns = "job,operation,machine,time,power,standby_power"
    flags = ("--columns", columns, "--machines-on", "until-makespan", "--base-power", 10, "--json")
    document = json.loads(run(capfd, "solve", tmp_path / "shop.csv", *flags)[1])
    assert (document["settings"]["machines_on"], document["settings"]["base_power"]) == ("until-makespan", 10)
    assert document["solutions"][0]["objectives"]["energy"] == pytest.approx((60 + 60 + 4 * 6 + 2 * 12 + 6 * 10) / 60)


def test_a_front_out_of_time_is_a_result_but_not_complete(capfd):
    status, out, _ = run(capfd, "front", "example-10x6", "--time-limit", 0.2, "--json")
    assert (status, json.loads(out)["complete"]) == (0, False)


@pytest.mark.parametrize(
    ("content", "arguments", "words"),
    [
        (None, [], ["shop.csv", "no such file"]),
        (HEADER + "J,1,M,a,3,1,70\nJ,2,M,a,-2,1,70\n", [], ["shop.csv, line 3", "-2"]),
        (HEADER + "J,1,M,a,3 min?,1,70\n", [], ["shop.csv, line 2", "3 min?"]),
        (HEADER + "J,1,M,a,3,1,70\nJ,2,M\n", [], ["shop.csv, line 3"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--weights", "1,2"], ["weights are 1,2", "three numbers"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--weights", "a,b,c"], ["--weights", "a,b,c"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--weights", "-1,1,1"], ["weights are -1,1,1", "none negative"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--weights", "1,1,1", "--box", "1,2,3"], ["--box is 1,2,3", "6 numbers"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--time-limit", "nan"], ["time limit is nan"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--runs", "3"], ["--runs 3", "see spindleshop solve --help"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--objectives", "energy", "--minimize", "noise"], ["among the objectives"]),
        (HEADER + "J,1,M,a,3,1,70\n", ["--solver", "moga", "--population", "0"], ["population is 0"]),
    ],
)
def test_bad_input_gives_one_line_and_status_2(capfd, tmp_path, content, arguments, words):
    if content:
        (tmp_path / "shop.csv").write_text(content)
    status, out, err = run(capfd, "solve", tmp_path / "shop.csv", *arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert [word for word in words if word not in err] == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--solvers", "cpsat,dp"], "cpsat"), (["--solvers", "cpsat,moga", "--population", 10**9], "population is")],
)
def test_what_a_later_solver_refuses_is_said_before_the_first_runs(capfd, tmp_path, monkeypatch, flags, words):
    (tmp_path / "fine.csv").write_text(HEADER + "J,1,M,a,3.1234567,1,70\nK,1,M,a,4000.7654321,1,70\n")
    monkeypatch.delattr("spindleshop.compare.running.commands.compare")
    status, out, err = run(capfd, "compare", "example-3x3", tmp_path / "fine.csv", *flags)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert words in err


def test_ctrl_c_prints_what_has_been_found():
    script = (
        "import sys; from spindleshop.compare.cli import main, output; output._SECONDS_BETWEEN_LOG_LINES = 0; "
        "sys.exit(main(['lattice', 'example-10x6', '--time-limit', '1000', '--json']))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-P", "-c", script], **pipes) as process:
        next(line for line in process.stderr if "cpsat" in line)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=100)
    document = json.loads(out)
    assert (process.returncode, document["interrupted"], len(document["solutions"])) == (0, True, 21)
    assert "Traceback" not in err


def test_a_folder_with_modules_of_the_same_names_does_no_harm(tmp_path):
    for name in ("instances", "models", "heuristics", "compare"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    script = "from spindleshop.compare.cli import main; main(['solve', 'example-3x3'])"
    for command in ([COMMAND, "solve", "example-3x3"], [sys.executable, "-c", script]):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        assert "proved this optimal" in done.stdout


def test_help_loads_no_heavy_library():
    script = "import sys; from spindleshop.compare.cli.entry import build_parser; build_parser(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True, check=True).stdout
    assert {"numpy", "numba", "ortools", "pyomo", "rich", "matplotlib"}.isdisjoint(loaded.split())
