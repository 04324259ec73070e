"""The music stand: a daemon that serves one page, outside the real-time process."""
