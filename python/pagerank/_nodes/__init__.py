"""Translates between the ids that a caller uses and the nodes of the library."""
