"""What every method stands on: the run, the problem as arrays, and the timing of trips."""
