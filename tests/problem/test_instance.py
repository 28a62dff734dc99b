import hashlib
import math
import struct

import numpy as np
import pytest

from alphamst_cli import InputError, Instance
from alphamst_cli.problem.instance import Geography

POINTS = [[0, 1], [2.5, 3], [4, 5]]


def test_the_points_are_a_frozen_copy():
    array = np.array(POINTS)
    instance = Instance(array)
    array[0] = 9
    assert (instance.points.tolist(), instance.ids) == (POINTS, (0, 1, 2))
    assert not instance.points.flags.writeable


def test_the_hash_ignores_memory_order_and_the_sign_of_zero():
    expected = hashlib.sha256(struct.pack("<4d", 0, 1, 2.5, 3)).hexdigest()
    assert Instance(np.asfortranarray([[-0.0, 1], [2.5, 3]])).coordinates_hash == expected


def test_first_cuts_ids_and_geography_alike():
    geography = Geography("", *np.arange(9.0).reshape(3, 3))
    two = Instance(POINTS, name="masts", ids=["a", np.int64(7), "c"], geography=geography).first(2)
    assert (two.name, two.ids, two.points.tolist()) == ("masts", ("a", 7), POINTS[:2])
    assert two.geography.north.tolist() == [6, 7]


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([], {}, "shape"),
        ([[1, 2, 3]], {}, "shape"),
        ([[1, 2], [3]], {}, "array of numbers"),
        ([["a", "b"]], {}, "array of numbers"),
        ([[10**400, 0]], {}, "array of numbers"),
        ([[1j, 2]], {}, "complex"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), {}, "masked"),
        ([[0, 0], [math.nan, 1]], {}, "point 1 has a coordinate that is not a finite"),
        ([[0, 0], [1, 1], [-0.0, 0]], {}, "points 0 and 2 are at the same place"),
        (POINTS, {"ids": [1, 2]}, "3 points but 2 ids"),
        (POINTS, {"ids": [1, 2, "1"]}, "used twice"),
        (POINTS, {"geography": Geography("", *np.zeros((3, 2)))}, "an entry for each of the 3"),
    ],
)
def test_bad_points_are_refused(points, options, message):
    with pytest.raises(InputError, match=message):
        Instance(points, **options)
