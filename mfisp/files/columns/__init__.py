"""An instance's tables and columns, each declared once, and what each version of the format reads."""
