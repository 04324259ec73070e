"""Experiments: protocols, simulated soloists, and the analysis of their takes."""
