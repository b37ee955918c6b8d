"""This package holds what the plot, compare, study and peers scripts share."""
