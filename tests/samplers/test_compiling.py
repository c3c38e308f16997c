import importlib
import os
import subprocess
import sys

import numpy as np
import pytest

import samplers
from samplers.methods.fast import loading

numba = pytest.importorskip("numba")


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Each call compiles a function afresh, as a new process would, with a cache in `tmp_path`."""
    from samplers.methods.fast.compiling import Compiled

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


WITHOUT_NUMBA = """
import sys
import numpy as np
import samplers
from samplers.methods.fast import loading
loading._WORTH_LOADING = 0
np.save(sys.argv[1], [getattr(samplers, m)(f).sample(40_000, rng=1, workers=2) for m, f in {!r}])
assert not loading.can_compile()
"""


def test_the_draws_are_the_same_where_numba_cannot_be_imported(tmp_path, monkeypatch):
    cases = [(method, "exp(-x^4)") for method in ("auto", "Ziggurat", "Inversion")]
    cases += [("auto", "poisson(4)"), ("Ziggurat", "normal(0, 1)")]
    (tmp_path / "numba.py").write_text("raise OSError('libllvmlite.so: cannot open')")
    subprocess.run(
        [sys.executable, "-c", WITHOUT_NUMBA.format(cases), tmp_path / "draws.npy"],
        check=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
    )
    monkeypatch.setattr(loading, "_WORTH_LOADING", 0)
    assert loading.can_compile()
    compiled = [getattr(samplers, method)(f).sample(40_000, rng=1) for method, f in cases]
    assert np.array_equal(np.load(tmp_path / "draws.npy"), compiled)
