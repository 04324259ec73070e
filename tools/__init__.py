"""Benchmarks and model fitting. Run each from the checkout, as `python -m tools.NAME`."""

import os

# As the command line does: our matrices are small, and idle BLAS threads would count as our time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
