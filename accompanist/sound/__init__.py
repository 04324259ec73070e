"""Sound without a synthesizer: FluidSynth where there is one, else a built-in voice."""
