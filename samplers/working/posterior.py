"""The working for a posterior: L(θ), where it is largest, and the test u ≤ L(θ)/L(θ̂)."""

from __future__ import annotations

from fractions import Fraction

from samplers.bayes.updating import Update
from samplers.envelopes.envelope import Envelope
from samplers.formula import algebra as al
from samplers.formula.constants import to_float
from samplers.formula.textbook import added, call, has_decimals, multiplied
from samplers.formula.tree import Node, number
from samplers.working import conclusions, numerical
from samplers.working.notation import Math, decimal, hat, line, over
from samplers.working.page import Amount, Page
from samplers.working.problems import LEVELS, Density, Derivation, Problem
from samplers.working.records import Topic
from samplers.working.subject import as_typed

_THETA = Node("name", value="")


def problem_of(update: Update) -> Problem | None:
    """None unless a few totals of the data give log L as one short formula."""
    target = update.target
    total = update.likelihood.within(target.support(), target.discrete)
    if total.rest or target.discrete or total.tree.op == "num":
        return None
    terms = [(weight, _without_constant(term)) for weight, term in al.terms(total.tree)]
    tree = call(
        "exp", added([Node("*", (_number(weight), _parsed(term))) for weight, term in terms])
    )
    return Problem(
        Density(tree, target.support(), False, 0.0),
        target._curve.name,
        tuple(target.ppf(LEVELS).tolist()),
        decimals=bool((update.likelihood.values % 1).any()) and has_decimals(tree),
        is_likelihood=True,
    )


def _without_constant(term: Node) -> Node:
    coefficients = al.coefficients(term)
    return term if coefficients is None else al.poly(Fraction(0), *coefficients[1:])


def _number(value: Fraction) -> Node:
    """Totals were taken in float64. One such as Σ ln x has no short form, and stays a decimal."""
    typed = as_typed(to_float(value))
    return Node("rounded", value=to_float(value)) if typed is None else number(typed)


def _parsed(node: Node) -> Node:
    """A canonical tree in the parser's operations."""
    op, args = node.op, [_parsed(arg) for arg in node.args]
    if (coefficients := al.coefficients(node)) is not None:
        return added([multiplied([_number(c), *[_THETA] * k]) for k, c in enumerate(coefficients)])
    if op == "sum":
        return added(
            [Node("*", (_number(w), arg)) for w, arg in zip(node.value, args, strict=True)]
        )
    if op == "logquad":
        return call("log", _parsed(al.poly(*al.from_vertex(*node.value))))
    if op in ("logadd", "logsub"):
        both = Node("+" if op == "logadd" else "-", tuple(call("exp", arg) for arg in args))
        return call("log", call("abs", both))
    forms = {
        "mul": lambda: multiplied(args),
        "pow": lambda: Node("^", (args[0], _number(node.value))),
        "step": lambda: Node(">", (args[0], number(0))),
        "where": lambda: Node("where", tuple(args)),
        "log": lambda: call("log", call("abs", args[0])),
        "void": lambda: number(-float("inf")),
    }
    return forms[op]() if op in forms else call(op, *args)


def around(update: Update, envelope: Envelope, exact: Derivation | None) -> Derivation:
    """The whole working, with the `exact` steps from L to the test if there are any."""
    page = Page(update.target._curve.name)
    theta, count = page.x, len(update.likelihood.values)
    numerical.state(page, Topic.PROPOSAL, "The prior is the proposal.", "p", update.prior)
    words = f"The likelihood is the product of the densities of the observations (n = {count:,})."
    given = Math(" | ", r"\mid ")
    page.say(Topic.LIKELIHOOD, words, line("L({}) = ∏ f(xᵢ{}{})", theta, given, theta))
    if exact:
        page.found.steps += exact.steps
        page.found.results, page.found.pickled = exact.results, exact.pickled
    elif not count:
        page.say(
            Topic.TEST, "With no data it is 1, so every draw is kept.", line("L({}) = 1", theta)
        )
    else:
        numerical.locate(page, line("L"), envelope)
        words = f"That is the maximum-likelihood estimate {hat(theta)}, as a decimal."
        page.say(
            Topic.TOUCH,
            words,
            line("{} ≈ {}", hat(theta), decimal(envelope.touch)),
            [envelope.touch],
        )
        page.keep_decimal("touch", envelope.touch)
        conclusions.likelihood_test(page, None)
    log_rate, ratio = (
        envelope._log_acceptance,
        over(line("L({})", theta), line("L({})", hat(theta))),
    )
    words = (
        "The chance of passing is that ratio's mean under the prior, which is found numerically."
    )
    page.say(Topic.ACCEPTANCE, words, line("P(accept){}", Amount(log_rate).as_chance()))
    page.keep_decimal("acceptance", envelope.acceptance, log_rate)
    page.algorithm(ratio, "the prior")
    return page.found
