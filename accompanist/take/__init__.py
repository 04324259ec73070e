"""Takes: the journal of all that happened, and the files made from it."""
