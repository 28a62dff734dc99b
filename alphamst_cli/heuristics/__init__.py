"""Ways to find a good network, without a proof. `tree_search.py` puts the three folders together."""
