# The instances that a minute leaves open, at the paper's limit.
graphs:
  eil101: [70, 101]
  eil76: 76
  kroA100: 100
alphas: pi/3
algorithms: layered
time_limit: 2h
