"""The front door: `solve`, the methods by name, and the watch over their deadline."""
