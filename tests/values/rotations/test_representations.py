"""What is particular to each representation."""

import itertools

import numpy as np
import pytest
from support import (
    WB,
    Body,
    Camera,
    World,
    build,
    each,
    near,
    numbers,
    quat,
    random,
    reference,
    rpy,
    same_rotation,
    scipy_transform,
)

from framesafe import (
    DCM,
    EulerAngles,
    FrameMismatchError,
    InvalidRotationError,
    ModifiedRodrigues,
    Quaternion,
    RotationVector,
    Vector,
    sequences,
)
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.sequences import RPY, YPR

HALF = 0.7071067811865475


def active(rows, **options):
    return DCM(rows, source=Body, target=World, **options).inverse()


class TestQuaternion:
    def test_the_order_is_named(self):
        q = Quaternion(xyzw=[0.1, 0.7, -0.5, 0.5], **WB)
        near([q.w, q.x, q.y, q.z], [0.5, 0.1, 0.7, -0.5])
        assert q == quat(*q.wxyz) == Quaternion(xyzw=q.xyzw, **WB, normalize=True)
        with pytest.raises(InvalidTypeError, match="name the order"):
            Quaternion([1, 0, 0, 0], **WB)

    def test_only_numbers_that_can_be_improved_are_changed(self):
        assert quat(1 + 2**-52, 0, 0, 0).w == 1 + 2**-52
        assert quat(1 + 2**-51, 0, 0, 0).w == 1
        for size, kept in ((2**-50, True), (6 * 2**-52, False)):
            assert (build(DCM, np.diag([1 + size, 1, 1])).matrix[0, 0] == 1 + size) == kept

    @pytest.mark.parametrize("length", [0.99, 1 + 1e-14, 1.01])
    def test_rounded_data_is_corrected(self, length):
        assert quat(0, length, 0, 0).wxyz.tolist() == [0, 1, 0, 0]

    @pytest.mark.parametrize(
        ("length", "size"), [(0.989, "0.011"), (1.011, "0.011"), (1e200, "1e.200")]
    )
    def test_a_far_off_length_is_refused(self, length, size):
        with pytest.raises(InvalidRotationError, match=f"{size} from 1.*normalize=True"):
            quat(length, 0, 0, 0)

    def test_any_length_can_be_normalized(self, engine):
        raw = [[1e-13, 0, 0, 0], *([x, 0, 0, x] for x in (1e200, 1e-200, 1.7e308, 5e-324))]
        expected = [[1, 0, 0, 0], *[[HALF, 0, 0, HALF]] * 4]
        near(Quaternion(wxyz=raw, **WB, normalize=True).wxyz, expected, 2e-16)

    @pytest.mark.parametrize("normalize", [False, True])
    def test_zero_is_always_refused(self, normalize):
        with pytest.raises(InvalidRotationError, match="is zero"):
            quat(0, 0, 0, 0, normalize=normalize)

    def test_q_and_its_negative_have_one_canonical_form(self, engine):
        q = build(
            Quaternion, [[-0.6, 0.8, 0, 0], [0, -0.6, 0.8, 0], [0, 0, -0.6, 0.8], [0, 0, 0, -1]]
        )
        assert q.canonical() == (-q).canonical() == -q

    def test_a_tiny_angle_is_not_zero(self):
        near(quat(1, 0, 0, 5e-9).angle, 1e-8, 1e-23)

    def test_the_axis_goes_with_the_short_angle(self):
        assert quat(1, 0, 0, 0).axis.tolist() == [1, 0, 0]
        near(quat(-0.6, 0, 0.8, 0).axis, [0, -1, 0])

    def test_random_attitudes_are_uniform(self):
        angles = np.sort(random(4000).angle)
        near((angles - np.sin(angles)) / np.pi, np.linspace(0, 1, 4000), 0.03)
        near(random(4000).to(DCM).matrix.mean(axis=0), 0, 0.03)
        with pytest.raises(InvalidValueError, match="shape"):
            random(-1)

    def test_scipy_takes_our_read_only_arrays(self):
        q = random(20)
        near(
            scipy_transform().Rotation.from_matrix(q.to(DCM).active_matrix).as_rotvec(),
            q.to(RotationVector).radians,
            4e-15,
        )


