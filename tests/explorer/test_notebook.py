import io
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient
from scipy import stats

import explorer
import samplers
from explorer.model import posterior, processes
from explorer.model.inputs import density
from explorer.model.playback import Run
from explorer.notebook.showing import place_of

ROOT = Path(__file__).parents[2]
COUNTS = [3, 2, 4, 3, 2, 3, 2]


def drawn(thing, size=(6, 4), dpi=100, **options):
    return explorer.plot(thing, Figure(size, dpi).subplots(), **options)


def curves(ax):
    return [
        line.get_xydata()
        for line in ax.lines
        if len(line.get_xdata()) > 50 and line.get_ls() != "None"
    ]


def points(ax, colour):
    marked = (
        line for line in ax.lines if line.get_marker() in ("o", "x") and len(line.get_xdata())
    )
    return np.vstack(
        [m.get_xydata() for m in marked if np.allclose(m.get_color()[:3], colour, atol=0.01)]
    )


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("thing", ["x^2 exp(-x/2), x>0", stats.gamma(3, scale=2)])
@pytest.mark.parametrize(("size", "dpi"), [((6, 4), 100), ((2, 1.5), 600)])
def test_a_density_is_a_line_in_data_coordinates(thing, size, dpi):
    ax = drawn(thing, size, dpi)
    ((x, y),) = (each.T for each in curves(ax))
    assert np.allclose(y, stats.gamma.pdf(x, 3, scale=2), atol=1e-9)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "density")
    assert ax.get_xlim()[0] <= 0 < 20 < ax.get_xlim()[1]
    assert y.max() < ax.get_ylim()[1] < 2 * y.max()


def test_counts_are_stems_over_whole_numbers_and_labels_stay_text():
    ax = drawn(stats.poisson(1))
    x, y = points(ax, (0.078, 0.27, 0.56)).T
    assert np.allclose(y, stats.poisson.pmf(x, 1))
    assert np.all(ax.get_xticks() % 1 == 0)
    ax = drawn({r"$\nonsense$": 1, "b": 3})
    ax.figure.savefig(io.BytesIO(), format="png")
    assert "b" in [label.get_text() for label in ax.get_xticklabels()]


def test_every_attempt_is_drawn_on_its_side_of_f_and_a_seed_is_the_apps():
    sampler = samplers.Rejection("beta(2, 5)", "uniform(0, 1)")
    ax = drawn(sampler, n=1500, rng=7)
    kept, lost = points(ax, (0, 0.48, 0.4)), points(ax, (0.46, 0.42, 0.4))
    assert len(kept) + len(lost) == 1500
    assert np.all(kept[:, 1] <= stats.beta.pdf(kept[:, 0], 2, 5))
    assert np.all(lost[:, 1] > stats.beta.pdf(lost[:, 0], 2, 5))
    rows = Run(sampler, 7).rows(0, 1500)
    assert set(kept[:, 0]) == set(rows.x[rows.accepted])
    others = (drawn(sampler, n=50, rng=np.random.default_rng(s)) for s in (1, 1, 2))
    first, same, other = (points(ax, (0, 0.48, 0.4)).tolist() for ax in others)
    assert first == same != other


def test_an_envelope_keeps_its_own_c_and_says_when_that_fails():
    ax = drawn(samplers.check_envelope("halfnormal(1)", "exponential(1)", 1.1))
    x, h = curves(ax)[0].T
    assert np.allclose(h[x > 0], 1.1 * np.exp(-x[x > 0]))
    assert legend(ax) == ["f", "h = c·g, c = 1.1 (violated)"]


def test_a_posterior_stands_beside_its_prior():
    ax = drawn(samplers.Posterior("gamma(2, 1)", "poisson", COUNTS), rng=1)
    _, prior, exact = curves(ax)
    assert np.allclose(prior[:, 1], stats.gamma.pdf(prior[:, 0], 2))
    assert np.allclose(exact[:, 1], stats.gamma.pdf(exact[:, 0], 21, scale=1 / 8), atol=1e-6)


def test_each_kind_sits_in_a_users_subplots_and_is_saved_as_shapes():
    things = [
        samplers.tabulated([0, 1, 3], [0, 2, 0]),
        samplers.Ziggurat("normal(0, 1)", 8),
        samplers.Inversion("gamma(3, 1)"),
        samplers.Grid("normal(0, 1)", 10),
        samplers.auto("1/sqrt(x(1-x)), 0<x<1"),
        samplers.Recipe("normal(0, 1)"),
        samplers.Posterior("flat", "normal(theta, 1)", COUNTS),
        "x+y, 0<x<1, 0<y<1",
    ]
    figure = Figure((12, 5))
    for thing, ax in zip(things, figure.subplots(2, 4).flat, strict=True):
        assert explorer.plot(thing, ax, n=200, rng=1) is ax
    figure.tight_layout()
    figure.savefig(stream := io.BytesIO(), format="svg")
    assert 20_000 < stream.tell() < 1_000_000
    for ax in figure.axes:
        assert ax.get_xlabel() and ax.get_ylabel() and ax.get_position().height > 0.3
        assert ax.bbox.padded(2).contains(*ax.get_legend().get_window_extent().p0)


