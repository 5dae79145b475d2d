"""The checker, and everything that compares methods with each other."""
