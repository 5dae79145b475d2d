"""The decomposition by factory."""
