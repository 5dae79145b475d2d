"""hbica-plus: a search over trips and fleet sizes."""
