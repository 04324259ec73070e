"""Self-contained HTML pages about takes."""
