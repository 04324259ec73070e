"""Estimate a controller from two players who played together."""
