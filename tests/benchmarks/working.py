"""How long the working takes, beside the numerical check of the same envelopes."""

import statistics
from functools import partial

import samplers
from tests.benchmarks.timing import report, seconds
from tests.samplers.exercises import MORE, TEXTBOOK


def library():
    cold = seconds(partial(samplers.explain, "x, 0<x<1"))
    report("The first explain, which starts SymPy", f"{cold:.1f} s")
    pairs = [(target, proposal) for target, proposal, _ in TEXTBOOK + MORE]
    times = {pair: seconds(partial(samplers.explain, *pair)) for pair in pairs}
    median, most = statistics.median(times.values()), max(times.values())
    report(f"explain, median of {len(pairs)} exercises", f"{median:.2f} s", "< 0.5", median < 0.5)
    report("explain, the slowest of them", f"{most:.1f} s", "< 10", most < 10)
    fixed = [(target, proposal) for target, proposal, answers in TEXTBOOK[:16]]
    ratios = [times[pair] / seconds(partial(samplers.check_envelope, *pair)) for pair in fixed]
    report("explain over check_envelope, median of 16", f"{statistics.median(ratios):.0f}×")
