"""The pure engine: timestamped MIDI in; messages, events and a deadline out. It has no clock or ports."""
