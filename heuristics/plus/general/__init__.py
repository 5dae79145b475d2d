"""The search over orders on lines and trips on vehicles, which takes every rule."""
