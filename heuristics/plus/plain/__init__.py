"""The search over one list of trips for each factory, which is all that an instance without rules needs."""
