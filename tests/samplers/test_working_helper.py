"""The algebra's process, and the guard on what it sends back."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import samplers
from samplers.cancel import Cancelled, cancel_when
from samplers.working import helper

QUARTIC = "20x(1-x)^3, 0<x<1", "uniform(0, 1)"
ENDLESS = """
import os, pathlib, samplers.working.algebra.__main__ as served
def derive(problem):
    pathlib.Path(__file__).with_suffix(".pid").write_text(str(os.getpid()))
    while True: pass
served.derive = derive
served.main()
"""
READY = "import os, pickle, time; os.write(1, pickle.dumps('ready')); "
SLOW_TO_START = """
import os, time
while not os.path.exists({go!r}): time.sleep(0.02)
import samplers.working.algebra.__main__ as served
served.main()
"""
FORGETFUL = """
import samplers.working.algebra.__main__ as served
from samplers.working.algebra import extremes, roots
extremes.roots = lambda *args: roots.Roots(roots.roots(*args).places[:1], False)
served.main()
"""


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Has a pool of its own run this code as the helper, from a path with a space in it."""
    folder, pool = tmp_path / "with space", helper._Pool()

    def use(code):
        folder.mkdir()
        (folder / "planted.py").write_text(code)
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setattr(helper, "MODULE", "planted")
        monkeypatch.setattr(helper, "_POOL", pool)
        return pool

    yield use
    pool.end()


def test_a_root_that_sympy_misses_is_caught(serve):
    serve(FORGETFUL)
    working = samplers.explain("(1+x^2) exp(-x), x>0", "exponential(1/2)")
    assert working.exact == {} and "failed its numerical check" in working.notes[0]
    assert working.results["c"].value == pytest.approx(4.6199, abs=1e-4)


def nudge_table(name):
    def plant(found):
        x, value = found.tables[name][1]
        found.tables[name][1] = x, value * 1.0001

    return plant


def nudge_result(name):
    def plant(found):
        found.results[name] = replace(found.results[name], value=0.3, numpy="0.3")

    return plant


@pytest.mark.parametrize(
    ("problem", "plant"),
    [
        (QUARTIC, lambda found: found.logs.update(c=found.logs["c"] + 1e-7)),
        (QUARTIC, lambda found: found.logs.update(acceptance=-1.0)),
        (QUARTIC, nudge_result("touch")),
        (QUARTIC, nudge_table("test")),
        (("x^2, 0<x<2",), lambda found: found.logs.update(area=1.0)),
        (("x^2, 0<x<2",), nudge_table("cdf")),
        (("x^2, 0<x<2",), nudge_table("quantile")),
        (
            ("beta(2, 2)", ("uniform(0, a)")),
            lambda found: found.tables["c_of_letter"].append((2, 3.1)),
        ),
    ],
)
def test_a_planted_wrong_answer_is_never_shown(monkeypatch, problem, plant):
    reply = helper.Request.reply

    def planted(request):
        plant(found := reply(request))
        return found

    monkeypatch.setattr(helper.Request, "reply", planted)
    working = samplers.explain(*problem)
    assert working.exact == {} and "failed its numerical check" in working.notes[0]


def test_the_time_limit_ends_the_process(serve, monkeypatch):
    pool = serve(READY + "time.sleep(600)")
    helper.prepare()
    process = pool.helpers[-1].process
    process.stdout.peek(1)
    monkeypatch.setattr(helper, "TIME_LIMIT", 0.5)
    working = samplers.explain(*QUARTIC)
    assert process.wait(10) != 0
    assert "out of time" in working.notes[0]
    assert working.results["c"].value == pytest.approx(135 / 64)


def test_a_slow_start_costs_only_the_first_answer(serve, monkeypatch, tmp_path):
    pool = serve(SLOW_TO_START.format(go=str(tmp_path / "go")))
    with monkeypatch.context() as hurried:
        hurried.setattr(helper, "TIME_LIMIT", 0.3)
        helper.prepare()
        process = pool.helpers[-1].process
        assert "out of time" in samplers.explain("x, 0<x<1").notes[0]
    (tmp_path / "go").touch()
    while pool.idle.qsize() < len(pool.helpers):
        time.sleep(0.02)
    assert samplers.explain("x, 0<x<1").results["area"].text == "1/2"
    assert [each.process for each in pool.helpers] == [None, None, process]


def test_waiting_can_be_cancelled(serve):
    pool = serve("import time; time.sleep(600)")
    with pytest.raises(Cancelled), cancel_when(lambda: pool.helpers[-1].process is not None):
        samplers.explain(*QUARTIC)


def test_each_thread_gets_its_own_answer():
    with ThreadPoolExecutor(2) as threads:
        found = threads.map(samplers.explain, [f"x^{n}, 0<x<1" for n in range(1, 5)])
    assert [w.results["area"].text for w in found] == ["1/2", "1/3", "1/4", "1/5"]


def run_script(folder, code):
    (folder / "script.py").write_text(code)
    env = os.environ | {"PYTHONPATH": str(Path(samplers.__file__).parent.parent)}
    command = [sys.executable, "-W", "error", "script.py"]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=120)


def test_an_unguarded_script_imports_sympy_only_for_exact(tmp_path):
    done = run_script(
        tmp_path,
        "import sys, samplers\n"
        "assert 'samplers.working' not in sys.modules\n"
        "import samplers.working.helper; samplers.working.helper.TIME_LIMIT = 100\n"
        "w = samplers.explain('x^2, 0<x<2'); str(w); w.check('quantile', 'u')\n"
        "print('sympy' in sys.modules, w.exact['area'])",
    )
    assert (done.stdout.split(), done.stderr) == (["False", "8/3"], "")


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_a_busy_helper_ends_with_its_parent(tmp_path):
    (tmp_path / "endless.py").write_text(ENDLESS)
    run_script(
        tmp_path,
        "import os, threading, time, samplers.working as w\n"
        "w.helper.MODULE, w.helper.TIME_LIMIT = 'endless', 100\n"
        "threading.Thread(target=w.explain, args=('x, 0<x<1',)).start()\n"
        "while not (os.path.exists('endless.pid') and os.path.getsize('endless.pid')):\n"
        "    time.sleep(0.02)\n"
        "os._exit(0)",
    )
    command_line = Path("/proc", (tmp_path / "endless.pid").read_text(), "cmdline")

    def is_running():
        try:
            return bool(command_line.read_bytes())
        except OSError:
            return False

    deadline = time.monotonic() + 10
    while is_running() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not is_running()
