# The README's two commands, taken from it, on the three systems and with both bindings of RtMidi.
name: README

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  install-and-test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      PIP_ONLY_BINARY: ":all:"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install what the tests of real ports and SoundFonts need
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            jackd2 fluidsynth timgm6mb-soundfont
      - name: Read the commands
        run: |
          grep -m 1 '\.venv/bin/accompanist demo' README.md > "$RUNNER_TEMP/start.sh"
          grep -m 1 '\.venv/bin/pytest' README.md > "$RUNNER_TEMP/test.sh"
          if [ "$RUNNER_OS" = Windows ]; then
            sed -i 's|\.venv/bin|.venv/Scripts|g; s|python3 |python |' "$RUNNER_TEMP"/{start,test}.sh
          fi
      - name: Install, and run the demo
        run: bash -ex "$RUNNER_TEMP/start.sh"
      - name: Test
        # Tests that need JACK, a browser or MuseScore may skip here.
        run: CI=false bash -ex "$RUNNER_TEMP/test.sh"
