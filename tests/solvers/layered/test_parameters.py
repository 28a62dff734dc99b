import numpy as np
import pytest

from alphamst_cli.solvers.layered.parameters import DEFAULTS, Parameters


@pytest.mark.parametrize(
    "wrong",
    [{"horizon": 0}, {"step": float("nan")}, {"least_cluster": 1}, {"decay": 1}, {"starts": ("tree",)}],
)
def test_a_wrong_value_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        Parameters(**wrong)


@pytest.mark.parametrize("columns", [1e3, 1e12])
@pytest.mark.parametrize("lengths", [[], [0, 0], [1] * 99 + [4], [1] * 99 + [40]])
def test_a_surveys_tuning_depends_on_no_unit_and_no_order(columns, lengths):
    metres = np.array(lengths, float)
    assert DEFAULTS.for_survey(columns, metres) == DEFAULTS.for_survey(columns, metres[::-1] / 1024)
