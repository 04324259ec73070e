"""Read ABC notation (version 2.1), by translating it to MusicXML."""
