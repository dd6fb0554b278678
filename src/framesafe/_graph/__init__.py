"""Frames joined by poses: the graph, and the kinematic tree of a robot.

Other packages use the public methods of `FrameGraph`, and `internal` for anything more.
`FrameGraph` and `internal` take the graph's lock. The modules below them assume that it is held.
"""
