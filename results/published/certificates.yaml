# The runs that the paper's variants left open at 30 s. `python -m benchmarks.certificates` picks among them.
graphs:
  eil51: [15, 30, 51]
  berlin52: [15, 30, 52]
  st70: [25, 50, 70]
  eil76: [25, 50, 76]
  pr76: [25, 50, 76]
  rat99: [35, 70, 99]
  kroA100: [35, 70, 100]
  kroB100: [35, 70, 100]
  kroC100: [35, 70, 100]
  rd100: [35, 70, 100]
  eil101: [35, 70, 101]
  lin105: [35, 70, 105]
  ch130: [50, 100, 130]
alphas: [pi/3, 2pi/5, pi/2, 3pi/5, 2pi/3, 4pi/5]
algorithms: [bcfx++, bcfxy*, bcfxy, bcfx]
time_limit: 2h
