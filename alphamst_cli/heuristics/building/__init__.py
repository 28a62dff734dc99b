"""Ways to build a first network, and to join the trees of an unfinished one."""
