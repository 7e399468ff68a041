"""`driver = "gsv8"`: the ME-Systeme GSV-8 bridge amplifier.

A frame is AA, header, status, payload, 85, big-endian and with no checksum or counter.
"""

import math
import struct
import time
from dataclasses import dataclass

from daq.driver import Converter, Device, DeviceError, Samples
from drivers.serial_port import Decoder, Port, PortOptions, SerialInstrument

STOP, START, READ_RATE, WRITE_RATE = 0x23, 0x24, 0x8A, 0x8B
FULL_SCALE = 1.05  # of the input range, at the ends of the integer formats
REPLY_TIMEOUT = 0.5  # s

_FIRST, _LAST = 0xAA, 0x85
_DATA, _REPLY = 0x10, 0x50  # the header's upper half


def command(code: int, parameters: bytes = b"") -> bytes:
    return bytes([_FIRST, 0x90 | len(parameters), code, *parameters, _LAST])


@dataclass(frozen=True)
class Frame:
    values: tuple[float, ...]  # none in a frame that was damaged
    overload: bool = False


@dataclass(frozen=True)
class Reply:
    error: int
    payload: bytes


def _size(header: int, status: int) -> int | None:
    """The length of a frame that starts so, or None if none does."""
    if header & 0xF0 == _REPLY:
        return 4 + (header & 0x0F)
    form = status >> 4 & 7
    return 4 + ((header & 0x0F) + 1) * (form + 1) if header & 0xF0 == _DATA and 1 <= form <= 3 else None


class FrameParser:
    """Two like frames in a row fix the frames' shape. Only that shape is then believed in noise."""

    def __init__(self) -> None:
        self._buffer = b""
        self._shape: tuple[int, int] | None = None  # the header and the status's format bits
        self._skipped = 0
        self.frame_size = 0

    @property
    def bits(self) -> int | None:
        """Of an integer format."""
        return {0x10: 16, 0x20: 24}.get(self._shape[1]) if self._shape else None

    def feed(self, data: bytes) -> list[Frame | Reply]:
        buffer, at = self._buffer + data, 0
        found: list[Frame | Reply] = []
        while len(buffer) - at >= 3:
            size = _size(buffer[at + 1], buffer[at + 2]) if buffer[at] == _FIRST else None
            believed = self._believed(buffer, at, size) if size else False
            if believed is None:
                break
            if not (believed and size):
                found += self._skip(buffer, at)
                at += 1
                continue
            found.append(self._decoded(buffer[at : at + size]))
            at, self._skipped = at + size, 0
        self._buffer = buffer[at:]
        return found

    def _shape_at(self, buffer: bytes, at: int) -> tuple[int, int] | None:
        return (buffer[at + 1], buffer[at + 2] & 0x70) if buffer[at] == _FIRST else None

    def _believed(self, buffer: bytes, at: int, size: int) -> bool | None:
        """None until enough bytes are in to say."""
        end, shape = at + size, self._shape_at(buffer, at)
        if len(buffer) < end:
            return None
        if buffer[end - 1] != _LAST:
            return False
        # A frame that was cut short runs into the next, and one time in 256 ends on an 85 even so.
        inside = range(at + 1, end - 2) if _FIRST in buffer[at + 1 : end - 2] else ()
        overlaps = self._shape and any(self._shape_at(buffer, index) == self._shape for index in inside)
        if buffer[at + 1] & 0xF0 == _REPLY:
            return not overlaps
        if shape == self._shape and not overlaps:
            return True
        if len(buffer) < end + 3:
            return None
        if self._shape_at(buffer, end) != shape:
            return False
        self._shape, self.frame_size = shape, size
        return True

    def _skip(self, buffer: bytes, at: int) -> list[Frame]:
        """A frame that is given up still takes its place in time. Other noise takes none."""
        self._skipped += 1
        if self._shape and self._shape_at(buffer, at) == self._shape:
            self._skipped = -self.frame_size
            return [Frame(())]
        headless = self._shape and buffer[at] == _LAST and 0 <= self.frame_size - self._skipped <= 3
        return [Frame(())] if headless and buffer[at + 1] == _FIRST else []

    def _decoded(self, frame: bytes) -> Frame | Reply:
        header, status, payload = frame[1], frame[2], frame[3:-1]
        if header & 0xF0 == _REPLY:
            return Reply(status, payload)
        if self.bits is None:
            values = struct.unpack(f">{len(payload) // 4}f", payload)
            return Frame(
                tuple(each if math.isfinite(each) else math.nan for each in values), bool(status & 1)
            )
        width, half = self.bits // 8, 2 ** (self.bits - 1)
        codes = (int.from_bytes(payload[at : at + width]) for at in range(0, len(payload), width))
        return Frame(tuple(FULL_SCALE * (code - half) / half for code in codes), bool(status & 1))


class Gsv8(SerialInstrument):
    start, stop = command(START), command(STOP)
    hint = "Check the baud rate, and that this is a GSV-8."

    def __init__(self, device: Device) -> None:
        super().__init__(device, device.options(PortOptions))
        self._inputs = self.inputs(1, 16, "the amplifier's channel, from 1")

    def prepare(self, port: Port) -> Decoder:
        parser = FrameParser()
        _ask(port, parser, self.stop)
        rate = _read_rate(port, parser)
        # The amplifier stores its rate, so it is written only where it differs.
        if rate and not math.isclose(rate, self.device.rate, rel_tol=1e-3):
            reply = _ask(port, parser, command(WRITE_RATE, struct.pack(">f", self.device.rate)))
            if reply and reply.error > 1:
                raise DeviceError(
                    f"the amplifier refuses {self.device.rate:g} Hz (its error {reply.error:#x})."
                )
            rate = _read_rate(port, parser)

        def decode(data: bytes) -> Samples:
            frames = [each for each in parser.feed(data) if isinstance(each, Frame)]
            if not frames:
                return Samples()
            values = {}
            for name, number in self._inputs.items():
                if short := next((len(f.values) for f in frames if 0 < len(f.values) < number), None):
                    raise DeviceError(
                        f"the amplifier sends {short} channels, and {name} reads number {number}."
                    )
                values[name] = [frame.values[number - 1] if frame.values else math.nan for frame in frames]
            ends = (-FULL_SCALE, FULL_SCALE) if parser.bits else None
            converter = Converter(ends, parser.bits, port.transit(parser.frame_size))
            # The amplifier does not say which channel is overloaded.
            overloads = dict.fromkeys(values, tuple(frame.overload for frame in frames))
            return Samples(values, None, rate, overloads, dict.fromkeys(values, converter))

        return decode


def _ask(port: Port, parser: FrameParser, request: bytes) -> Reply | None:
    port.write(request)
    end = time.monotonic() + REPLY_TIMEOUT
    while time.monotonic() < end:
        for each in parser.feed(port.read()):
            if isinstance(each, Reply):
                return each
    return None


def _read_rate(port: Port, parser: FrameParser) -> float | None:
    reply = _ask(port, parser, command(READ_RATE))
    rate = struct.unpack(">f", reply.payload)[0] if reply and len(reply.payload) == 4 else 0.0
    return rate if 0 < rate < math.inf else None
