"""A real-time accompanist. The command line and the files it writes are the stable interface."""

__version__ = "0.1.0"
__all__ = ["__version__"]
