import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twinstrip.explore.picture import FRAMES_PER_SECOND, Motion, moving_columns
from twinstrip.outcomes.drawing import Drawing, Shape

# A lever of one metre, whose tip moves up by the column.
LEVER = Drawing(
    (
        Shape(
            np.array([0.0, 1]),
            np.zeros(2),
            "pen",
            moves={"pen_m": (np.zeros(2), np.array([0.0, 1]))},
        ),
    )
)
TIME = np.linspace(0, 10, 20_001)


def frames_of(motion):
    times = [0.0]
    while times[-1] < motion.times[-1]:
        times.append(motion.after(times[-1]))
    return np.array(times)


@given(st.floats(-12, 3))
def test_any_movement_is_made_visible_and_the_caption_gives_the_factor(exponent):
    motion = Motion(LEVER, {"time_s": np.array([0.0, 1]), "pen_m": np.array([0, 10**exponent])})
    [(_, y)] = motion.points(1)
    assert 0.03 <= y[1] <= 0.5
    factor = y[1] / 10**exponent
    said = "to scale" if factor == 1 else f"{max(factor, 1 / factor):,.0f} times"
    assert said in motion.caption(1)


def test_a_slow_movement_plays_in_real_time():
    motion = Motion(LEVER, {"time_s": TIME, "pen_m": np.sin(2 * np.pi * TIME)})
    assert len(frames_of(motion)) == pytest.approx(10 * FRAMES_PER_SECOND, abs=3)


def test_a_run_up_has_several_frames_in_every_cycle():
    motion = Motion(LEVER, {"time_s": TIME, "pen_m": np.sin(2 * np.pi * 3 * TIME**2)})
    assert np.diff(3 * frames_of(motion) ** 2).max() < 1 / 8


def test_a_trace_too_coarse_to_follow_says_so():
    motion = Motion(LEVER, {"time_s": TIME, "pen_m": np.sin(2 * np.pi * 700 * TIME)})
    assert "few samples" in motion.caption(1)


def test_a_still_run_and_one_without_the_column():
    assert not Motion(LEVER, {"time_s": TIME, "pen_m": 0 * TIME}).points(3)[0][1].any()
    assert not moving_columns(LEVER, {"time_s": TIME, "other_m": TIME})
