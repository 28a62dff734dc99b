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


@pytest.mark.parametrize(
    ("lengths", "is_costly"), [([], False), ([0, 0], False), ([1] * 99 + [4], False), ([1] * 99 + [40], True)]
)
def test_only_a_survey_with_a_long_link_gets_the_costly_search_for_cuts(lengths, is_costly):
    tuned = DEFAULTS.for_survey(1000, np.array(lengths, float))
    assert (tuned.creep > DEFAULTS.creep) == is_costly
    assert (tuned.horizon > DEFAULTS.horizon) == is_costly
    assert tuned.neighbours == np.inf
