"""The command line, one module a command. Nothing here imports numba or Pyomo until it solves."""
