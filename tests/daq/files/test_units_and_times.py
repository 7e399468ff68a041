"""Files as other programs write them, where a unit or a time could be lost without a word."""

import h5py
import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from daq.errors import InputError
from daq.files.readers import read_table
from daq.files.table import Hints
from tests.support.files import FORCE, TIME


def text(tmp_path, head, stamp=str, mark=",", tail=""):
    rows = (mark.join([stamp(t), *[str(f)] * 4]) for t, f in zip(TIME.tolist(), FORCE.tolist(), strict=True))
    (path := tmp_path / "run.csv").write_text("\n".join([head, *rows, tail]), encoding="utf-8")
    return read_table(path, Hints())


def assert_force(table, unit="kN"):
    found = table.columns[0]
    assert (found.name.removesuffix("_kN"), found.unit) == ("Fx", unit)
    assert found.values == pytest.approx(FORCE)
    assert found.time - found.time[0] == pytest.approx(TIME, abs=1e-4)


@pytest.mark.parametrize(
    "head",
    [
        "Time,Fx,a,b,c\ns,kN,µm/m,lux,dB",
        "Time,Fx,a,b,c\nelapsed,drag gauge,fore,aft,side\ns,kN,m,m,m",
        "Time,Fx,a,b,c\n,kN,,,",
        "s,kN,m,m,m\nTime,Fx,a,b,c",
        "Date,2019-03-04,Time,14:22,\nt [s],Fx [kN],a,b,c",
        "Time,Fx_kN,a,b,c",
    ],
)
def test_a_unit_is_found_wherever_it_stands(tmp_path, head):
    assert_force(text(tmp_path, head))


def test_the_header_that_numpy_writes_and_a_footer_of_statistics(tmp_path):
    assert_force(text(tmp_path, "# t Fx a b c\n# s kN m m m", mark=" ", tail="Mean 1 2 3 4\n"))


@pytest.mark.parametrize(
    ("name", "stamp"),
    [
        ("Time", lambda t: f"{t} sec"),
        ("Time", lambda t: f"04-Mar-2019 14:22:{t:06.3f}"),
        ("Time", lambda t: f"0 days 00:00:{t:09.6f}"),
        ("Time", lambda t: f"14:22:{t:06.3f}".replace(".", ":")),
        ("Time", lambda t: f"{43528.6 + t / 86400:.11f}"),
        ("Time [minutes]", lambda t: str(t / 60)),
    ],
)
def test_other_programs_times(tmp_path, name, stamp):
    assert_force(text(tmp_path, f"{name},Fx [kN],a,b,c", stamp))


def test_each_rate_of_a_text_has_its_own_time(tmp_path):
    rows = (f"{at / 50},{at}," + (f"{at / 25},{-at}" if at < 50 else ",") for at in range(100))
    (tmp_path / "a.csv").write_text("\n".join(["Time 1,Fx,Time 2,Fy", *rows, ""]))
    fast, slow = read_table(tmp_path / "a.csv", Hints()).columns
    assert (fast.rate, slow.rate, len(slow.values), slow.time[-1]) == (50, 25, 50, 1.96)


def test_tdms_time_stamps_share_an_origin_and_units_have_other_names(tmp_path):
    stamps = np.datetime64("2019-03-04T14:22") + (TIME * 1e6).round().astype("timedelta64[us]")
    waveform = {"wf_increment": 20.0, "wf_xunit_string": "ms", "NI_UnitDescription": "kN"}
    with TdmsWriter(tmp_path / "a.tdms") as file:
        file.write_segment([ChannelObject("w", "Fx", FORCE[:60], waveform)])
        for group, late in (("a", 0), ("b", 6)):
            own = stamps + np.timedelta64(late, "s")
            file.write_segment([ChannelObject(group, "Time", own), ChannelObject(group, "x", FORCE)])
    force, early, late = read_table(tmp_path / "a.tdms", Hints()).columns
    assert (force.unit, force.rate, late.time[0] - early.time[0]) == ("kN", 50, pytest.approx(6))


def test_a_tdms_file_whose_rate_was_never_set(tmp_path):
    with TdmsWriter(tmp_path / "a.tdms") as file:
        file.write_segment([ChannelObject("w", "Fx", FORCE, {"wf_increment": 1.0, "unit_string": "kN"})])
    with pytest.raises(InputError, match="1 Hz"):
        read_table(tmp_path / "a.tdms", Hints())
    assert_force(read_table(tmp_path / "a.tdms", Hints(rate=50)))


def test_lists_of_units_scale_factors_and_a_rate_that_fits_only_some(tmp_path):
    lists = {"names": np.array(["Fx", "U"], object), "units": np.array(["kN", "m/s"], object)}
    savemat(tmp_path / "a.mat", {"Fx": FORCE, "U": FORCE[:60], "fs": 50, **lists})
    assert_force(table := read_table(tmp_path / "a.mat", Hints()))
    assert "one rate" in table.warnings[0]
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["time"], file["Fx"] = TIME, np.round((FORCE - 1) * 1e4).astype("i2")
        file["Fx"].attrs.update({"scale_factor": 1e-4, "add_offset": 1.0, "units": "kN"})
    assert_force(read_table(tmp_path / "a.h5", Hints()))


def test_a_pause_between_labview_segments_is_a_gap(tmp_path):
    segment = (
        "Channels\t1\nTime\t14:22:{}\nX0\t0\nDelta_X\t1\n***End_of_Header***\nX_Value\tFx\n\t1\n\t2\n\t3\n"
    )
    (tmp_path / "a.lvm").write_text(
        "LabVIEW Measurement\t\n" + "".join(map(segment.format, ("00", "03.2", "16")))
    )
    assert read_table(tmp_path / "a.lvm", Hints()).columns[0].time[::3] == pytest.approx([0, 3, 15.8])
