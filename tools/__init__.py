"""Benchmarks and model fitting. Run each from the checkout, as `python -m tools.NAME`."""
