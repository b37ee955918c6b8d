"""What the plot, compare, study and peers scripts share."""
