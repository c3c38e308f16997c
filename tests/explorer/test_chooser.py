"""The ▾ beside a formula box: its search, its keys, and its thumbnails."""

import numpy as np
from PySide6.QtCore import Qt
from scipy import stats

from explorer.widgets import chooser as module
from explorer.widgets.formula_box import FormulaBox
from samplers.diagnostics import thumbnail
from samplers.distributions import EXAMPLES


def opened(user, name):
    boxes = user.page.findChildren(FormulaBox)
    box = next(box for box in boxes if box.edit.accessibleName() == name)
    box.chooser.popup(box.mapToGlobal(box.picker.pos()))
    return box


def listed(chooser):
    return [chooser.rows.item(row).text() for row in range(chooser.rows.count())]


def test_a_family_is_found_by_any_spelling_and_picked_by_keys(user):
    scene = user.open("rejection", attempts=10, calm=True)
    box = opened(user, "Target")
    chooser, keys = box.chooser, user.qtbot
    assert listed(chooser) == [row for head, texts in EXAMPLES.items() for row in (head, *texts)]
    assert chooser.focusWidget() is chooser.search
    keys.waitUntil(lambda: bool(chooser.grab()) and "normal(0, 1)" in module._thumbnails)
    assert EXAMPLES["From SciPy"][-1] not in module._thumbnails  # it has not been seen

    for query, found in (("dinvgauss", "inverse_gaussian(1, 3)"), ("Student's t", "t(3)")):
        chooser.search.clear()
        keys.keyClicks(chooser.search, query)
        assert chooser.rows.currentItem().text() == found
    keys.keyClicks(chooser.search, "zz")
    keys.keyClick(chooser.search, Qt.Key.Key_Return)
    assert chooser.isVisible() and not listed(chooser)

    chooser.search.clear()
    keys.keyClicks(chooser.search, "gumbel")
    keys.keyClick(chooser.search, Qt.Key.Key_Down)  # past the next heading
    keys.keyClick(chooser.search, Qt.Key.Key_Return)
    user.activate()
    assert not chooser.isVisible()
    assert scene.setup.target == box.edit.text() == "stats.gumbel_l()"


def test_a_box_with_its_own_choices_lists_those(user):
    user.open("posterior", attempts=10, calm=True)
    box = opened(user, "Likelihood")
    rows = box.chooser.rows
    assert listed(box.chooser)[:2] == ["Counts", "poisson"] and "From SciPy" not in listed(
        box.chooser
    )
    place = rows.visualItemRect(rows.item(3)).center()
    user.qtbot.mouseClick(rows.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert box.edit.text() == "geometric" and not box.chooser.isVisible()


def test_a_thumbnail_is_the_density():
    shape = thumbnail("binomial(10, 0.3)")
    masses = stats.binom.pmf(np.arange(len(shape.y)), 10, 0.3)
    assert shape.discrete and np.allclose(shape.y, masses / masses.max())
