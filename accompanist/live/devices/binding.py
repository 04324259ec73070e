"""RtMidi behind one small interface: through python-rtmidi where that is installed, else supriya-midi."""

import ctypes
import functools
import importlib
import random
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from accompanist.live.devices.apis import APIS, Api
from accompanist.live.devices.errors import DeviceError, DriverError
from accompanist.quiet import quiet_at_exit
from accompanist.system import libraries

QUEUE_MESSAGES = 8192  # that RtMidi's input thread may hold for us
_RETRY_SECONDS = 0.005


@dataclass(frozen=True, slots=True)
class Binding:
    module: Any
    extension: str  # the compiled module's name
    numbers: list[Any]  # of the APIs that were compiled in, in the binding's own type
    port_name: Callable[[Any, int], str | None]
    reports_leaks: bool = False  # at length, as the interpreter exits

    @property
    def apis(self) -> list[Api]:
        return [api for api in APIS.values() if api.number in self.numbers]

    @property
    def extension_file(self) -> str | None:
        return sys.modules[self.extension].__file__


@functools.cache
def load() -> Binding:
    for attempt in (_python_rtmidi, _supriya_midi):
        try:
            return attempt()
        except ModuleNotFoundError:
            continue
        except ImportError as error:
            raise DeviceError(f"the MIDI library cannot load ({error}); {libraries.midi_cure()}") from None
    raise DeviceError("neither python-rtmidi nor supriya-midi is installed; install accompanist again")


def _python_rtmidi() -> Binding:
    def port_name(client: Any, index: int) -> str | None:
        # RtMidi gives UTF-8 everywhere, but the default is Latin-1 on Windows and Mac Roman on macOS.
        name: str | None = client.get_port_name(index, encoding="utf-8")
        return name

    module = importlib.import_module("rtmidi")
    return Binding(module, "rtmidi._rtmidi", module.get_compiled_api(), port_name)


def _supriya_midi() -> Binding:
    def port_name(client: Any, index: int) -> str | None:
        with suppress(UnicodeDecodeError):  # a driver has cut a long name in the middle of a letter
            return str(client.get_port_name(index))
        return None

    libraries.prefer_system_jack()
    module = importlib.import_module("supriya_midi")
    numbers = module.get_compiled_apis()
    return Binding(module, "supriya_midi.rtmidi_ext", numbers, port_name, reports_leaks=True)


def _persist(make: Callable[[], Any], attempts: int) -> Any:
    for attempt in range(attempts):
        time.sleep(random.uniform(0, attempt * _RETRY_SECONDS))
        try:
            return make()
        except (RuntimeError, OSError, DriverError) as error:
            complaint = str(error)
    raise DriverError(complaint)


class Client:
    """One of RtMidi's clients, which has at most one port open. Its methods raise only DriverError."""

    def __init__(self, kind: str, api: Api, label: str, *arguments: object) -> None:
        self._binding, self._label = load(), label
        number = next(number for number in self._binding.numbers if number == api.number)
        self._complaints = list[str]()
        self._client = _persist(lambda: self._make(kind, number, label, *arguments), api.attempts)
        self._is_open = self._is_spent = False

    def _make(self, kind: str, *arguments: object) -> Any:
        client, complaints = getattr(self._binding.module, kind)(*arguments), self._complaints
        # The bindings' own handlers print warnings, or raise through RtMidi, which then reports no more.
        client.set_error_callback(lambda _kind, text, _data: complaints.append(text))
        client.get_port_count()  # supriya-midi makes a client without a JACK server, and complains only now
        if complaints:
            client.delete()
            self._raise_complaint()
        return client

    def ports(self) -> list[str]:
        """By index. A port that goes while they are being read has an empty name."""
        names = [self._binding.port_name(self._client, i) or "" for i in range(self._client.get_port_count())]
        self._complaints.clear()
        return names

    def open(self, index: int) -> None:
        self._is_open = True
        self._client.open_port(index, self._label)
        try:
            self._raise_complaint()
        except DriverError:
            self.disconnect()  # the bindings take the port for open
            raise

    def open_virtual(self, name: str) -> None:
        self._client.open_virtual_port(name)
        self._raise_complaint()

    def disconnect(self) -> bool:
        """Returns whether the client can be used again.

        When WinMM fails to close a port, RtMidi has freed a buffer but stays connected. Closing the port
        again, as its destructor does, would free the buffer twice.
        """
        if self._is_open and not self._is_spent:
            self._is_open = False
            self._complaints.clear()
            self._client.close_port()
            if self._complaints:
                self.abandon()
        return not self._is_spent

    def close(self) -> None:
        if self.disconnect():
            self._is_spent = True
            self._client.delete()

    def abandon(self) -> None:
        """Never touch it again, not even as the interpreter exits."""
        self._is_spent = True
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._client))
        if self._binding.reports_leaks:
            quiet_at_exit()

    def _raise_complaint(self) -> None:
        if self._complaints:
            complaint = self._complaints[0].strip()
            self._complaints.clear()
            raise DriverError(complaint)


class Input(Client):
    """SysEx, clock and active sensing are dropped on RtMidi's thread, at no cost to us."""

    def __init__(self, api: Api, label: str, hears_clock: bool = False) -> None:
        super().__init__("MidiIn", api, label, QUEUE_MESSAGES)
        self._client.ignore_types(sysex=True, timing=not hears_clock, active_sense=True)
        # The next message and the seconds since the one before, if there is one.
        self.receive: Callable[[], tuple[list[int], float] | None] = self._client.get_message


class Output(Client):
    def __init__(self, api: Api, label: str) -> None:
        super().__init__("MidiOut", api, label)

    @staticmethod
    def is_well_formed(message: bytes) -> bool:
        return bool(message) and (len(message) <= 3 or message[0] == 0xF0)

    def send(self, messages: list[bytes]) -> list[bytes]:
        """They must be well formed. Returns those that the driver refused."""
        refused = []
        for message in messages:
            self._client.send_message(message)
            if self._complaints:
                self._complaints.clear()
                refused.append(message)
        return refused
