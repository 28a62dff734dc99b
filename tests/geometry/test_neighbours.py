import numpy as np
import pytest
from scipy.spatial import KDTree

from alphamst_cli.geometry.neighbours import nearest_points, spatial_order


@pytest.mark.parametrize("n", [3, 5, 37, 160, 161])
def test_the_nearest_points_are_those_of_a_kd_tree(n):
    points = np.random.default_rng(n).random((n, 2))
    distances, rows = nearest_points(points, 12)
    expected_distances, expected_rows = KDTree(points).query(points, min(12, n))
    assert rows.tolist() == expected_rows.tolist()
    assert distances == pytest.approx(expected_distances)


@pytest.mark.parametrize("n", [128, 256])
def test_the_spatial_order_halves_the_longer_side_each_time(n):
    points = np.random.default_rng(n).random((n, 2)) * (1.5, 1)
    order = spatial_order(points)
    assert sorted(order) == list(range(n))
    quarters = points[order].reshape(4, -1, 2)
    assert quarters[:2, :, 0].max() < quarters[2:, :, 0].min()
    assert quarters[0, :, 1].max() < quarters[1, :, 1].min()
