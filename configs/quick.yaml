# A small study that fills each of the paper's five tables in about two minutes on two cores.
# Every variant solves the smallest graph within the limit, and none solves the largest.
graphs:
  berlin52: [10, 15, 30]
  ch130: [130]
alphas: [pi/3, 2pi/5, pi/2, 3pi/5, 2pi/3, 4pi/5]
algorithms: [bcfx, bcfxy, bcfxy*, bcfx++, layered]
bounds: [fx, fxy, fxy*, fx+, fx++, layered]
time_limit: 2s
