"""Observers, threads, signals and memory."""

import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import coppice
import numpy as np
import pytest

# Takes many minutes.
LONG = {"problem": {"equation": "burgers", "viscosity": 0.1, "domain": [0, 1], "boundary": "periodic",
                    "initial": "sin(2 * pi * x)"},
        "levels": {"elements": 100, "degree": 6, "nodes": 3}, "time": {"end": 1, "steps": 1e8}}


def test_nothing_is_printed_or_written(root, capfd, recwarn):
    solution = coppice.solve(root / "cases/traffic.yaml", {"problem.gamma": 2})
    assert solution.notes and solution.summary["warnings"]
    assert capfd.readouterr() == ("", "")
    assert not os.listdir() and not recwarn.list


def test_importing_needs_no_matplotlib_and_changes_no_handler(python):
    result = python("""
        import sys, numpy
        def handlers():
            return [line for line in open("/proc/self/status") if line.startswith(("SigIgn", "SigCgt", "Threads"))]
        before = handlers()
        import coppice
        assert handlers() == before and "matplotlib" not in sys.modules""")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_an_observer_sees_each_step_and_can_stop(heat):
    seen = []
    whole = coppice.solve(heat, observer=seen.append)
    assert [tuple(now.step.values()) for now in seen] == whole.steps.tolist()
    assert tuple(seen[0].step) == whole.steps.dtype.names
    for now in seen:
        assert now(0.5)["u"] == pytest.approx(np.exp(-np.pi**2 * now.time), abs=1e-7)
    stopped = coppice.solve(heat, observer=lambda now: now.stop() if now.step["step"] == 2 else None)
    assert (stopped.summary["status"], len(stopped.steps)) == ("interrupted", 2)
    assert np.array_equal(stopped.nodes, seen[1].nodes)


def test_what_an_observer_raises_or_returns_is_not_lost(heat):
    with pytest.raises(ZeroDivisionError):
        coppice.solve(heat, observer=lambda now: 1 / 0)
    with pytest.raises(TypeError, match=r"stop\(\)"):
        coppice.solve(heat, observer=lambda now: now(0.5)["u"] < 0.5)


def test_the_output_stays_in_its_folder_when_the_working_directory_changes(heat, tmp_path):
    (tmp_path / "other/out").mkdir(parents=True)
    coppice.solve(heat, output="out", observer=lambda now: os.chdir(tmp_path / "other"))
    assert not os.listdir(tmp_path / "other/out")
    assert coppice.load(tmp_path / "out").time == 0.1


def test_threads_give_the_same_bits(heat):
    def nodes(viscosity):
        return coppice.solve(heat, {"problem.viscosity": viscosity}).nodes.tobytes()
    viscosities = np.linspace(0.5, 2, 24)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(nodes, viscosities)) == list(map(nodes, viscosities))


def test_other_threads_run_and_ctrl_c_stops_with_a_checkpoint(python):
    # The signal comes from a thread, which needs the lock, once steps.csv shows that the run is under way.
    result = python(f"""
        import os, signal, threading, time, coppice
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt():
            while not os.path.exists("out/steps.csv") or os.path.getsize("out/steps.csv") < 1000:
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=interrupt).start()
        try:
            coppice.solve({LONG}, output="out")
        except KeyboardInterrupt:
            print(coppice.solve({LONG}, {{"time": {{"end": 1e-3, "steps": 3}}}}).summary["status"])""")
    assert (result.stdout, result.stderr) == ("finished\n", "")
    assert json.loads(Path("out/summary.json").read_text())["status"] == "interrupted"


@pytest.mark.parametrize("observer", ["None", "lambda now: now(0.5)"])
def test_python_exits_cleanly_while_a_daemon_thread_solves(python, observer):
    result = python(f"""
        import os, threading, time, coppice
        threading.Thread(target=lambda: coppice.solve({LONG}, output="out", observer={observer}), daemon=True).start()
        while not os.path.exists("out/checkpoint"):
            time.sleep(0.01)""")
    assert (result.returncode, result.stderr) == (0, "")
    assert json.loads(Path("out/summary.json").read_text())["status"] == "interrupted"


def test_a_thousand_calls_do_not_grow_the_memory(heat):
    def call():
        solution = coppice.solve(heat, {"tolerance": 1e-3, "output.times": 0.05}, observer=lambda now: now(0.5))
        assert len(solution.steps) and len(solution.elements) and solution(np.zeros(100), t=0.05)
        with pytest.raises(coppice.CaseError):
            coppice.solve(heat, {"problem.tables.f": (np.zeros(100), np.zeros(100))})

    def bytes_after(calls):
        for _ in range(calls):
            call()
            thread = threading.Thread(target=call)
            thread.start()
            thread.join()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    before = bytes_after(50)
    assert bytes_after(500) - before < 1e6
