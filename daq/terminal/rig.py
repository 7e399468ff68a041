"""The doctor's report and calibrations, for a person at a terminal."""

import json
from pathlib import Path

from rich.text import Text

from daq.strict_json import Json
from daq.terminal.layout import console, table
from daq.wording import MARKS, number, printable


def _state(name: str, problem: str | None, sound: str = "") -> Text:
    mark, style = (MARKS["rejected"], "red") if problem else (MARKS["accepted"], "green")
    return Text.assemble((mark, style), printable(f" {name}: {problem or sound}"))


def _percent(fraction: float | None, digits: int = 2) -> str:
    return "–" if fraction is None else number(100 * fraction, digits, "%")


def doctor(report: Json) -> None:
    out = console()
    for heading, entries in report["found"].items():
        out.print(
            Text.assemble((f"{heading}: ", "bold"), printable(", ".join(entries) or "none")), soft_wrap=True
        )
    if not report["devices"]:
        out.print("Give --setup to try its devices.")
        return
    out.print()
    for each in report["devices"]:
        timing = f", timed to {1000 * each['timing']['uncertainty']:.1f} ms" if each["timing"] else ""
        sound = f"{each['driver']} at {number(each['rate'], 6, 'Hz')}{timing}"
        out.print(_state(each["name"], each["problem"], sound), soft_wrap=True)
    heard = [each for each in report["channels"] if each["level"] is not None]
    rows: list[list[str | Text]] = [
        [
            each["name"],
            number(each["raw"], 5),
            number(each["level"], 5, each["unit"]),
            number(each["noise"], 2),
            number(each["lsb"], 2),
            number(each["bits"]),
            number(each["effective_bits"], 3),
            _percent(each["headroom"]),
        ]
        for each in heard
    ]
    if rows:
        out.print(
            "",
            table(["Channel", "Raw", "Level", "Noise", "LSB", "Bits", "Eff. bits", "Headroom"], rows),
            sep="\n",
        )
    silent = {each["name"] for each in report["devices"] if each["rate"] is None}
    for each in report["channels"]:
        if each["problem"] and each["device"] not in silent:
            out.print(_state(each["name"], each["problem"]), soft_wrap=True)


def calibration(record: Json, path: Path) -> None:
    """`path` is the record's, as the setup should give it."""
    unit, kind = record["unit"], record["kind"]
    rows = [("Points", str(len(record["points"])))]
    if kind in ("gauge", "check"):
        line, limit, in_use = record["error_line"], record["u95"], " in use" * (kind == "check")
        rows += [
            (f"Gain{in_use}", f"{record['gain']:.8g} {unit} per {record['reading_unit'] or 'raw unit'}"),
            (f"Offset{in_use}", number(record["offset"], 4, unit)),
            *[("Gain by these points", f"{record['slope']['value']:.8g}")] * (kind == "check"),
            ("SEE", f"{number(record['see'], 4, unit)} (2·SEE {number(2 * record['see'], 4, unit)})"),
            ("Non-linearity", f"{_percent(record['non_linearity'])} of the span"),
            (
                "Hysteresis",
                "not known without a rising and a falling load"
                if record["hysteresis"] is None
                else f"{_percent(record['hysteresis'])} of the span",
            ),
            (
                "Error line",
                f"{line['proportional']:.4g} × |load| {line['constant']:+.3g} {unit}",
            ),
            ("95 % limit", f"{limit['proportional']:.4g} × |load| {limit['constant']:+.3g} {unit}"),
        ]
    else:
        rows += [
            ("Reference, 95 %", number(record["calibration"], 3, unit)),
            ("Acquisition, 2·SEE", number(record["acquisition"], 3, unit)),
            *[("Alignment, 95 %", number(record["alignment"], 3, unit))] * bool(record["alignment"]),
            ("Total, 95 %", number(record["u95"]["constant"], 3, unit)),
            ("Reference ÷ reading", f"{record['slope']['value']:.5f}"),
        ]
    for label, text in (*rows, ("Record", record["file"]), ("Plot", record["plot"])):
        print(printable(f"{label:<22}{text}"))
    instead = {"gauge": " in place of gain and offset", "check": ", beside the gain and offset above"}.get(
        kind, ""
    )
    lead = "If it is right even so" if record["doubt"] else "To use it"
    print(f"\n{lead}, put this in the channel's table{instead}:")
    print(f"  calibration = {json.dumps(path.as_posix(), ensure_ascii=False)}")


def comparison(found: Json) -> None:
    for key in ("before", "after"):
        print(
            printable(
                f"{key.title():<8}{found[key]['date']}, SEE {number(found[key]['see'], 3, found['unit'])}"
            )
        )
    change = f"{100 * found['gain_change']:+.3f} ± {100 * found['gain_change_u95']:.3f} %"
    largest = number(found["largest_effect"], 2, found["unit"])
    effect = f"the gain has moved by {change}, or {largest} at the largest load."
    name = "They agree" if found["agree"] else "They differ"
    console().print(_state(name, None if found["agree"] else effect, effect), soft_wrap=True)
