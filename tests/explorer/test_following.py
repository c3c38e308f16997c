"""The target follows the user from scene to scene."""

from explorer.model.bookmarks import Bookmark
from explorer.model.following import FOLLOWERS


def box(user, field="target"):
    return user.page.bind.boxes[field]


def target_in(user, name):
    user.window.open(name)
    user.wait()
    return user.scene.setup.target


def test_a_typed_target_is_in_every_scene_that_can_take_it_until_it_is_undone(user):
    user.open("inversion", attempts=0)
    user.open("ziggurat", attempts=0)
    user.type(box(user).edit, "gamma(3, 1)")
    assert {target_in(user, name) for name in FOLLOWERS} == {"gamma(3, 1)"}
    user.window.open("rejection")
    assert user.page.cards.verdict.verdict.holds
    assert "uniform(0, 1) does not fit" in box(user, "proposal").message.text()
    user.press("Ctrl+Z")
    assert (user.scene.name, user.scene.setup.target) == ("ziggurat", "exp(-x^2/2)")
    assert target_in(user, "inversion") == "exponential(1)"
    assert (target_in(user, "rejection"), user.scene.setup.proposal) == (
        "beta(2.7, 6.3)",
        "uniform(0, 1)",
    )
    user.press("Ctrl+Shift+Z")
    assert target_in(user, "inversion") == "gamma(3, 1)"


def test_a_proposal_is_replaced_only_if_it_does_not_fit_and_can_be_had_back(user):
    scene = user.open("rejection", attempts=0)
    user.type(box(user).edit, "poisson(4)")
    assert (scene.error, scene.page.cards.verdict.verdict.holds) == (None, True)
    user.type(box(user).edit, "6x(1-x), 0<x<1")
    assert (scene.setup.proposal, box(user, "proposal").offer.isVisible()) == (
        "uniform(0, 1)",
        False,
    )
    user.type(box(user).edit, "normal(0, 1)")
    user.click(box(user, "proposal").offer)
    assert (scene.setup.proposal, scene.page.c.envelope.verdict) == ("uniform(0, 1)", "uncovered")


def test_a_scene_that_cannot_take_it_says_why_and_offers_its_last(user):
    two_peaks = "dnorm(x) + dnorm(x, 5, 1)"
    user.open("ziggurat", attempts=0, target="t(3)")
    user.open("rejection", attempts=0)
    user.type(box(user).edit, two_peaks)
    assert target_in(user, "ziggurat") == two_peaks
    assert "single mode" in box(user).message.text()
    user.click(box(user).offer)
    assert (user.scene.setup.target, user.scene.error) == ("t(3)", None)
    assert target_in(user, "recipes") == "normal(10, 2)"
    assert "named families" in box(user).message.text()
    assert target_in(user, "rejection") == two_peaks


def test_a_file_or_a_lesson_s_step_moves_no_other_scene(user, tmp_path):
    user.open("ziggurat", attempts=0, target="t(3)")
    user.open("rejection", attempts=0, target="cauchy(0, 1)", proposal="normal(0, 1)")
    user.window.files.save(tmp_path / "a.json")
    user.type(box(user).edit, "gamma(3, 1)")
    user.window.stack.visit(Bookmark.opening("inversion", target="beta(2, 2)"))
    assert [target_in(user, n) for n in ("inversion", "rejection")] == ["beta(2, 2)", "gamma(3, 1)"]
    user.drop(tmp_path / "a.json")
    assert (user.scene.setup.target, user.scene.setup.proposal) == ("cauchy(0, 1)", "normal(0, 1)")
    assert [target_in(user, n) for n in ("ziggurat", "compare")] == ["t(3)", "beta(2.7, 6.3)"]
