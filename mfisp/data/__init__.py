"""Instances, plans and results. Nothing here knows a solver or a file format."""
