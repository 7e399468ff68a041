"""What the serial instruments share: the port, its faults, and the loop that reads it."""

import contextlib
import errno
import time
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterator
from typing import Annotated, Literal

import serial
from pydantic import Field
from serial.tools import list_ports

from daq.config.validation import Positive
from daq.driver import Device, DeviceError, Instrument, Options, Samples

POLL = 0.002  # s; a blocking read would blur the arrival times, and lose its bytes when the line drops
REMINDER = 2.0  # s of silence after which the instrument is told again to start

Decoder = Callable[[bytes], Samples]


class PortOptions(Options):
    port: Annotated[str, Field(strict=True, min_length=1)]
    baud: Annotated[int, Field(strict=True, gt=0)] = 115200
    bytesize: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stopbits: Literal[1, 2] = 1
    timeout: Positive = 10.0


def _ports() -> list[str]:
    return [
        port.device if port.description == "n/a" else f"{port.device} ({port.description})"
        for port in sorted(list_ports.comports())
    ]


class Port:
    """An open port whose every failure is a DeviceError."""

    def __init__(self, options: PortOptions, dtr: bool) -> None:
        self.name, self._options = options.port, options
        try:
            self._serial = serial.serial_for_url(
                options.port,
                do_not_open=True,
                baudrate=options.baud,
                bytesize=options.bytesize,
                parity=options.parity[0].upper(),
                stopbits=options.stopbits,
                timeout=0,
                write_timeout=1,
                exclusive=True,
            )
            self._serial.dtr = dtr
            if options.port.startswith("socket://"):  # a new connection has no stale bytes to drop
                self._serial.reset_input_buffer = lambda: None  # type: ignore[method-assign]
            self._serial.open()
        except Exception as error:  # pyserial also lets ValueError, OSError and termios.error through
            raise DeviceError(f"{self.name} cannot be opened: {self._cause(error)}") from None

    def _cause(self, error: Exception) -> str:
        number, text = getattr(error, "errno", None), str(error)
        if number in (errno.EAGAIN, errno.EBUSY) or "PermissionError(13" in text:  # the second is Windows
            return "another program is using it."
        if number == errno.EACCES:
            return "permission is denied. On Linux, join the group dialout."
        if number == errno.ENOENT or "FileNotFoundError" in text:
            return (
                f"there is no such port. Check the cable. This computer has: {', '.join(_ports()) or 'none'}."
            )
        return f"{error.__context__ or error}."

    def read(self) -> bytes:
        """What has arrived, after a short wait if that is nothing."""
        with self._unplugging():
            data = self._serial.read(65536)
        if not data:
            time.sleep(POLL)
        return data

    def write(self, data: bytes) -> None:
        with self._unplugging():
            if data:
                self._serial.write(data)

    def transit(self, size: int) -> float:
        """Seconds that this many bytes take on the wire. A network port's speed is not known."""
        options = self._options
        parity_bits = 0 if options.parity == "none" else 1
        bits = 1 + options.bytesize + parity_bits + options.stopbits
        return 0.0 if "://" in self.name else size * bits / options.baud

    def close(self) -> None:
        # pyserial leaves a socket open if its far end has gone.
        for each in (self._serial, getattr(self._serial, "_socket", None)):
            with contextlib.suppress(Exception):
                each.close()  # type: ignore[union-attr]

    @contextlib.contextmanager
    def _unplugging(self) -> Iterator[None]:
        try:
            yield
        except Exception:  # SerialException, OSError or termios.error, and `is_open` stays true
            raise DeviceError(f"the link to {self.name} is lost. Check the cable and the power.") from None


class SerialInstrument(Instrument):
    dtr = True
    start = stop = b""  # commands
    hint = "Check the baud rate."

    def __init__(self, device: Device, options: PortOptions) -> None:
        super().__init__(device)
        self._port_options = options
        for name in device.channels:
            device.options(Options, name)
        scheme, marked, place = options.port.partition("://")
        try:
            serial.serial_for_url(options.port, do_not_open=True)
            if marked and scheme in ("socket", "rfc2217"):
                int(place.split("?")[0].rpartition(":")[2])
        except (ValueError, serial.SerialException):
            form = "a name such as COM3 or /dev/ttyUSB0, or a URL such as socket://HOST:PORT"
            raise device.mistake(f"port: should be {form}, not {options.port!r}") from None

    @staticmethod
    def survey() -> dict[str, list[str]]:
        return {"Serial ports": _ports()}

    @abstractmethod
    def prepare(self, port: Port) -> Decoder:
        """Set the instrument up, and give the decoder for this connection's bytes."""

    def inputs(self, first: int, last: int, meaning: str) -> dict[str, int]:
        """Each channel's `input`, as a number."""
        found = {}
        for name, channel in self.device.channels.items():
            if not (isinstance(channel.input, int) and first <= channel.input <= last):
                given = "is required:" if channel.input is None else f"is {channel.input!r}, and should be"
                raise self.device.mistake(f"input: {given} {meaning}", name)
            found[name] = channel.input
        return found

    def read(self) -> Generator[Samples, None, None]:
        with contextlib.closing(Port(self._port_options, self.dtr)) as port:
            decode = self.prepare(port)
            port.write(self.start)
            try:
                yield from self._listen(port, decode)
            finally:
                with contextlib.suppress(DeviceError):
                    port.write(self.stop)

    def _listen(self, port: Port, decode: Decoder) -> Iterator[Samples]:
        longest_wait = max(REMINDER, 4 / self.device.rate)
        good = reminded = time.monotonic()
        unread, unread_since = b"", None  # what has come since the last sample
        while True:
            data, now = port.read(), time.monotonic()
            samples = decode(data) if data else Samples()
            yield samples
            if samples.values:
                good, reminded, unread, unread_since = now, now, b"", None
            elif data:
                unread, unread_since = (unread + data)[-60:], unread_since or now
                if now - unread_since > longest_wait and now - reminded > longest_wait / 2:
                    raise DeviceError(f"what {port.name} sends cannot be read. {self.hint}\n{unread!r}")
            if now - good > max(self._port_options.timeout, 4 / self.device.rate):
                raise DeviceError(f"{port.name} is silent. Check the cable, the power and the start command.")
            if now - reminded > longest_wait:  # an instrument that has lost power comes back stopped
                reminded = now
                port.write(self.start)
