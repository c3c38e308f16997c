import importlib
import os
import subprocess
import sys

import numba
import pytest

from samplers.methods.fast.compiling import Compiled


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Each call compiles a function afresh, as a new process would, with a cache in `tmp_path`."""
    (tmp_path / "tripling.py").write_text("def triple(x):\n    return 3 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    yield lambda: Compiled(importlib.import_module("tripling").triple)
    del sys.modules["tripling"]


def hits(loop):
    return sum(loop._loop.stats.cache_hits.values())


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:150] + bytes(400) + b[550:]],
    ids=["emptied", "cut short", "zeroed in part"],
)
def test_a_damaged_cache_is_rebuilt(load, tmp_path, suffix, damage):
    assert load()(2) == 6
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert ((loop := load())(2), hits(loop)) == (6, 0)
    assert ((loop := load())(2), hits(loop)) == (6, 1)


def test_a_cache_that_fails_while_in_use_is_done_without(load, tmp_path):
    loop = load()
    assert loop(2) == 6
    (path,) = tmp_path.rglob("*.nbi")
    path.unlink()
    path.mkdir()  # neither readable nor writable as a file, whoever runs the test
    assert (loop(0.5), load()(2)) == (1.5, 6)


def test_the_draws_are_the_same_where_numba_cannot_be_imported(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('libllvmlite.so: cannot open')")
    script = """
import samplers
from samplers.methods.fast import loading
loading._WORTH_LOADING = 0
for make in samplers.auto, samplers.Ziggurat, samplers.Inversion:
    sampler = make("exp(-x^4)")
    t = sampler.trace(1000, rng=1)
    assert (sampler.sample(1000, rng=1) == t.x[t.accepted]).all()
assert not loading.can_compile()
"""
    path = os.pathsep.join([str(tmp_path), *sys.path])
    subprocess.run(
        [sys.executable, "-c", script], check=True, env=os.environ | {"PYTHONPATH": path}
    )
