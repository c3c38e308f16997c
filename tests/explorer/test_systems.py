"""What differs between Linux, Windows and macOS."""

import pytest
from PySide6.QtGui import QFontInfo, QFontMetricsF, QRawFont

from explorer.theme import theme


@pytest.mark.parametrize(("bold", "ems"), [(False, 5.534), (True, 6.162)])
def test_text_has_one_face_and_one_width_everywhere(qapp, bold, ems):
    """The widths are the sums of the advances in the font files."""
    font = theme.font(13, bold)
    assert (QFontInfo(font).family(), QFontInfo(font).bold()) == ("DejaVu Sans", bold)
    assert all(QRawFont.fromFont(font).supportsCharacter(ord(c)) for c in "θσ∞≤√∫₀²→▸⌘⇧⌥⌫")
    width = QFontMetricsF(font).horizontalAdvance("accepted θ")
    assert width / font.pixelSize() == pytest.approx(ems, abs=0.01)
