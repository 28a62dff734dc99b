"""From a table to a plan for reading it, with a list of doubts. Nothing here gives a warning by itself.

- Sites: `coordinates` picks among the `candidates` that headings and cells suggest, weighs the `evidence` on
  plane or Earth, and adds the `neighbours` that hold minutes and hemispheres. `ids` picks the ids. The plan
  is a `notation`, by which `positions` reads the cells.
- Links: `link_ends` picks the two columns of ids, or `line_columns` those that draw lines. `link_layouts`
  refuses what is no list of pairs.
- Equipment: `equipment_columns`.
"""
