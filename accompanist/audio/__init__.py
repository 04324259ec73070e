"""Find and transcribe melodies in recorded sound."""
