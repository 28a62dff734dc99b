"""Ways to make a network cheaper: annealing by ruin and recreate, kicks, and crossover."""
