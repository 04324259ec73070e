"""From playing to rhythm, notation and expression data, and back."""
