"""Search methods, compiled with numba."""