class TestDCM:
    def test_a_half_turn(self):
        vector = active([[0, 1, 0], [1, 0, 0], [0, 0, -1]]).to(RotationVector).radians
        near(vector * np.sign(vector[0]), [2.221441469079183, 2.221441469079183, 0])

    def test_integers_and_ties(self):
        near(active([[0, -1, 0], [1, 0, 0], [0, 0, 1]]).to(Quaternion).wxyz, [HALF, 0, 0, HALF])
        near(active([[0, 0, 1], [1, 0, 0], [0, 1, 0]]).to(Quaternion).wxyz, 0.5)

    def test_a_conversion_has_a_positive_scalar(self):
        q = random(50)
        near(q.to(DCM).to(Quaternion).wxyz, q.canonical().wxyz)

    @pytest.mark.parametrize("normalize", [False, True])
    def test_reflections_and_singular_matrices_are_always_refused(self, normalize):
        mirror = [[0.15514354, -0.98789194, 0], [-0.98789194, -0.15514354, 0], [0, 0, 1]]
        for rows, words in (
            (mirror, "reflection"),
            ([np.eye(3), -np.eye(3)], "at index 1 is a reflection"),
            (np.zeros((3, 3)), "singular"),
            (np.ones((3, 3)), "singular"),
            (np.full((3, 3), np.nan), "not finite"),
        ):
            with pytest.raises(InvalidRotationError, match=words):
                active(rows, normalize=normalize)

    def test_a_shear_needs_normalize(self):
        shear = np.array([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]])
        with pytest.raises(InvalidRotationError, match=r"entry of 0\.5;.*normalize=True"):
            active(shear)
        for size in (1, 1e300, 1e-300):
            nearest = active([size * shear] * 2, normalize=True).to(Quaternion)
            near(nearest.wxyz, [0.992507556682903, 0, 0, -0.1221832636957045])

    def test_a_scaled_rotation_is_named(self):
        scaled = 0.25 * random(()).to(DCM).active_matrix
        with pytest.raises(InvalidRotationError, match=r"scaled by 0\.25\. .*normalize=True"):
            active(scaled)
        near(active(scaled, normalize=True).active_matrix, 4 * scaled)

    @pytest.mark.parametrize("entry", list(np.ndindex(3, 3)))
    @pytest.mark.parametrize("sign", [1, -1])
    def test_every_entry_is_held_to_the_limit(self, entry, sign):
        nudge = np.zeros((3, 3))
        nudge[entry] = sign * (0.5 if entry[0] == entry[1] else 1)
        same_rotation(active(np.eye(3) + 0.0099 * nudge), quat(1, 0, 0, 0), 0.005)
        with pytest.raises(InvalidRotationError, match="not orthonormal"):
            active(np.eye(3) + 0.0101 * nudge)

    @pytest.mark.parametrize("noise", [1e-14, 1e-7, 2e-3])
    def test_rounded_data_moves_to_the_nearest_rotation(self, noise, engine):
        exact = random(30).to(DCM).matrix
        rough = exact + noise * np.random.default_rng(0).uniform(-1, 1, exact.shape)
        rough[0] = exact[0]
        rough[1] = (np.eye(3) + 0.0049) @ exact[1]
        left, _, right = np.linalg.svd(rough)
        result = build(DCM, rough).matrix
        near(result, left @ right, 1e-14)
        near(result @ result.swapaxes(1, 2), np.eye(3), 1e-15)
        near(result[0], exact[0], 0)

    @pytest.mark.parametrize("names", ["xy", "yz", "xz", "xyz"])
    def test_from_any_two_axes(self, names):
        expected = random(3).to(DCM)
        axes = {n: Vector(5 * expected.matrix[:, "xyz".index(n)], World) for n in names}
        near(DCM.from_axes(**axes, of=Body).expect(World, Body).matrix, expected.matrix)

    def test_axes_that_make_no_frame_are_refused(self):
        x, y = Vector([1, 0, 0], World), Vector([0, 1, 0], World)
        for axes, error, words in (
            ({"x": x}, InvalidTypeError, "at least two"),
            ({"x": x, "y": [0, 1, 0]}, InvalidTypeError, "y must be a Vector"),
            ({"x": x, "y": y.retag(Body)}, FrameMismatchError, "Body"),
            ({"x": x, "y": -x}, InvalidRotationError, "parallel"),
            ({"x": x, "z": 0 * x}, InvalidRotationError, "z is zero"),
            ({"x": x, "y": x + y}, InvalidRotationError, "normalize=True"),
            ({"x": x, "y": y, "z": y.cross(x)}, InvalidRotationError, "reflection"),
        ):
            with pytest.raises(error, match=words):
                DCM.from_axes(**axes, of=Body)
        same_rotation(DCM.from_axes(x=x, y=x + y, of=Body, normalize=True), rpy(0, 0, -22.5))


