"""A region of the forest that can be changed without looking at the rest.

Edges with both ends in the patch are free. All others stay, and join its points into groups; all roots
count as joined too. The free edges form a small forest on the groups, which is numbered in preorder: after
any few free edges are cut, comparing numbers tells the piece that a point is in.
"""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel, kernel_in_place
from alphamst_cli.graphs.union_find import find, unite
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest


class Region(NamedTuple):
    members: IntArray
    groups: IntArray  # for each member, its group: the least position in `members` among the group


class Patch(NamedTuple):
    region: Region
    group_of: IntArray  # for all n points; -1 outside the patch
    next_member: IntArray  # links the positions of one group, from the group's own number on
    enter: IntArray  # for each group: its number in preorder
    leave: IntArray  # ... and the first number after its subtree
    tree: IntArray  # ... its tree, counted from 0
    parent: IntArray  # ... its parent group, or -1
    joint: IntArray  # ... and the two ends of the edge to it
    stack: IntArray
    preorder: IntArray


@kernel
def with_halo(
    forest: Forest, candidates: Candidates, core: IntArray, outer: Region, mark: IntArray
) -> Region:
    """The core and its neighbours inside `outer`, grouped. `mark` is n times -1, and is left so."""
    for position, point in enumerate(outer.members):
        mark[point] = position
    place = np.full(len(outer.members), -1)  # from a position in `outer` to one in the new region
    members = np.empty(len(outer.members), np.int64)
    size = 0

    for point in core:
        size = _admit(point, mark, place, members, size)
    for point in core:
        for entry in range(candidates.first[point], candidates.scanned_end[point]):
            size = _admit(candidates.other[entry], mark, place, members, size)
        half = forest.first_half[point]
        while half >= 0:
            size = _admit(forest.far_end[half], mark, place, members, size)
            half = forest.next_half[half]

    leaders = outer.groups.copy()
    for position, point in enumerate(outer.members):
        half = forest.first_half[point]
        while half >= 0:
            other = mark[forest.far_end[half]]
            if other > position and (place[position] < 0 or place[other] < 0):
                unite(leaders, position, other)
            half = forest.next_half[half]

    groups = np.empty(size, np.int64)
    group_of_leader = np.full(len(leaders), -1)
    for position in range(size):
        leader = find(leaders, mark[members[position]])
        if group_of_leader[leader] < 0:
            group_of_leader[leader] = position
        groups[position] = group_of_leader[leader]

    for point in outer.members:
        mark[point] = -1
    return Region(members[:size], groups)


@kernel_in_place
def _admit(point: int, mark: IntArray, place: IntArray, members: IntArray, size: int) -> int:
    if mark[point] < 0 or place[mark[point]] >= 0:
        return size
    place[mark[point]] = size
    members[size] = point
    return size + 1


@kernel
def open_patch(region: Region, mark: IntArray) -> Patch:
    """Borrows `mark`, which the caller resets to -1 at the region's members."""
    size = len(region.members)
    work = np.full((7, size), -1)
    next_member = work[0]

    for position, group in enumerate(region.groups):
        mark[region.members[position]] = group
        if position != group:
            next_member[position] = next_member[group]
            next_member[group] = position

    return Patch(
        region=region,
        group_of=mark,
        next_member=next_member,
        enter=work[1],
        leave=work[2],
        tree=work[3],
        parent=work[4],
        joint=np.full((size, 2), -1),
        stack=work[5],
        preorder=work[6],
    )


@kernel_in_place
def renumber(patch: Patch, forest: Forest) -> int:
    """Bring the numbering up to date, and return the number of trees."""
    region, group_of, next_member, enter, leave, tree, parent, joint, stack, preorder = patch
    for group in range(len(tree)):
        tree[group] = -1

    trees = count = 0
    for root in range(len(tree)):
        if region.groups[root] != root or tree[root] >= 0:
            continue

        tree[root] = trees
        parent[root] = -1
        stack[0] = root
        height = 1

        while height:
            height -= 1
            group = position = stack[height]
            enter[group] = count
            leave[group] = count + 1
            preorder[count] = group
            count += 1

            while position >= 0:
                point = region.members[position]
                half = forest.first_half[point]
                while half >= 0:
                    child = group_of[forest.far_end[half]]
                    if child >= 0 and tree[child] < 0:
                        tree[child] = trees
                        parent[child] = group
                        stack[height] = child
                        joint[child, 0], joint[child, 1] = point, forest.far_end[half]
                        height += 1
                    half = forest.next_half[half]
                position = next_member[position]
        trees += 1

    for index in range(count - 1, 0, -1):
        group = preorder[index]
        if parent[group] >= 0:
            leave[parent[group]] = max(leave[parent[group]], leave[group])
    return trees
