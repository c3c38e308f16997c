"""Arguments and exit status."""

from __future__ import annotations

import argparse
import errno
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from samplers.commands import check, draw, explain, posterior
from samplers.commands.terminal import keep_readable, shielded
from samplers.errors import EnvelopeError, InputError

_TARGET = (
    'a family such as "beta(2.7, 6.3)", a formula such as "6x(1-x), 0<x<1", '
    "or a file of two columns, x and y"
)
_STATUS = "exit status: 0 for success, 1 for an envelope that fails, 2 for bad input"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="samplers", description="Exact random draws from any density.", epilog=_STATUS
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="\n  samplers ".join(["examples:", *examples]) + f"\n\n{_STATUS}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    sub = command(
        "draw",
        "draw random numbers from a density",
        'draw "exp(-x^4)" -n 5 --seed 1',
        'draw "normal(0, 1), x > 3" -n 1e7 --out tail.npy',
        "draw spectrum.csv -n 1000",
        'draw "beta(2.7, 6.3)" --proposal "uniform(0, 1)" --out draws.csv',
    )
    sub.set_defaults(run=draw.run)
    sub.add_argument("target", metavar="TARGET", help=_TARGET)
    sub.add_argument("-n", default="10", help="how many draws, such as 10,000 or 1e6 (default: 10)")
    sub.add_argument("--seed", type=int, metavar="S", help="the same seed gives the same draws")
    sub.add_argument(
        "--method",
        choices=draw.METHODS,
        metavar="M",
        help=f"{', '.join(draw.METHODS)} (default: auto, or rejection if there is a proposal)",
    )
    sub.add_argument("--proposal", metavar="G", help="the proposal g, for rejection")
    sub.add_argument("--c", metavar="C", help="the envelope's multiplier (default: the smallest)")
    sub.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="a .csv, .tsv, .json, .npy, .npz or .xlsx file; add .gz to compress it",
    )

    sub = command(
        "check",
        "say whether c*g lies over f, and find the smallest c",
        'check "halfnormal(1)" "exponential(1)"',
        'check "normal(0, 1)" "cauchy(0, 1)" --c 1.5 --json',
    )
    sub.set_defaults(run=check.run)
    sub.add_argument("target", metavar="TARGET", help=_TARGET)
    sub.add_argument("proposal", metavar="PROPOSAL", help="the proposal g, written the same way")
    sub.add_argument("--c", metavar="C", help="the multiplier to judge (default: the smallest)")
    sub.add_argument("--json", action="store_true", help="print JSON; what is not finite is null")

    sub = command(
        "explain",
        "show the working: the exact c, the best parameter, or the inverse of the CDF",
        'explain "20x(1-x)^3, 0<x<1" "uniform(0, 1)"',
        'explain "halfnormal(1)" "exponential(a)" --latex',
        'explain "x^2, 0<x<2"',
    )
    _add_explain_options(sub)

    sub = command(
        "posterior",
        "summarise a Bayesian posterior, drawn by rejection from the prior",
        'posterior --prior "gamma(2, 1)" --likelihood poisson --data "3, 2, 4, 3, 2, 3, 2"',
        'posterior --prior "normal(0, 9)" --likelihood "normal(mu, 2)" --data a.csv --column mass',
    )
    _add_posterior_options(sub)
    return parser


def _add_explain_options(sub: argparse.ArgumentParser) -> None:
    sub.set_defaults(run=explain.run)
    sub.add_argument("target", metavar="TARGET", help=_TARGET)
    sub.add_argument(
        "proposal",
        metavar="PROPOSAL",
        nargs="?",
        help="the proposal g, which may leave one letter free (default: none, for inversion)",
    )
    form = sub.add_mutually_exclusive_group()
    form.add_argument("--latex", action="store_true", help="print a whole LaTeX document")
    form.add_argument("--json", action="store_true", help="print JSON; what is not finite is null")


def _add_posterior_options(sub: argparse.ArgumentParser) -> None:
    sub.set_defaults(run=posterior.run)
    sub.add_argument("--prior", required=True, metavar="P", help=_TARGET)
    sub.add_argument(
        "--likelihood",
        required=True,
        metavar="L",
        help="one observation's model, with one unknown: poisson, bernoulli, exponential, "
        '"normal(theta, 2)", or a density in x such as "theta exp(-theta x), x>0". '
        'It may name columns of the data: "y ~ poisson(e*lambda)",'
        ' "t ~ exponential(r), censored if died == 0"',
    )
    sub.add_argument(
        "--data",
        required=True,
        metavar="FILE",
        help="a CSV, TSV, text, .xlsx or .npy file of up to 100 MB; - for standard input; "
        "or the numbers themselves",
    )
    sub.add_argument("--column", metavar="NAME", help="the column's heading, or its number from 1")
    sub.add_argument("-n", default="10000", help="how many draws (default: 10000)")
    sub.add_argument("--seed", type=int, metavar="S", help="the same seed gives the same draws")
    sub.add_argument(
        "--method",
        choices=posterior.METHODS,
        metavar="M",
        help="rejection or auto (default: rejection, unless it would take over 2e8 attempts)",
    )
    sub.add_argument("--json", action="store_true", help="print JSON; what is not finite is null")


def main(arguments: Sequence[str] | None = None) -> int:
    keep_readable()
    try:
        options = _parser().parse_args(shielded(arguments))
        status = int(options.run(options))
        sys.stdout.flush()
    except InputError as error:
        print(f"samplers: {error}", file=sys.stderr)
        return 1 if isinstance(error, EnvelopeError) else 2
    except KeyboardInterrupt:
        return 130
    except OSError as error:  # the reader of a pipe has had enough, or the disk is full
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says the first
            return 0
        print(f"samplers: Cannot write the output: {error.strerror}.", file=sys.stderr)
        return 2
    return status