class TestEulerAngles:
    def test_rounded_data_at_the_pole(self):
        angles = quat(0.7071068, 0, 0.7071068, 0).to(RPY)
        assert angles.radians.tolist() == [0, np.pi / 2, 0]
        assert angles.is_singular is True

    def test_a_pitch_near_the_pole_is_not_snapped(self):
        angles = build(RPY, [0, 1.57078, 0]).to(Quaternion).to(RPY)
        near(angles.pitch, 1.57078)
        assert angles.is_singular is False

    @each("sequence", [RPY, sequences.ExtrinsicZXZ])
    def test_where_gimbal_lock_begins(self, sequence):
        def tilted(distance):
            if sequence is RPY:
                return quat(0.5**0.5, distance / 2**0.5, 0.5**0.5, 0)
            return quat(1, 0, distance / 2, 0)

        assert tilted(0.9e-15).to(sequence).is_singular
        assert not tilted(1.2e-15).to(sequence).is_singular
        assert not build(sequence, [[0, -1, 0], [0, 2, 0], [0, 4, 0]]).is_singular.any()

    def test_a_tiny_tilt_after_any_turn_is_kept(self):
        angles = build(sequences.ExtrinsicZXZ, [0, 1e-20, 2]).to(Quaternion)
        near(angles.to(sequences.ExtrinsicZXZ).radians / [1, 1e-20, 1], [0, 1, 2])

    def test_the_south_pole(self):
        a, b = 0.6532814824381883, 0.2705980500730985
        same_rotation(rpy(0, -90, 45).to(Quaternion).to(RPY), quat(a, b, -a, b))

    @each("sequence", sequences.ALL)
    def test_phi_is_zero_at_both_poles(self, sequence):
        name = sequence.__name__
        raw = np.random.default_rng(0).uniform(-180, 180, (200, 3))
        raw[:, 1] = ([0, 180] if name[-1] == name[-3] else [90, -90]) * 100
        start = EulerAngles(sequence, raw, **WB, degrees=True)
        twin = getattr(sequences, ("Ex" if name[0] == "I" else "In") + "trinsic" + name[:-4:-1])
        assert start.is_singular.all()
        for middle in (Quaternion, DCM, twin):
            angles = start.to(middle).to(sequence)
            assert angles.is_singular.all()
            assert not angles.radians[:, 2 if name[0] == "I" else 0].any()
            same_rotation(angles, start)

    @each("sequence", [RPY, sequences.IntrinsicZXZ])
    def test_singular_results_have_phi_zero_at_any_distance(self, sequence):
        raw = reference.near_lock(sequence.__name__, np.random.default_rng(0), 20)
        angles = build(sequence, raw).to(Quaternion).to(sequence)
        assert 0 < angles.is_singular.sum() < len(raw) / 3
        assert not angles.radians[angles.is_singular, 0 if sequence is RPY else 2].any()

    @each("sequence", sequences.ALL)
    def test_wrapping_gives_the_ranges_of_a_conversion(self, sequence):
        wild = build(sequence, np.random.default_rng(0).uniform(-20, 20, (50, 3)))
        tame = wild.wrapped()
        near(tame.radians, wild.to(Quaternion).to(sequence).radians, 1e-13)
        assert tame.wrapped() == tame
        outer = wild.wrapped(positive=True).radians[:, ::2]
        near(outer, tame.radians[:, ::2] % (2 * np.pi))

    def test_a_positive_angle_never_rounds_up_to_a_full_turn(self):
        assert build(RPY, [-1e-20, -0.5, 0]).wrapped(positive=True).radians.tolist() == [0, -0.5, 0]

    def test_reversing_the_order_is_exact(self):
        assert build(RPY, [0.1, 1.5707, 0.3]).to(YPR).radians.tolist() == [0.3, 1.5707, 0.1]

    def test_angles_have_names_in_rpy_and_ypr_only(self):
        for angles in (build(RPY, [1, 2, 3]), build(YPR, [3, 2, 1])):
            assert (angles.roll, angles.pitch, angles.yaw) == (1, 2, 3)
        with pytest.raises(AttributeError, match=r"IntrinsicXYZ angles have no roll.*to\(RPY\)"):
            _ = random().to(sequences.IntrinsicXYZ).roll

    def test_a_sequence_is_a_tag(self):
        assert len(set(sequences.ALL)) == 24
        assert random().to(EulerAngles[RPY]) == random().to(RPY)
        for mistake in (
            lambda: EulerAngles("xyz", [0, 0, 0], **WB),
            lambda: EulerAngles(sequences.EulerSequence, [0, 0, 0], **WB),
            lambda: random().to(EulerAngles),
            lambda: type("Mine", (sequences.EulerSequence,), {}),
            RPY,
        ):
            with pytest.raises(InvalidTypeError, match="sequence"):
                mistake()


