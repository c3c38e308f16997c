"""Any text gives a distribution or an InputError: python -m tests.benchmarks.fuzz [TEXTS [CPU]]

The whole of `distribution` gets the texts until CPU seconds are spent. The rest go through the
reader alone: parsed, resolved, lowered and typeset, but not integrated.
"""

import random
import re
import signal
import sys
import time
import traceback
import warnings
from collections import Counter

from samplers import InputError, distribution
from samplers.distributions.reading import tables
from samplers.distributions.reading.doubts import doubts_of
from samplers.distributions.reading.shown import reading_of
from samplers.distributions.reading.typed import TypedText, statement_of
from samplers.formula.tree import within_depth
from tests.samplers.pasted import MATLAB, PYTHON, R

MOST_SECONDS, MOST_BYTES = 10, 3 * 2**30
FORMULAS = r"""
f(x) = 6x(1-x) = 6x - 6x^2 on [0, 1]
normal(0, sd=2), x > 3
F(x) = 0 for x<0; x^2 for 0<=x<1; 1 for x>=1
P(X>=k | p=0.5) = p^(k-1), k = 1, 2, ...
0.5 Exp(1) + 0.5 rng.gamma(2, 3)
a^k/k!, k = 0, 1, ..., 9, a=b=2
stats.gamma.pdf(x, 2, scale=3) * (x < 9)
\begin{cases} \frac{x}{2} & 0 \le x < 1 \\ 0 & \text{otherwise} \end{cases}
Piecewise[{{x, 0 < x < 1}, {1, 1 < x < 2}}]
x^2 \mathbb{1}_{[0,1]}(x)
√(2/π)·e^(−x²/2), x ∈ ℝ⁺
{red: 2, blue: 1/3}
P(X=0)=1/4, P(1)=P(2)=25% and P(3)=0.25
1: c, 2: 2c, 3: 3c
x = 1, 2, 3; p = 0.2, 0.5, 0.3
\frac{dN}{d\log M} \propto M^{-1.35}, 0.1<M<100
c(30 - (k-5)^2), k=0,...,10
g(v)^4 v exp(1-g(v)), g(v)=(1-v^2)^(-1/2), 0<v<1
q(u, a) = u^a; f(x) = k q(x, 2) for 0<x<1, f(x) = k for 1<x<2
2(x_1+x_2), 0<=x_1<=x_2<=1
(X | θ=3, X>1) ~ Poisson(θ)
f_{X|Y}(x|y) ∝ p(y|x) p(x) ∝ y exp(-x y), x>0, y=2
np.divide(x**3, np.exp(x) - 1), 0<x<10
(1-x^2) * as.numeric(abs(x) < 1)
""".strip().splitlines()
SEEDS = {
    "formula": FORMULAS,
    "Python": [code + clauses for code, clauses in PYTHON],
    "R": [code + clauses for code, clauses in R],
    "MATLAB": [code + clauses for code, clauses, _ in MATLAB],
}
_WORD = re.compile(r"\s+|\\?\w+|<-|\*\*|.", re.DOTALL)
WORDS = sorted({w for texts in SEEDS.values() for text in texts for w in _WORD.findall(text)})
ODD = [*"\0\t\r\xa0“’`$@~?\\\ud800", "1e999", "1e-320", "9" * 30, "inf", "NaN", "None", "()", "[]"]
ODD += ["for ", "while ", "...", ">>> ", "%%", "1j", "0x1F", "*args", "**kw", "<<-", "->", "return"]
HEADS = {
    "formula": ["{e}", "f(x) = {e}", "F(x) = {e}", "c ({e})", "g(x) {e}, g(x) = {d}, a=2"],
    "Python": [
        "lambda x, a=2: {e}",
        "def f(x, a=0.5):\n  y = {d}\n  if x < {n}:\n    y *= {e}\n  return y",
    ],
    "R": ["\\(x, a = 3) {e}", "function(x) {{\n a <- {d}\n if (x > {n}) return({e})\n a\n}}"],
    "MATLAB": ["a = 2; f = @(x) {e}", "function y = f(x)\na = {d};\nif x > {n}, y = {e}; end\nend"],
}
SIGNS = {"formula": "^ % //", "Python": "** % // and", "R": "^ %% %/% &", "MATLAB": ".^ .* ./ |"}
NUMBERS = ["0", "1", "2", "0.5", "3", "1e9", "pi"]


def expression(rng, notation, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["x", "x", "x", "-x", "a", rng.choice(NUMBERS), rng.choice(NUMBERS)])
    a, b = (expression(rng, notation, depth - 1) for _ in range(2))
    if rng.random() < 0.35:
        return f"{rng.choice(['exp', 'exp', 'log', 'abs', 'sqrt', 'sin', 'gamma', 'erf'])}({a})"
    return f"({a} {rng.choice([*'+-**/<', *SIGNS[notation].split()])} {b})"


def generated(rng, notation):
    d, e = (expression(rng, notation, rng.randint(1, 3)) for _ in range(2))
    clause = rng.choice(["", ", 0<x<1", "\n0<x<1", ", x>0", ", -2<x<3", ", x = 0..9"])
    return rng.choice(HEADS[notation]).format(d=d, e=e, n=rng.choice(NUMBERS)) + clause


def mutated(rng, text):
    words = _WORD.findall(text)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        place, other = (rng.randrange(len(words) + 1) for _ in range(2))
        new = [[], [rng.choice(WORDS)], [rng.choice(ODD)], words[other : other + rng.randint(1, 9)]]
        words[place : place + rng.choice([0, 1, 1, 2, 5, 999])] = rng.choice(new)
    return "".join(words)


def texts(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        notation, kind = rng.choice([*SEEDS]), rng.random()
        text = generated(rng, notation) if kind < 0.3 else rng.choice(SEEDS[notation])
        yield text if kind < 0.15 else mutated(rng, text)


def whole(text):
    f = distribution(text)
    low, high = f.support()
    assert low <= f.ppf(0.5) <= high


@within_depth()
def reader_alone(text):
    if tables.is_table(text):
        tables.from_text(text)
        return
    typed = TypedText(statement_of(text), discrete=False, log=False)
    typed.lower(typed.body), typed.gate(), doubts_of(typed), reading_of(typed)


def outcome(read, text):
    """Anything but a reading or a refusal with its place in the text is raised."""
    try:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", UserWarning)
            read(text)
    except InputError as error:
        assert error.message
        assert error.position is None or 0 <= error.position <= len(text)
        return "refused"
    return "read"


def _too_slow(*_):
    raise TimeoutError(f"over {MOST_SECONDS} s")


def main(count=100_000, seconds=480, seed=1):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGVTALRM, _too_slow)
    tally, places = Counter(), set()
    for text in texts(seed, count):
        read = whole if time.process_time() < seconds else reader_alone
        signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
        try:
            tally[read.__name__, outcome(read, text)] += 1
        except Exception as fault:
            tally[read.__name__, "FAULT"] += 1
            frame = traceback.extract_tb(fault.__traceback__)[-1]
            if (place := (frame.filename, frame.lineno)) not in places:
                places.add(place)
                print(f"{fault!r:.120} at {frame.filename}:{frame.lineno}\n  {text!a}", flush=True)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(*sorted(tally.items()), f"{time.process_time():.0f} s of CPU", sep="\n")
    return bool(places)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
