from datetime import datetime, timezone

import numpy as np
import pytest
from support import KINDS, WB, each, near, random, same_rotation, scipy_transform
from support.mangling import count_survivors
from support.values import pose

from framesafe import DCM, Frame, Quaternion, Series
from framesafe.errors import DataWarning, FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io import read_attitudes, read_poses, write
from framesafe.sequences import RPY
from framesafe.testing import assert_close

START = int(datetime(2024, 2, 29, tzinfo=timezone.utc).timestamp())
# A turn of 90 degrees about z, from A to B.
ROW = "2024-02-29T00:00:00 0 0 0.707106781186547524 0.707106781186547524"
QUARTER = [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]


def segment(*rows, **keywords):
    keywords = {
        "OBJECT_NAME": "PROBE",
        "REF_FRAME_A": "EME2000",
        "REF_FRAME_B": "SC_BODY_1",
        "TIME_SYSTEM": "UTC",
        "ATTITUDE_TYPE": "QUATERNION",
    } | keywords
    lines = [f"{key} = {value}" for key, value in keywords.items() if value]
    return "\n".join(["META_START", *lines, "META_STOP", "DATA_START", *rows, "DATA_STOP\n"])


def message(*segments, version="2.0"):
    return f"CCSDS_AEM_VERS = {version}\nCOMMENT a = b\nORIGINATOR = X\n\n" + "".join(segments)


def still(*seconds, z=0):
    return [f"2024-060T00:00:{second:02} 0 0 {z} {1 - z}" for second in seconds]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a").write_text(text)
        return read_attitudes(tmp_path / "a", **(WB | options))

    return read


def test_the_standards_example(data):
    series = read_attitudes(data / "space/quaternion_v1.aem", **WB)
    near(series[0].wxyz, [0.68427, 0.56748, 0.03146, 0.45689], 1e-5)
    assert (len(series), str(series.nanoseconds.view("M8[ns]")[0])) == (
        4,
        "1996-11-28T21:29:07.255500000",
    )


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("direction", ["A2B", "B2A"])
@pytest.mark.parametrize(
    ("a", "b", "b_is_body"),
    [
        ("EME2000", "SC_BODY_1", True),
        ("SC_BODY_1", "ICRF", False),
        ("MYSAT", "ITRF-93", False),
        ("STARTRACKER_1", "SC_BODY_1", False),
        ("ONE", "OTHER", True),
        ("BASE_LINK", "SC_BODY_1", False),  # the caller's own name for `of`
    ],
)
def test_the_body_is_found_on_either_side(read, version, direction, a, b, b_is_body):
    keywords = {"ATTITUDE_DIR": direction, "QUATERNION_TYPE": "LAST"}
    series = read(message(segment(ROW, REF_FRAME_A=a, REF_FRAME_B=b, **keywords), version=version))
    is_forward = b_is_body == (direction == "A2B")
    near(series[0].to(DCM).matrix, QUARTER if is_forward else np.transpose(QUARTER))
    assert series.nanoseconds.tolist() == [START * 10**9]


def test_the_scalar_may_come_first_and_rates_may_follow(read):
    first = segment(
        "2024-060T00:00:00 0.6 0 0.8 0 1 2 3 4",
        QUATERNION_TYPE="first",
        ATTITUDE_TYPE="Quaternion/Derivative",
    )
    near(read(message(first))[0].wxyz, [0.6, 0, 0.8, 0])


def test_angles_and_quaternions_of_one_sample_agree(read):
    # Two segments of AEMExample17 in Orekit's tests (Apache-2.0) give this attitude.
    rates = "-0.021029 0.023643 18.288407"
    q = f"2023-054T00:00:09.150001 0.056482 0.209807 -0.912091 0.347679 {rates}"
    angles = f"2023-054T00:00:09.150001 5.798977 25.098268 -144.066452 {rates}"
    same_rotation(
        read(message(segment(q, ATTITUDE_TYPE="QUATERNION/ANGVEL")))[0],
        read(message(segment(angles, ATTITUDE_TYPE="EULER_ANGLE/ANGVEL", EULER_ROT_SEQ="ZXZ")))[0],
        2e-6,
    )


@pytest.mark.parametrize(("given", "axes"), [("312", "ZXY"), ("xyz", "XYZ"), ("232", "YZY")])
@pytest.mark.parametrize("direction", ["A2B", "B2A"])
def test_angles_are_intrinsic_and_in_degrees(read, given, axes, direction):
    keywords = {"ATTITUDE_TYPE": "EULER_ANGLE", "EULER_ROT_SEQ": given, "ATTITUDE_DIR": direction}
    ours = read(message(segment("2024-060T00:00:00 10 20 130", **keywords), version="1.0"))[0]
    theirs = scipy_transform().Rotation.from_euler(axes, [10, 20, 130], degrees=True).as_matrix()
    near(ours.to(DCM).matrix, theirs.T if direction == "A2B" else theirs)