@each("kind", [Quaternion, RotationVector, ModifiedRodrigues, RPY, sequences.IntrinsicXZY])
def test_conversions_give_no_negative_zero(kind):
    parts = [0.0, -0.0, 1.0, -1.0]
    raw = [q for q in itertools.product(parts, repeat=4) if np.count_nonzero(q) == 1]
    q = build(Quaternion, [*raw, [0.6, -0.8, 0, 0], [0.6, 0, -0.8, 0]])
    angles = build(RPY, list(itertools.product(parts[:2], repeat=3)))
    results = (
        [q.to(kind)]
        if kind is not Quaternion
        else [q.canonical(), q.to(DCM).to(kind), angles.to(kind)]
    )
    for result in map(numbers, results):
        assert not np.signbit(result[result == 0]).any()


class TestRotationVector:
    @pytest.mark.parametrize("angle", [0.1, [0.1], [0, 0.1, 0.2], [0, 0.1, 0.2, 0.3], []], ids=str)
    def test_the_shape_of_the_angle_is_the_shape_of_the_batch(self, angle):
        for axis in ("y", [0, 5, 0]):
            turn = RotationVector.from_axis_angle(axis, angle, **WB)
            assert turn.shape == np.shape(angle)
            near(turn.radians, np.multiply.outer(angle, [0, 1, 0]), 0)

    def test_degrees(self):
        turn = RotationVector.from_axis_angle("z", 400, **WB, degrees=True)
        assert turn == RotationVector([0, 0, 400], **WB, degrees=True)
        near(turn.degrees, [0, 0, 400], 1e-13)
        same_rotation(turn, rpy(0, 0, 40))

    @pytest.mark.parametrize(
        ("axis", "angle"), [("Z", 1), ([0, 0, 0], 1), ("x", np.nan), ("x", [1, np.inf])]
    )
    def test_a_bad_axis_or_angle_is_refused(self, axis, angle):
        with pytest.raises(InvalidRotationError, match=r"^axis|^angle"):
            RotationVector.from_axis_angle(axis, angle, **WB)


class TestModifiedRodrigues:
    def test_the_shadow_is_the_same_rotation(self):
        p = build(ModifiedRodrigues, [0.3, 0, -0.4])
        near(p.shadow().xyz, [-1.2, 0, 1.6])
        same_rotation(p.shadow(), p)

    @pytest.mark.parametrize("size", [0, 1e-320])
    def test_no_turn_has_no_shadow(self, size):
        with pytest.raises(InvalidRotationError, match=r"infinite.* at index 1"):
            build(ModifiedRodrigues, [[1, 0, 0], [size, 0, 0]]).shadow()


def test_the_vector_of_a_rotation_vector_is_the_error_of_a_controller():
    now, goal = random(), random((), 1).retag(source=World, target=Camera)
    error = (now.inverse() * goal).to(RotationVector).vector
    a, b = (scipy_transform().Rotation.from_quat(q.xyzw.copy()) for q in (now, goal))
    near(error.expect(Body).xyz, (a.inv() * b).as_rotvec())
