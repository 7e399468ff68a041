"""`driver = "serial-text"`: an instrument that sends a line of numbers for each sample."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from daq.driver import Converter, Device, Samples
from daq.files import cells
from drivers.counts import Stamps
from drivers.serial_port import Decoder, Port, PortOptions, SerialInstrument

LONGEST_LINE = 4096  # bytes

Row = list[float]
_FieldNumber = Annotated[int, Field(strict=True, ge=0)]
_WORD = re.compile("[A-Za-z]{3}")
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}


class TextOptions(PortOptions):
    separator: Annotated[str, Field(min_length=1)] | None = None
    decimal: Literal[".", ","] = "."
    start: str = ""
    stop: str = ""
    counter: _FieldNumber | None = None
    time: _FieldNumber | None = None
    time_unit: Literal["s", "ms", "us"] = "s"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.separator == self.decimal:
            raise ValueError("the separator and the decimal mark cannot be the same")
        if self.counter is not None and self.time is not None:
            raise ValueError("give a counter field or a time field, not both")
        return self


class LineParser:
    """Bytes to rows of the wanted fields. A damaged sample keeps its place, as NaN."""

    def __init__(self, wanted: list[int], separator: str | None = None, decimal: str = ".") -> None:
        self._wanted, self._separator, self._decimal = wanted, separator, decimal
        self._rest = b""
        self._whole = False  # the first line may have lost its start
        self._width: int | None = None  # fields in a sound line
        self._other = (0, 0)  # another width, and how many lines in a row have had it
        self.line_size = 0

    def feed(self, data: bytes) -> list[Row]:
        *lines, self._rest = re.split(b"[\r\n]", self._rest + data)
        rows = []
        for line in lines:
            if self._whole and len(line) <= LONGEST_LINE and line.strip():
                rows += self._rows(line)
            self._whole = True
        if len(self._rest) > LONGEST_LINE:
            self._rest, self._whole = b"", False
        return rows

    def _rows(self, line: bytes) -> list[Row]:
        text = line.decode("ascii", "replace").strip(" \x02\x03")
        marks = ";\t," if self._decimal == "." else ";\t"
        mark = self._separator or next((each for each in marks if each in text), " ")
        fields = text.split() if mark == " " else text.split(mark)
        numbers = [self._number(field.strip()) for field in fields]
        count = sum(map(math.isfinite, numbers))
        if not count or text.startswith("#"):
            return []
        row = [numbers[index] if index < len(numbers) else math.nan for index in self._wanted]
        sound = all(map(math.isfinite, row))
        self._other = (len(fields), self._other[1] + 1 if self._other[0] == len(fields) else 1)
        if len(fields) > max(self._wanted) and (self._other[1] >= 3 or (self._width is None and sound)):
            self._width = len(fields)
        if len(fields) == self._width:
            self.line_size = self.line_size or len(line) + 2
            return [row]
        if self._width is None or 2 * count < len(fields) or _WORD.search(text):
            return []  # a greeting, a status line, or noise between two samples
        return [[math.nan] * len(row)] * max(round(len(fields) / self._width), 1)

    def _number(self, field: str) -> float:
        try:
            value = cells.number(field, self._decimal)
        except ValueError:
            return math.nan
        return value if math.isfinite(value) else math.nan


class SerialText(SerialInstrument):
    hint = "Check the baud rate, the separator, the decimal mark, and that each input is a field of the line."

    def __init__(self, device: Device) -> None:
        self._options = options = device.options(TextOptions)
        super().__init__(device, options)
        self._inputs = self.inputs(0, LONGEST_LINE, "the number of a field in the line, from 0")
        if options.time is not None or options.counter is not None:
            self.hint += " The counter or the time must rise at the rate; see also time_unit."
        self.start, self.stop = options.start.encode(), options.stop.encode()

    def prepare(self, port: Port) -> Decoder:
        options, rate = self._options, self.device.rate
        stamp = [field for field in (options.counter, options.time) if field is not None]
        parser = LineParser([*self._inputs.values(), *stamp], options.separator, options.decimal)
        stamps: Stamps[Row] = Stamps(1 / rate if options.time is None else _SECONDS[options.time_unit], rate)
        seen: set[int] = set()  # the channels that have had a number

        def decode(data: bytes) -> Samples:
            rows, times = parser.feed(data), None
            if stamp:
                stamped = [each for row in rows for each in stamps.feed(row[-1], row)]
                rows, times = [row for _, row in stamped], [time for time, _ in stamped]
            if not seen:
                seen.update(i for row in rows for i in range(len(self._inputs)) if math.isfinite(row[i]))
            if not (rows and seen):
                return Samples()
            values = dict(zip(self._inputs, zip(*rows, strict=True), strict=False))
            converters = dict.fromkeys(self._inputs, Converter(delay=port.transit(parser.line_size)))
            return Samples(values, times, converters=converters)

        return decode
