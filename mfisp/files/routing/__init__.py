"""The file formats of vehicle routing, which is a special case of the problem."""
