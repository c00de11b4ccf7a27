"""Numerical building blocks that several models share. Nothing here is public."""
