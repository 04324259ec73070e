"""Notes, bars and beats, and the readers and writers of scores and recordings."""
