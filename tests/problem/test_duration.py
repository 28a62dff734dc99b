import pytest

from alphamst_cli import InputError
from alphamst_cli.problem.duration import format_duration, parse_duration


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [(90, 90), ("0.5", 0.5), ("90s", 90), ("10m", 600), ("2H", 7200), ("2 hours", 7200), ("1d", 86400)],
)
def test_units(duration, seconds):
    assert parse_duration(duration) == seconds


def test_equal_limits_give_one_float():
    assert parse_duration("1.1h") == parse_duration("66m") == 3960


@pytest.mark.parametrize("duration", ["", "0", "-5s", "1e999", "nan", "10ms", "1:30", "1,5h", None, True])
def test_wrong_limits(duration):
    with pytest.raises(InputError, match="time limit"):
        parse_duration(duration)


@pytest.mark.parametrize(("seconds", "text"), [(0.5, "0.5s"), (90, "90s"), (5400, "90m"), (7200, "2h")])
def test_printing(seconds, text):
    assert format_duration(seconds) == text
