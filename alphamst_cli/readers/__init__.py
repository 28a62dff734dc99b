"""One way leads from a file or a data frame to sites, links or equipment.

1. `source/` gives the file's bytes, its text and the selectors after its name.
2. `formats/` turns them into a `Grid`: rows of cells. A row of a map has its feature too.
3. `guess/header.py` finds the header, and so the `Table`, whose rows must meet the selectors' `conditions`.
4. The rest of `guess/` works out which column holds what, and returns its doubts.
5. `sites`, `links` and `equipment` read the rows by that plan, and the `census` names all that was not used.

`opening.py` takes the first three steps. `cells/` reads single cells, and `earth/` knows coordinate systems.
"""
