"""Instances on real roads: their settings, their measuring and their stored matrices."""
