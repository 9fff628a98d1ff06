"""Curves through the rows, and the shapes that fit them."""
