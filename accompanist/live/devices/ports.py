"""MIDI ports that notice being unplugged, and find their device again by its name."""

import time
from contextlib import suppress
from typing import Generic, TypeVar

from accompanist.live.devices import binding, names
from accompanist.live.devices.apis import APIS
from accompanist.live.devices.errors import DeviceError, DriverError
from accompanist.live.devices.jack import ServerPulse
from accompanist.quiet import quiet_libraries
from accompanist.score.performance import TimedMessage

MOST_A_POLL = 64  # so that a flood cannot keep the loop from its next note
_ASLEEP_SECONDS = 5.0  # between two checks
AnyClient = TypeVar("AnyClient", bound=binding.Client, covariant=True)


class Port(Generic[AnyClient]):
    """A client connected to the port named `peer`, or offering a virtual port if that is None."""

    def __init__(
        self,
        api: str,
        role: str,
        peer: str | None,
        pulse: ServerPulse | None,
        client: AnyClient | None = None,
    ) -> None:
        """A `client` that is given is this port's from now on, even if it cannot be opened."""
        self._api, self._pulse, self._peer = APIS[api], pulse, peer
        self._label = f"{names.OWN}-{role}"
        self._bystanders: set[str] = set()  # other devices, which may have a name like our peer's
        self.connected = self.is_stale = self._is_abandoned = False
        self._checked_seconds = time.time()  # the one clock that runs on while the computer sleeps
        try:
            with quiet_libraries():
                self._client = client or self._new_client()
                self._open_first()
        except DriverError as error:
            cure = "close any other program that uses it, such as a DAW or a browser's tab"
            cure = cure if self._api.is_exclusive else f"plug it in again, or {cure}"
            raise DeviceError(f"cannot open {self.name} ({error}); {cure}") from None

    @property
    def name(self) -> str:
        return self._api.identity(self._peer) if self._peer else f"{self._label} (virtual)"

    def _new_client(self) -> AnyClient:
        raise NotImplementedError

    def _open_first(self) -> None:
        try:
            if self._peer is None and not self._api.has_virtual_ports:
                raise DeviceError(
                    "Windows has no virtual ports; install a loopback driver, and choose its port"
                )
            if self._peer is None:
                self._client.open_virtual(self._label)
                self.connected = True
            elif not self._connect(self._peer):
                raise DriverError("it has gone")
        except (DriverError, DeviceError):
            self._client.close()
            raise

    def _connect(self, peer: str) -> bool:
        ports = self._client.ports()
        if found := names.same_port(self._api, ports, peer, self._bystanders):
            self._let_go()
            self._client.open(ports.index(found))
            self._peer, self.connected, self.is_stale = found, True, False
            self._bystanders = {self._api.identity(port) for port in ports} - {self.name}
        return self.connected

    def check(self) -> None:
        """Bring `connected` up to date. Unplugging raises nothing, so we have to ask."""
        if self._peer is None or self._is_abandoned:
            return
        before, self._checked_seconds = self._checked_seconds, time.time()
        if self._checked_seconds - before > _ASLEEP_SECONDS and self._pulse is None:
            self.connected = False  # it may have gone and come back meanwhile, so connect afresh
        with suppress(DriverError):  # it is listed but not yet ready, or another program has it: try later
            if not self.connected:
                self._connect(self._peer)
            elif self.is_stale or not self._is_listed(self._peer):
                self.connected = False
                if self._pulse is None:  # JACK's server may be what has gone, and we would wait for it
                    self._let_go()

    def _let_go(self) -> None:
        if not self._client.disconnect():
            self._client = self._new_client()

    def _is_listed(self, peer: str) -> bool:
        known = self._pulse.is_connected(peer) if self._pulse else None
        if known is not None:
            return known
        # A second reading, since a port can be missed when another goes in the middle of the first.
        return any(self.name in map(self._api.identity, self._client.ports()) for _ in range(2))

    def close(self) -> None:
        self.connected = False
        self._client.close()

    def abandon(self) -> None:
        """For when the server is lost: closing would wait for it."""
        self.connected, self._is_abandoned = False, True
        self._client.abandon()


class OutputPort(Port[binding.Output]):
    def _new_client(self) -> binding.Output:
        return binding.Output(self._api, self._label)

    def send(self, message: bytes) -> None:
        self.send_admitted(self.admit([message]))

    def admit(self, messages: list[bytes]) -> list[bytes]:
        """Those that can be sent. It is a step of its own, so that it can be done before they are due."""
        sound = filter(self._client.is_well_formed, messages if self.connected else ())
        return list(filter(self._pulse.admits, sound) if self._pulse else sound)

    def send_admitted(self, messages: list[bytes]) -> None:
        for refused in self._client.send(messages):
            # Some drivers refuse SysEx, but none refuses a note unless its device has gone.
            self.is_stale |= self._api.fails_when_stale and refused[0] < 0xF0


class InputPort(Port[binding.Input]):
    """RtMidi's own input thread stamps and queues messages, and we poll its queue.

    A Python callback would take the interpreter lock on the driver's thread, which loses messages under
    JACK and can crash on closing.
    """

    def __init__(
        self, api: str, peer: str | None, pulse: ServerPulse | None, client: binding.Input | None = None
    ) -> None:
        super().__init__(api, "in", peer, pulse, client)
        self._stamp_seconds = self._emptied_seconds = 0.0
        self._next: tuple[list[int], float] | None = None  # a message, and the interval before it

    def _new_client(self) -> binding.Input:
        return binding.Input(self._api, self._label)

    def discard_backlog(self, seconds: float) -> None:
        """Forget what was played while nobody listened."""
        for _ in range(binding.QUEUE_MESSAGES):
            if self._client.receive() is None:
                break
        self._stamp_seconds = self._emptied_seconds = seconds
        self._next = None

    def has_message(self, seconds: float) -> bool:
        self._next = self._next or self._client.receive()
        if self._next is None:
            self._emptied_seconds = seconds
        return self._next is not None

    def poll(self, seconds: float) -> list[TimedMessage]:
        arrived: list[TimedMessage] = []
        while len(arrived) < MOST_A_POLL and self.has_message(seconds) and self._next:
            (message, interval), self._next = self._next, None
            # The driver's intervals are finer than our polling, but their sum drifts; the polls bound it.
            self._stamp_seconds = min(seconds, max(self._emptied_seconds, self._stamp_seconds + interval))
            arrived.append(TimedMessage(self._stamp_seconds, bytes(message)))
        return arrived


AnyPort = InputPort | OutputPort
