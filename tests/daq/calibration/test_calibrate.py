"""`pmm calibrate`, against the ITTC uncertainty procedure (UA), the FORCE report and a real load cell."""

from pathlib import Path

import numpy as np
import pytest

from daq.config.setup import load_setup
from daq.errors import InputError
from tests.support.calibrations import calibrated, table
from tests.support.helpers import pmm, write_setup


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_unh_load_cell(shared):
    files = sorted((shared / "unh-calibration").glob("*.csv"))
    record = calibrated(
        "gauge", *files, "--applied", "mean_force_newtons", "--reading", "mean_volts_per_volt"
    )
    assert record["gain"] == pytest.approx(742830.30, abs=0.01)
    assert (record["offset"], record["see"]) == pytest.approx((2.374, 6.150), abs=1e-3)
    assert record["hysteresis"] * record["span"] > 2 * record["see"]


def test_carriage_speed_of_ua_table_d1():
    times = [30.6301, 30.6985, 30.7130, 11.5026, 11.5102, 11.5204, 4.9269, 4.9315, 4.9273]
    reference = [0.7864, 0.7847, 0.7843, 1.5639, 1.5629, 1.5615, 2.2694, 2.2681, 2.2693]
    speeds = [0.7840, 0.7823, 0.7816, 1.5601, 1.5590, 1.5576, 2.2631, 2.2619, 2.2629]
    assert calibrated("speed", table("U_ref,U_C", reference, speeds))["acquisition"] == pytest.approx(
        0.0102, abs=5e-5
    )
    # The printed ΔL of the first three rows is sound, and gives their printed U_ref and 0.000163 m/s.
    record = calibrated("speed", table("ΔL [m],Δt [s],speed", 24.088, times[:3], speeds[:3]))
    assert [each["reference"] for each in record["points"]] == pytest.approx(reference[:3], abs=5e-5)
    assert record["calibration"] == pytest.approx(0.000163 * 3**0.5, rel=0.005)


def test_carriage_speed_of_force_7_3_2():
    distances, times = np.repeat([41.99, 77.99, 101.97], 2), [96.03, 95.93, 90.22, 90.22, 57.66, 57.65]
    speeds = [0.439, 0.439, 0.865, 0.865, 1.768, 1.769]
    record = calibrated(
        "speed",
        table("distance,time,speed", distances, times, speeds),
        "--u-distance",
        0.05,
        "--u-time",
        0.05,
    )
    figures = record["calibration"], record["acquisition"], record["u95"]["constant"]
    assert figures == pytest.approx((0.0028, 0.0024, 0.0037), abs=5e-5)


@pytest.mark.parametrize("signed", [True, False])
def test_drift_angle_of_ua_table_e1(signed):
    chords = np.array([68, 137, 207, 276, 344, 414, -67, -137, -206, -275, -343, -413])
    angles = [2, 4, 6, 8, 10, 12, -2, -4, -6, -8, -10, -12]
    record = calibrated(
        "drift", table("R [m],C [mm],drift [deg]", 1.998, chords if signed else abs(chords), angles)
    )
    assert record["acquisition"] == pytest.approx(0.216, abs=5e-4)
    assert [record["points"][row]["reference"] for row in (3, 9)] == pytest.approx([7.92, -7.89], abs=0.005)
    # The table's 0.00050 for each row is in radians: 1 mm at 1.998 m.
    assert record["calibration"] == pytest.approx(np.degrees(0.000503) * 12**0.5, rel=0.01)


@pytest.mark.parametrize(
    ("loads", "errors", "line"),
    [
        ([9.81, 14.71, 19.61, 29.42, 49.03], [0.0282, 0.0407, 0.0571, 0.0769, 0.1326], (0.002635, 0.00249)),
        ([9.81, 19.61, 39.23, 58.84, 78.45], [0.0262, 0.0558, 0.1334, 0.2009, 0.2767], (0.003668, -0.01248)),
        ([8.97, 17.93, 26.90, 35.87, 44.84], [0.0352, 0.0494, 0.0782, 0.1045, 0.1389], (0.002927, 0.00249)),
        ([49.05, 98.10, 147.15], [0.7350, 1.0533, 1.3094], (0.00586, 0.458)),
    ],
)
def test_the_error_lines_of_ua_table_a10_and_force_7_3_16(loads, errors, line):
    """Two repeats at 0.8 and 0.6 of each printed error give it back: their mean, 0.7, and 2s/√2 = 0.2."""
    measured = np.concatenate([np.add(loads, np.multiply(errors, share / 0.9)) for share in (0.8, -0.6)])
    record = calibrated("check", table("applied,measured", loads * 2, measured))
    assert (record["error_line"]["proportional"], record["error_line"]["constant"]) == pytest.approx(
        line, rel=2e-3
    )
    assert record["u95"]["constant"] == pytest.approx(max(line[1], 0), rel=2e-3)


def test_the_see_of_force_table_7_3_16_6():
    measured = [-48.91, -97.67, -146.55, 48.87, 97.86, 146.84, -48.57, -97.28, -146.29, 49.00, 98.04, 147.04]
    measured += [-48.39, -97.38, -146.15]
    applied = 49.05 * np.array([-1, -2, -3, 1, 2, 3] * 2 + [-1, -2, -3])
    assert 2 * calibrated("check", table("applied,measured", applied, measured))["see"] == pytest.approx(
        1.159, abs=5e-4
    )


