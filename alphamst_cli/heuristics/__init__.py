"""Ways to find a good tree, without a proof."""
