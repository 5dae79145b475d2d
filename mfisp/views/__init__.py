"""A priced plan as people read it. The terminal, the plan's files and the report all draw on these views."""
