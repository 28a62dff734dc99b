"""The coordinates of a SteinLib (.stp) file."""

import numpy as np

from alphamst_cli.readers.cells.numbers import Dialect, plain_numbers
from alphamst_cli.readers.formats.tsplib import standard_grid
from alphamst_cli.readers.grid import Grid, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import quoted


def steinlib_grid(content: Content, _: Wanted) -> Grid:
    origin, section = content.origin, ""
    counts: dict[str, tuple[str, int]] = {}  # of nodes, edges and terminals, each with its line
    lines: list[int] = []
    labels, cells = [], []
    for line, row in enumerate(content.text.lines(), start=1):
        keyword, *values = row.partition("#")[0].split() or [""]
        keyword = keyword.lower()
        if keyword in ("section", "end"):
            section = "".join(values).lower() if keyword == "section" else ""
            if section == "coordinates" and lines:
                raise origin.error("it holds several point sets; put each in a file of its own", line)
        elif section == "coordinates" and keyword:
            if keyword != "dd" or len(values) != 3:
                third = "; three dimensions are not supported" if keyword == "ddd" else ""
                raise origin.error(
                    f"expected DD, an id, x and y, but found {quoted(row.strip())}{third}", line
                )
            lines.append(line)
            labels.append(values[0])
            cells += values[1:]
            origin.check_point_count(len(lines))
        elif keyword in ("nodes", "edges", "arcs", "terminals") and values:
            counts[keyword] = values[0].lstrip("0"), line
    if not lines:
        raise origin.error("this SteinLib file has no coordinates, and angles need them")
    size = str(len(lines))
    if "nodes" in counts and counts["nodes"][0] != size:
        nodes, line = counts["nodes"]
        raise origin.error(f"Nodes is {nodes[:20] or 0}, but there are coordinates for {size}", line)
    if any(counts.get(links, ("",))[0] for links in ("edges", "arcs")):
        origin.warn("its edges are ignored: the tree may join any two points")
    if "terminals" in counts and counts["terminals"][0] != size:
        origin.warn("its terminals are ignored: the tree joins all nodes", counts["terminals"][1])
    numbers = plain_numbers(cells, lines, origin, Dialect())
    coordinates = np.array([float(number) for number in numbers]).reshape(-1, 2)
    return standard_grid("SteinLib", origin, lines, labels, coordinates)
