"""A soloist on a JACK server's audio ports, for a microphone to hear."""

import subprocess
from collections.abc import Generator

import miniaudio
import numpy as np

from accompanist.quiet import quiet_libraries
from tools.audio_soloists import resampled
from tools.jack_rig import wait_for

NAME, RATE = "Soloist", 48000


def audio_ports(client: str, role: str) -> list[str]:
    listed = subprocess.run(["jack_lsp"], capture_output=True, text=True, check=True).stdout.splitlines()
    return [port for port in listed if port.startswith(client) and f":{role}" in port]


def connect_to_microphone(client: str) -> None:
    """JACK lists a client's ports before it will connect them, so this tries until it has."""

    def is_connected(source: str, sink: str) -> bool:
        subprocess.run(["jack_connect", source, sink], capture_output=True, check=False)
        return sink in subprocess.run(["jack_lsp", "-c", source], capture_output=True, text=True).stdout

    def connect_both() -> bool:
        sources, sinks = audio_ports(client, "playback"), audio_ports("accompanist-microphone", "capture")
        return len(sources) == len(sinks) > 1 and all(map(is_connected, sources, sinks))

    wait_for(connect_both, what=f"a connection from {client} to the microphone")


class AudioSoloist:
    def __init__(self) -> None:
        self._left = np.zeros(0, np.float32)
        stream = self._stream()
        next(stream)
        with quiet_libraries():
            self._device = miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32, 2, RATE, 5, backends=[miniaudio.Backend.JACK], app_name=NAME
            )
            self._device.start(stream)

    def play(self, samples: np.ndarray, rate: int) -> None:
        """Returns at once."""
        self._left = resampled(samples, rate, RATE)

    def close(self) -> None:
        with quiet_libraries():
            self._device.close()

    def _stream(self) -> Generator[bytes, int, None]:
        frames = yield b""
        while True:
            block = np.zeros((frames, 2), np.float32)
            if len(samples := self._left[:frames]):
                block[: len(samples)], self._left = samples[:, None], self._left[frames:]
            frames = yield block.tobytes()