def test_what_the_axes_hold_stays_in_view_and_in_the_legend():
    ax = Figure().subplots()
    ax.plot([20, 30], [0, 3], label="mine")
    for text in ("normal(0, 1)", "normal(5, 1)"):
        explorer.plot(text, ax)
    assert legend(ax) == ["mine", "normal(0, 1)", "normal(5, 1)"]
    assert ax.get_xlim()[0] < -3 and ax.get_xlim()[1] >= 30 and 3 <= ax.get_ylim()[1] < 4
    assert len({line.get_color() for line in ax.lines}) == 3


@pytest.mark.parametrize(
    ("thing", "options", "words"),
    [
        (samplers.Dirichlet([1, 2, 3]), {}, "draws vectors"),
        (np.arange(3), {}, "not ndarray"),
        ("normal(0, 1)", {"n": -1}, "n "),
        ("normal(0, 1)", {"rng": "a"}, "rng must"),
        ("normal(0, 1)", {"view": "side"}, "view must"),
        ("normal(0, 1)", {"ax": 1000}, "n=1000"),
    ],
)
def test_bad_input_is_refused_in_words(thing, options, words):
    with pytest.raises(samplers.InputError, match=words):
        explorer.plot(thing, **options)


def test_without_matplotlib_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        explorer.plot("normal(0, 1)")


def test_importing_is_light_and_plotting_loads_no_qt():
    code = """
import sys, explorer
assert not {"numpy", "samplers", "matplotlib"} & sys.modules.keys()
import samplers
explorer.plot(samplers.Rejection("beta(2, 5)", "uniform(0, 1)")).figure.canvas.draw()
assert not [name for name in sys.modules if name.startswith(("PySide", "shiboken", "pyqtgraph"))]
"""
    subprocess.run(
        [sys.executable, "-c", code], check=True, cwd=ROOT, env=os.environ | {"MPLBACKEND": "agg"}
    )


@pytest.mark.filterwarnings("ignore:Proactor event loop")  # ZeroMQ, on Windows
def test_the_example_runs_in_a_real_kernel(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", 4)
    NotebookClient(notebook, timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    kinds = [kind for output in outputs for kind in output.get("data", ())]
    assert (kinds.count("image/png"), kinds.count("text/latex")) == (3, 2)
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize(
    ("thing", "oracle"),
    [
        (samplers.distribution("x^2", support=(0, 2)), stats.powerlaw(3, scale=2)),
        (samplers.distribution("-x^2/2, x>0", log=True), stats.halfnorm()),
        (samplers.distribution("1/2^k", support=(1, np.inf), discrete=True), stats.geom(0.5)),
        (samplers.distribution("normal(0, 1)", support=(1, 2)), stats.truncnorm(1, 2)),
        (stats.gamma(2, loc=1, scale=3), stats.gamma(2, 1, 3)),
        ({1: 0.2, 2: 0.8}, stats.bernoulli(0.8, loc=1)),
    ],
)
def test_what_is_shown_is_the_same_distribution(thing, oracle):
    x = oracle.ppf([0.1, 0.5, 0.9])
    assert np.allclose(samplers.distribution(place_of(thing).setup.target).cdf(x), oracle.cdf(x))


class Skellam(stats.rv_discrete):
    """A family of the user's own, which has no name in SciPy."""

    _pmf, _cdf, _ppf = (
        staticmethod(getattr(stats.skellam(3, 2), f)) for f in ("pmf", "cdf", "ppf")
    )


@pytest.mark.parametrize(
    ("thing", "oracle"),
    [(lambda x: np.exp(-(x**4)), stats.gennorm(4)), (Skellam(a=-np.inf)(), stats.skellam(3, 2))],
)
def test_what_has_no_text_goes_as_a_table_and_says_so(thing, oracle):
    with pytest.warns(samplers.ReadingWarning, match="shown as a table of .* off by up to"):
        shown = density(place_of(thing).setup.target, "target")
    x = np.linspace(-3, 3, 50)
    assert np.allclose(shown.cdf(x), oracle.cdf(x), atol=1e-4)
    with pytest.raises(samplers.InputError, match="Give it as a formula"):
        place_of(samplers.check_envelope(thing, thing))


def test_a_posterior_is_shown_with_its_table():
    table = {"y": [1, 0, 4], "n": [20, 11, 47]}
    place = place_of(samplers.Posterior("beta(1, 1)", "y ~ binomial(n, p)", table))
    assert posterior.prepare(place.setup, False).belief.posterior.mean() == pytest.approx(6 / 80)


def test_show_returns_at_once_and_its_window_gets_the_sampler(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.chdir(tmp_path)
    start = processes.start
    monkeypatch.setattr(processes, "start", lambda document: start(document, "--export", "a.svg"))
    window = explorer.show(samplers.Rejection("halfnormal(1)", "exponential(1)", c=2.5))
    assert window.poll() is None
    assert window.wait(120) == 0
    assert ">2.5</text>" in (tmp_path / "a.svg").read_text()


def test_show_says_when_there_is_no_screen(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(samplers.InputError, match=r"no screen.*explorer\.plot"):
        explorer.show("normal(0, 1)")