@pytest.mark.parametrize(("bow", "loop"), [(0.0, 0.0), (0.004, 0.0), (0.0, 0.006)])
def test_non_linearity_and_hysteresis_are_told_apart(bow, loop):
    share = np.array([0, 0.25, 0.5, 0.75, 1, 1, 0.75, 0.5, 0.25, 0])
    arch = 4 * share * (1 - share)
    volts = 0.1 + 2 * (share + bow * arch + loop / 2 * arch * np.repeat([-1, 1], 5))
    record = calibrated("gauge", table("Mass [kg],Reading [V]", 10 * share, volts))
    assert (record["gain"], record["unit"], record["reading_unit"]) == (
        pytest.approx(49.033, rel=1e-3),
        "N",
        "V",
    )
    # The best line through an arch of five points halves its height.
    assert (record["non_linearity"], record["hysteresis"]) == pytest.approx((bow / 2, loop), abs=3e-5)
    assert Path(record["plot"]).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"gain": 2.0}, "the record gives the gain and the offset, so remove gain"),
        ({"role": "moment_z"}, "in N, which does not fit a moment_z"),
        ({"unit": "mV"}, "its readings are in V, but the channel's unit is mV"),
        ({"range": [-1.0, 1.0]}, "its readings leave the channel's range"),
        ({"calibration": "none.json"}, "none.json: cannot be read"),
        ({"calibration": "points.csv"}, "this is no calibration record"),
    ],
)
def test_a_record_that_does_not_fit_its_channel(keys, words):
    file = calibrated("gauge", table("load [N],reading [V]", [0, 50, 100], [0, 1, 2]))["file"]
    with pytest.raises(InputError, match=f"channels.fx.calibration: .*{words}"):
        load_setup(
            write_setup(Path("s.toml"), {"channels": {"fx": {"role": "force_x", "calibration": file} | keys}})
        )


def test_a_check_holds_only_for_the_gain_that_it_was_made_with():
    def rig_with(**keys):
        return write_setup(Path("rig.toml"), {"channels": {"fx": {"role": "force_x"} | keys}})

    points = table("applied,volts", [0, 50, 100], [0, 2.5, 5.01])
    file = calibrated("check", points, "--setup", rig_with(gain=20.0), "--channel", "fx")["file"]
    assert load_setup(rig_with(gain=20.0, calibration=file)).channels["fx"].gain == 20
    with pytest.raises(InputError, match="made with a gain of 20, and the channel has 1"):
        load_setup(rig_with(calibration=file))


@pytest.mark.parametrize(("change", "agree"), [(0.0, True), (0.01, False)])
def test_the_checks_before_and_after_a_campaign(change, agree):
    write_setup(Path("rig.toml"), {"channels": {"fx": {"role": "force_x", "gain": 20.0}}})
    loads, random, files = np.array([0, 25, 50, 75, 100, 75, 50, 25, 0]), np.random.default_rng(1), []
    for gain, zero in ((20, 0.3), (20 * (1 + change), -0.2)):
        points = table("applied,volts", loads, zero + (loads + random.normal(0, 0.05, 9)) / gain)
        files.append(calibrated("check", points, "--setup", "rig.toml", "--channel", "fx")["file"])
    found = calibrated("compare", *files)
    assert (found["agree"], found["before"]["see"] < 0.15) == (agree, True)
    assert found["gain_change"] == pytest.approx(change, abs=found["gain_change_u95"])
    assert ("They agree" if agree else "They differ") in pmm("calibrate", "compare", *files).out


@pytest.mark.parametrize(
    ("heading", "gain"), [("mass_kg", 9.80665), ("Load lbf", 4.44822), ("Mass [g]", 0.00980665)]
)
def test_the_unit_of_the_loads_may_end_their_heading(heading, gain):
    assert calibrated("gauge", table(f"{heading},volts", [0, 1, 2], [0, 1, 2]))["gain"] == pytest.approx(gain)


def test_readings_that_are_not_the_raw_ones_are_noticed():
    write_setup(
        Path("rig.toml"), {"channels": {"fx": {"role": "force_x", "gain": 20.0, "range": [-10.0, 10.0]}}}
    )
    channel = "--setup", "rig.toml", "--channel", "fx"
    millivolts = pmm("calibrate", "gauge", table("applied,reading", [0, 4, 8], [0, 200, 400]), *channel)
    assert (millivolts.status, "leave the range of fx" in millivolts.err) == (2, True)
    newtons = calibrated("gauge", table("applied,reading", [0, 4, 8], [0, 4.1, 8.2]), *channel)
    assert "The gain in use is 20" in newtons["doubt"]


@pytest.mark.parametrize(
    ("command", "content", "words"),
    [
        ("gauge", "load,reading\n0,0\n1,1\n", "at least three points"),
        ("gauge", "load,reading\n0,1\n1,1\n2,1\n", "does not respond"),
        (
            "gauge",
            "a,b\n0,0\n1,1\n2,2\n",
            "none of the columns ('a', 'b') could be the reading. Name it with",
        ),
        ("gauge", "load,reading\n0,0\n1,\n2,2\n3,3\n", "point 2 has no value in the column 'reading'"),
        ("gauge", "load,reading\n0,0\n1,1\n2,2\n3,oops\n4,4\n", "line 5, column 'reading': 'oops'"),
        ("gauge", "Mass,Volts\n0,0\n1,1\n2,2\n", "'Mass' has no unit. Give it with --unit"),
        ("check", "load,reading [V]\n0,0\n1,1\n2,2\n", "give --setup and --channel"),
        ("speed", "distance,time,speed\n1,1,1\n1,0,1\n1,1,1\n", "the time of point 2 should be above 0"),
        ("drift", "radius,chord,drift\n2,68,2\n2,137,4\n2,207,6\n", "longer than twice its radius"),
    ],
)
def test_a_table_that_gives_no_calibration(command, content, words):
    Path("points.csv").write_text(content)
    answer = pmm("calibrate", command, "points.csv")
    assert (answer.status, words in answer.err, Path("calibrations").exists()) == (2, True, False), answer.err
