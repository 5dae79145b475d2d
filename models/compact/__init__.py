"""The compact MILP of equations 1-22."""
