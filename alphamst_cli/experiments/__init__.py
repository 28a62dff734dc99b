"""Records, configs and sweeps."""
