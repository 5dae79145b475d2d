"""Lower bounds for instances of any size."""
