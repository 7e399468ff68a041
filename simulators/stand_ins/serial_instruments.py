"""Stand-ins for the serial instruments. They are written from the protocols, not from the drivers."""

import math
import re
import struct
import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from daq.blocks import Array
from simulators.stand_ins.signals import Signals
from simulators.stand_ins.wires import Wire

Fault = Literal["unplugged", "silent", "stalled", "garbled"]


class SerialStandIn(ABC):
    """Samples on its own clock, which gains `skew` on the true one, whether or not anybody listens."""

    def __init__(
        self, signals: Signals, wire: Wire, inputs: Mapping[Any, str], table: Mapping[str, Any]
    ) -> None:
        self.wire, self._signals, self._inputs, self._table = wire, signals, inputs, table
        self.skew = 0.0
        self._rate, self._running = float(table["rate"]), False
        self._commands = b""
        self._fault: tuple[Fault | None, float] = (None, 0.0)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)

    def open(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self.wire.unplug()

    def fail(self, fault: Fault, seconds: float) -> None:
        """A stall holds the bytes back and then sends them all. The other faults lose samples."""
        self._fault = fault, self._signals.now() + seconds

    @abstractmethod
    def _obey(self) -> bytes:
        """Take the whole commands out of `_commands`, and give the replies."""

    @abstractmethod
    def _encode(self, index: int, values: dict[Any, float]) -> bytes: ...

    def _work(self) -> None:
        plugged, outgoing, reached = True, b"", self._signals.now()
        while not self._closing.wait(0.004):
            now, rate = self._signals.now(), self._rate * (1 + self.skew)
            fault = self._fault[0] if now < self._fault[1] else None
            indices, reached = np.arange(math.floor(reached * rate), math.floor(now * rate)) + 1, now
            if plugged and fault == "unplugged":
                self.wire.unplug()
            elif not plugged and fault != "unplugged":
                self.wire.plug()
            plugged = fault != "unplugged"
            if self._running and fault not in ("unplugged", "silent"):
                data = self._frames(indices.tolist(), indices / rate)
                outgoing += bytes(byte ^ 0xD3 for byte in data) if fault == "garbled" else data
            if plugged and fault != "stalled":
                self._commands = (self._commands + self.wire.exchange(outgoing))[-4096:]
                outgoing = self._obey()

    def _frames(self, indices: list[int], times: Array) -> bytes:
        columns = {key: self._signals.at(name, times).tolist() for key, name in self._inputs.items()}
        return b"".join(
            self._encode(index, {key: column[row] for key, column in columns.items()})
            for row, index in enumerate(indices)
        )


class TextStandIn(SerialStandIn):
    def _obey(self) -> bytes:
        if self._table.get("start", "").encode() in self._commands:
            self._running = True
        return b""

    def _encode(self, index: int, values: dict[Any, float]) -> bytes:
        table = self._table
        fields = {number: f"{value:.7g}" for number, value in values.items()}
        if "counter" in table:
            fields[table["counter"]] = str(index % 256)
        if "time" in table:
            per_second = {"s": 1, "ms": 1e3, "us": 1e6}[table.get("time_unit", "s")]
            fields[table["time"]] = f"{index / self._rate * per_second:.12g}"
        cells = [fields.get(n, "0").replace(".", table.get("decimal", ".")) for n in range(max(fields) + 1)]
        return f"{table.get('separator', ',').join(cells)}\r\n".encode()


class Gsv8StandIn(SerialStandIn):
    """It starts at 10 Hz, so a driver has to set its rate."""

    form = 3  # 1 is 16 bits, 2 is 24 bits and 3 is float
    overload = math.inf  # the reading beyond which it flags one

    def open(self) -> None:
        self._rate, self._running = 10.0, True
        super().open()

    def _obey(self) -> bytes:
        replies = b""
        while len(self._commands) >= 4 and len(self._commands) >= (size := 4 + self._commands[1] % 16):
            frame, self._commands, answer = self._commands[:size], self._commands[size:], b""
            sound = (frame[0], frame[1] >> 4, frame[-1]) == (0xAA, 9, 0x85)
            code = frame[2] if sound else None
            if code in (0x23, 0x24):
                self._running = code == 0x24
            elif code == 0x8A:
                answer = struct.pack(">f", self._rate)
            elif code == 0x8B:
                self._rate = struct.unpack(">f", frame[3:7])[0]
            error = 0 if code in (0x23, 0x24, 0x8A, 0x8B) else 0x40
            replies += bytes([0xAA, 0x50 + len(answer), error, *answer, 0x85])
        return replies

    def _encode(self, index: int, values: dict[Any, float]) -> bytes:
        readings, steps = [values.get(number, 0.0) for number in range(1, 9)], 256 ** (self.form + 1)
        codes = [min(max(round((each / 2.1 + 0.5) * steps), 0), steps - 1) for each in readings]
        payload = b"".join(code.to_bytes(self.form + 1) for code in codes)
        if self.form == 3:
            payload = struct.pack(">8f", *readings)
        overloaded = 0x01 if max(map(abs, readings)) > self.overload else 0x00
        return bytes([0xAA, 0x17, 0x80 + 16 * self.form + overloaded, *payload, 0x85])


class QsbStandIn(SerialStandIn):
    """As from the factory: no time stamps, and only a changed count is sent."""

    def open(self) -> None:
        self._registers = {0x00: 0, 0x03: 1, 0x04: 0, 0x0B: 1, 0x0C: 512, 0x15: 0b011}
        self._sent: int | None = None
        super().open()

    def _obey(self) -> bytes:
        *lines, self._commands = re.split(b"[\r\n]", self._commands)
        replies = b""
        for line in filter(None, lines):
            asked = re.fullmatch(rb"([RWS])([0-9A-F]{2})([0-9A-F]{0,8})", line)
            register = int(asked[2], 16) if asked else 0
            if asked and register == 0x0E and asked[1] != b"W":
                self._running, self._rate = asked[1] == b"S", 512 / self._registers[0x0C]
            elif asked and asked[1] == b"W" and register in self._registers:
                self._registers[register] = int(asked[3], 16)
                replies += self._reply("w", register, self._registers[register], 0)
            else:
                replies += self._reply("x", register, 0, 0)
        return replies

    def _encode(self, index: int, values: dict[Any, float]) -> bytes:
        count = math.floor(next(iter(values.values())) * 2 ** (self._registers[0x03] % 4) / 8)
        if self._registers[0x0B] and count == self._sent:
            return b""
        self._sent = count
        return self._reply("s", 0x0E, count, index * self._registers[0x0C])

    def _reply(self, kind: str, register: int, data: int, stamp: int) -> bytes:
        ending = self._registers[0x15]
        fields = [kind, f"{register:02X}", f"{data % 2**32:08X}"]
        if ending & 4:
            fields.append(f"{stamp:08X}")
        separator = " " if ending & 8 else ""
        line_end = ("\r" if ending & 2 else "") + ("\n" if ending & 1 else "")
        return (separator.join([*fields, "!"]) + line_end).encode()
