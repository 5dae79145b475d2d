"""The rest of a day: what remains of an instance and its plan at a given hour."""