def test_times_keep_their_nanoseconds_and_their_own_system(read):
    rows = ["2024-060T00:00:00.000000001Z 0 0 0 1", "2024-02-29T23:59:59.1234567896 0 0 0 1"]
    stamps = read(message(segment(*rows, TIME_SYSTEM="TAI"))).nanoseconds - START * 10**9
    assert stamps.tolist() == [1, 86399_123456790]


def test_segments_join_and_their_padding_gives_way(read):
    first = segment(
        *still(0, 1, 2, 3, 4),
        USEABLE_START_TIME="2024-060T00:00:01",
        USEABLE_STOP_TIME="2024-060T00:00:02",
    )
    second = segment(
        *still(1, 2, 3, 4, 5, z=1), USEABLE_START_TIME="2024-060T00:00:03", OBJECT_NAME="probe"
    )
    series = read(message(second, first))
    assert series.elapsed.tolist() == [0, 1, 2, 3, 4, 5]
    assert series.values.z.tolist() == [0, 0, 0, 1, 1, 1]


def test_several_bodies_are_listed_and_each_can_be_chosen(read):
    tracker = segment(*still(0, z=1), REF_FRAME_B="STARTRACKER_1")
    spin = segment("2024-060T00:00:00 1 2 3 4", OBJECT_NAME="TOP", ATTITUDE_TYPE="SPIN")
    text = message(segment(*still(0)), tracker, spin)
    with pytest.raises(FileFormatError, match=r"body=.*'PROBE/SC_BODY_1', 'PROBE/STARTRACKER_1'"):
        read(text)
    assert [read(text, body=f"probe/{name}")[0].z for name in ("SC_BODY_1", "STARTRACKER_1")] == [
        0,
        1,
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (message(segment(ROW, ATTITUDE_TYPE="SPIN")), "line 10: .*'SPIN': only quaternions and"),
        (message(segment(ROW), version="3.0"), "only 1.0 and 2.0"),
        (message(segment(ROW, ATTITUDE_DIR="A2B"), version="1.0"), "no QUATERNION_TYPE.*FIRST or"),
        (message(segment(ROW, QUATERNION_TYPE="LAST"), version="1.0"), "no ATTITUDE_DIR.*A2B or"),
        (message(segment(ROW, ATTITUDE_DIR="UP")), "ATTITUDE_DIR is 'UP'"),
        (message(segment(ATTITUDE_TYPE="EULER_ANGLE")), "no EULER_ROT_SEQ"),
        (message(segment(ATTITUDE_TYPE="EULER_ANGLE", EULER_ROT_SEQ="331")), "three axes"),
        (message(segment(ROW), segment(ROW, TIME_SYSTEM="GPS")), "in GPS, but .* in UTC"),
        (message(segment(ROW, TIME_SYSTEM="UTC\nTIME_SYSTEM = TAI")), "given twice"),
        (message(segment(ROW, USEABLE_STOP_TIME="soon")), "line 11: the time 'SOON'"),
        (message(segment(ROW)).replace("DATA_START\n", ""), "expected DATA_START"),
        (message(segment(ROW)).partition("META_STOP")[0], "ends before META_STOP"),
        (message(), "ends before META_START"),
        (message(segment()), "no rows"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_a_file_that_leaves_doubt_is_refused(read, text, words):
    with pytest.raises(FileFormatError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2016-366T23:59:60.5 0 0 0 1\nDATA_STOP", "leap second"),
        ("2023-366T00:00:00 0 0 0 1\nDATA_STOP", "no date"),
        ("2024-060T24:00:00 0 0 0 1\nDATA_STOP", "no date"),
        ("2024-060T00:00:09 0 0 1\nDATA_STOP", "4 numbers, not 3"),
        ("2024-060T00:00:09 0 0 nan 1\nDATA_STOP", "'nan' is not a finite"),
        ("2024-060T00:00:09 0 0 0 2\nDATA_STOP", "has length 2"),
        ("2024-060T00:00:09 0 0 0.1 0.99", "may be cut off"),
    ],
)
def test_a_bad_row_is_named_and_can_be_skipped(read, row, words):
    text = message(segment(ROW)).replace("DATA_STOP", row)
    with pytest.raises(FileFormatError, match=f"line 14: .*{words}.*skip_invalid=True"):
        read(text)
    with pytest.warns(DataWarning, match="skipped 1 row"):
        assert len(read(text, skip_invalid=True)) == 1


def test_a_misspelt_keyword_gives_a_warning(read):
    with pytest.warns(DataWarning, match="line 11: 'ATTITUDE_DIRECTION' is no keyword"):
        read(message(segment(ROW, ATTITUDE_DIRECTION="B2A")))


def test_there_are_no_poses(tmp_path):
    (tmp_path / "a").write_text(message(segment(ROW)))
    with pytest.raises(FileFormatError, match="only attitudes"):
        read_poses(tmp_path / "a", **WB)


@pytest.mark.parametrize("skip_invalid", [False, True])
def test_damage_gives_our_error_and_no_other(tmp_path, skip_invalid):
    angles = segment("2024-060T00:00:05 1 2 3", ATTITUDE_TYPE="EULER_ANGLE", EULER_ROT_SEQ="313")
    text = message(segment(*still(0, 1), USEABLE_STOP_TIME="2024-060T00:00:01"), angles)

    def read(path):
        read_attitudes(path, **WB, format="aem", skip_invalid=skip_invalid)

    assert 10 < count_survivors(read, tmp_path / "a", text, 300) < 290


@each("kind", KINDS)
@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.filterwarnings("ignore:.*the times leap")
def test_every_representation_comes_back(tmp_path, kind, version):
    series = Series(np.array([-1, 0, START * 10**9 + 1], "m8[ns]"), random(3).to(kind))
    write(tmp_path / "a.aem", series, metadata={"CCSDS_AEM_VERS": version})
    assert_close(read_attitudes(tmp_path / "a.aem", **WB), series, atol=5e-15)


def test_what_is_written(tmp_path):
    frames = {"of": Frame.named("sc_body_1"), "relative_to": Frame.named("ICRF")}
    series = Series([START], Quaternion(wxyz=[[0.5, 0.5, 0.5, 0.5]], **frames).to(RPY))
    given = {"CCSDS_AEM_VERS": "1.0", "CREATION_DATE": "2024-061T00:00:00", "TIME_SYSTEM": "TAI"}
    write(tmp_path / "a", series, format="aem", metadata=given | {"CENTER_NAME": "Mars"})
    *head, row, last = (tmp_path / "a").read_text().splitlines()
    assert head == [
        *("CCSDS_AEM_VERS = 1.0", "CREATION_DATE = 2024-061T00:00:00", "ORIGINATOR = UNKNOWN", ""),
        *("META_START", "OBJECT_NAME = UNKNOWN", "OBJECT_ID = UNKNOWN", "CENTER_NAME = MARS"),
        *("REF_FRAME_A = ICRF", "REF_FRAME_B = SC_BODY_1", "ATTITUDE_DIR = A2B"),
        *("TIME_SYSTEM = TAI", "START_TIME = 2024-02-29T00:00:00.000000000"),
        *("STOP_TIME = 2024-02-29T00:00:00.000000000", "ATTITUDE_TYPE = EULER_ANGLE"),
        *("EULER_ROT_SEQ = 321", "META_STOP", "", "DATA_START"),
    ]
    near(np.array(row.split()[1:], float), [90, 0, 90], 1e-13)
    assert last == "DATA_STOP"


@pytest.mark.parametrize(
    ("metadata", "words"),
    [
        ({"ATTITUDE_DIR": "B2A"}, "may give CCSDS_AEM_VERS"),
        ({"OBJECT_NAME": "A\nMETA_STOP"}, "printable"),
        ({"TIME_SYSTEM": " "}, "printable"),
        ({"CCSDS_AEM_VERS": "3.0"}, "'1.0' or '2.0'"),
        ({"CREATION_DATE": "today"}, "CREATION_DATE"),
    ],
)
def test_keywords_that_would_break_the_file_are_refused(tmp_path, metadata, words):
    with pytest.raises(InvalidValueError, match=words):
        write(tmp_path / "a.aem", Series([0], random(1)), metadata=metadata)
    assert not list(tmp_path.iterdir())


def test_only_attitudes_are_written(tmp_path):
    with pytest.raises(InvalidTypeError, match=r"poses\.values\.attitude"):
        write(tmp_path / "a.aem", Series([0], pose((1,))))
    with pytest.raises(InvalidValueError, match="at least one"):
        write(tmp_path / "a.aem", Series([], random(0)))
    with pytest.raises(InvalidValueError, match="is for an AEM"):
        write(tmp_path / "a.csv", Series([0], random(1)), metadata={})
