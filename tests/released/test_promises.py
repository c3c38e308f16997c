"""Programs written against a release keep working, with the same draws for a seed.

The two JSON files were recorded from the released code. Add to them, and never edit an entry.
"""

import json
from pathlib import Path

import pytest

import samplers
from tests.released import draws, interface

HERE = Path(__file__).parent
DRAWS = json.loads((HERE / "draws.json").read_text(encoding="utf-8"))
INTERFACE = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("call", DRAWS)
def test_a_seed_gives_the_released_draws(call):
    assert draws.summary(draws.CALLS[call]()) == pytest.approx(DRAWS[call], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("name", INTERFACE["names"])
def test_released_names_take_their_released_arguments(name):
    assert name in samplers.__all__
    today = interface.members(name)
    for member, released in INTERFACE["names"][name].items():
        assert today[member][: len(released)] == released
        assert all(default is not None for _, _, default in today[member][len(released) :])


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_released_flags_remain(command):
    assert set(INTERFACE["flags"][command]) <= set(interface.flags(command))


def test_the_errors_stay_in_their_module():
    from samplers.errors import EnvelopeError, InputError, MissingValueError, ReadingWarning

    assert (InputError, EnvelopeError) == (samplers.InputError, samplers.EnvelopeError)
    assert issubclass(MissingValueError, InputError)
    assert issubclass(ReadingWarning, UserWarning)
