"""Exact methods and lower bounds."""
