"""MuJoCo models: gymnasium's, and small ones."""

import io
from importlib.util import find_spec
from pathlib import Path

from framesafe.io import read_mjcf

GYMNASIUM = find_spec("gymnasium")
REAL = sorted(Path(GYMNASIUM.origin).parent.glob("envs/mujoco/assets/*.xml")) if GYMNASIUM else []
AWKWARD = """<mujoco model="awkward">
  <compiler eulerseq="zYx"/>
  <default><geom size="0.1"/><default class="off"><joint pos="0.1 -0.2 0.3"/></default></default>
  <worldbody>
    <site name="world" pos="1 1 1"/>
    <body name="arm" pos="1 2 3" euler="10 20 30"><geom/>
      <joint name="lift" type="slide" axis="1 2 3" ref="0.4" range="-1 2" class="off"/>
      <joint name="pan" axis="0 1 1" ref="25" range="-90 45" class="off"/>
      <joint axis="1 0 0" pos="0.5 0 0" ref="-200"/>
      <site name="arm" pos="0 0 1" zaxis="1 1 0"/><site pos="1 0 0"/>
      <frame pos="0 1 0" euler="0 90 0">
        <body axisangle="1 1 0 40"><geom/><joint name="wrist" type="ball" class="off"/>
          <body name="body_2" pos="0 0 1"><site name="pan_frame" pos="0 1 0"/></body>
        </body>
      </frame>
    </body>
    <body name="box" pos="0 0 2" euler="0 30 0"><geom/><freejoint name="box_free"/>
      <body name="lid" pos="0 0 1"><geom/>
        <joint name="hinge" type="ball"/><joint name="pull" type="slide" ref="1"/>
      </body>
    </body>
  </worldbody>
</mujoco>"""


def gripper(equalities, option=""):
    bodies = "".join(
        f'<body name="{name}" pos="{n} 0 0"><geom size="0.1"/>'
        f'<joint name="{name}" ref="{n}0"/></body>'
        for n, name in enumerate("abc", 1)
    )
    return (
        f"<mujoco>{option}<worldbody>{bodies}</worldbody><equality>{equalities}</equality></mujoco>"
    )


def load(text, **options):
    return read_mjcf(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)
