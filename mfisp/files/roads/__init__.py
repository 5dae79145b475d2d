"""Instances on real roads: their settings, their stored matrices, and the tables that go with them."""
