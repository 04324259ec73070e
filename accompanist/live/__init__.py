"""The engine against the wall clock: ports, the run loop, and the helper processes that keep it free."""
