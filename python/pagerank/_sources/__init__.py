"""Turns every kind of source into columns or rows of edges. `kinds` tells which kind it is."""
