"""What to write instead, for an argument of a class that is near the wanted one."""

from collections.abc import Collection

# By name, because most of these classes are defined in the layers above.
_STEPS = {
    ("AngularVelocity", "Vector"): "pass its .vector",
    ("Motion", "Transform"): "pass its .pose",
    ("Motion", "Twist"): "pass its .twist",
    ("Point", "Vector"): "pass the difference of two points, or its .vector from the origin",
    ("Rotation", "Transform"): (
        "give it a position. If the two frames share their origin, that is "
        "Transform.from_rotation(rotation)"
    ),
    ("Transform", "Point"): "pass its .position",
    ("Transform", "Rotation"): "pass its .attitude",
    ("Twist", "AngularVelocity"): "pass its .angular",
    ("UncertainPoint", "Point"): "pass its .mean",
    ("UncertainTransform", "Transform"): "pass its .mean",
}
# For a value where a constructor takes plain numbers. Its own numbers would lose their frame.
_CONSTRUCTIONS = {
    ("AngularVelocity", "AngularVelocity"): "for other axes, write rotation @ rate",
    ("AngularVelocity", "RotationVector"): (
        "use kinematics.step, or RotationVector.from_vector(rate.vector * dt, of=, relative_to=)"
    ),
    ("AngularVelocity", "Vector"): "use its .vector",
    ("Point", "Point"): "for another frame, write transform @ point",
    ("Point", "Vector"): "use its .vector, or the difference of two points",
    ("Vector", "AngularVelocity"): "write AngularVelocity.from_vector(vector, of=, relative_to=)",
    ("Vector", "Point"): "write Point.origin(frame) + vector",
    ("Vector", "RotationVector"): "write RotationVector.from_vector(vector, of=, relative_to=)",
    ("Vector", "Vector"): "for another frame, write rotation @ vector",
}
# What the message classes of rclpy, rospy and rosbags have.
_OF_MESSAGES = ("_fields_and_field_types", "_md5sum", "__msgtype__")


def construction_hint(given: object, wanted: type) -> str | None:
    return _CONSTRUCTIONS.get((type(given).__name__, wanted.__name__))


def conversion_hint(given: object, wanted: Collection[type]) -> str:
    """The end of a message that refuses `given`. It may be empty."""
    names = [cls.__name__ for cls in wanted]
    ours = [cls.__name__ for cls in type(given).__mro__ if cls.__module__.startswith("framesafe")]
    if "Series" in ours and isinstance(getattr(given, "values", None), tuple(wanted)):
        return ": pass its .values, or its .at(times)"
    if "Value" in ours and names == ["Series"]:
        return ": give it times, with Series(times, values)"
    for own in ours:
        for name in names:
            if step := _STEPS.get((own, name)):
                return f": {step}"
    is_message = any(hasattr(type(given), mark) for mark in _OF_MESSAGES)
    if is_message and any(cls.__name__ == "Value" for kind in wanted for cls in kind.__mro__):
        return ": read the message with from_ros"
    return ""
