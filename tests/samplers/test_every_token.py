"""Every token counts: change or remove one, and the result changes, is noted, or is refused."""

import random
import re
import string
import warnings

import numpy as np

from samplers import InputError, ReadingWarning, distribution

TEXTS = [
    "f(x) = 6x(1-x), 0<x<1",
    "F(x) = 1 - exp(-2x), x>0",
    "P(X > t) = 1/t^3, t>1",
    "P(X = k) = k/21, 1<=k<=6",
    "log p(x) = -x^2/2 + x",
    "f(x; a=2) = x^a, 0<x<3",
    "X ~ gamma(3, scale=2), X>1",
    "0.3 Exp(2) + 0.7 gamma(4), 1<x<5",
    "rng.gamma(2, 3)",
    "from scipy.stats import uniform\nuniform(2, 3)",
    "stats.gamma.pdf(x, 2, scale=3) * (x < 9)",
    "dnorm(x, mean=3, sd=2, log=TRUE), log",
    "np.exp(-np.abs(x - m)), m=2",
    "a^k/k!, k = 2, 4, ..., 8, a=3",
    "x for 0<x<1; 3-x for 1<x<2",
    r"x^2 \mathbb{1}_{[1,2]}(x)",
    r"\begin{cases} \frac{x}{2} & 0 \le x < 2 \\ 3 & 2 \le x < 4 \end{cases}",
    "Piecewise[{{x, 0 < x < 1}, {2, 1 < x < 3}}]",
    "negative binomial(3, 0.25)",
]

TOKEN = re.compile(r"\\?[A-Za-z]+|[0-9]+(?:\.[0-9]+)?|\.\.\.|\\\\|[<>=]=|\*\*|\S")
SWAPS = {"+": "-", "-": "+", "*": "/", "/": "*", "^": "*", "**": "*", "=": "<", "==": "<"}
SWAPS |= {"<": ">", ">": "<", "<=": ">=", ">=": "<=", r"\le": r"\ge", "~": "<", "!": "^2"}

# Without one of these, a text can mean just what it did: they part, join or name its pieces.
MAY_GO = {*",;*&=~_", "for", "f", "p", "X", r"\mathbb"}
# These may be changed or removed, and leave another spelling of the same distribution.
SAME_MEANING = {
    "stats.gamma.pdf(x, 2, scale=3) * (x < 9)": ["stats"],  # .pdf is SciPy's under any alias
    "X ~ gamma(3, scale=2), X>1": ["X"],  # only one name is in sight, so any will do
    "0.3 Exp(2) + 0.7 gamma(4), 1<x<5": ["x"],
}


def outcome(text):
    """All that can be seen of a reading, or None for a refusal."""
    try:
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            f = distribution(text)
    except InputError:
        return None
    heights = f.logpdf([-1.7, -0.3, 0.3, 0.8, 1, 1.3, 2, 2.7, 4, 5, 8.5])
    return f.notes, f.discrete, np.round([*f.support(), f.log_mass, *heights], 9).tolist()


def slips(text):
    """(the token, what takes its place, the new text) for each token."""
    for match in TOKEN.finditer(text):
        token = match[0]
        if token[0] in string.digits:
            other = str(int(float(token)) + 3)
        else:
            other = SWAPS.get(token, "zork" if token[-1].isalpha() else "")
        for new in {other, ""}:
            gap = "" if new else " "
            yield token, new, text[: match.start()] + new + gap + text[match.end() :]


def unnoticed(text, chosen):
    before = outcome(text)
    assert before is not None, text
    return [
        changed
        for token, new, changed in chosen
        if not (token in SAME_MEANING.get(text, ()) or (token in MAY_GO and not new))
        and outcome(changed) == before
    ]


def test_no_token_goes_unnoticed():
    rng = random.Random(1)
    missed = []
    for text in TEXTS:
        every = sorted(slips(text))
        missed += unnoticed(text, rng.sample(every, len(every) // 3))
    assert missed == []


def test_a_token_that_is_skipped_is_found():
    commented = "x, 0<x<1 # for 2"
    assert "x, 0<x<1 # for 5" in unnoticed(commented, slips(commented))
