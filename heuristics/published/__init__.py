"""HBICA and its rivals, on the paper's encoding and decoder."""
