"""From the written page to the notes as played: the order of bars, ties, ornaments and expression."""
