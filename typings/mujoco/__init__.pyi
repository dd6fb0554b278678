import numpy as np
from numpy.typing import NDArray

class FatalError(Exception): ...

class MjOption:
    disableflags: int

class MjModel:
    opt: MjOption
    names: bytes
    name_bodyadr: NDArray[np.int32]
    name_camadr: NDArray[np.int32]
    name_jntadr: NDArray[np.int32]
    name_siteadr: NDArray[np.int32]
    qpos0: NDArray[np.float64]
    nbody: int
    body_parentid: NDArray[np.int32]
    body_jntadr: NDArray[np.int32]
    body_jntnum: NDArray[np.int32]
    body_pos: NDArray[np.float64]
    body_quat: NDArray[np.float64]
    body_mass: NDArray[np.float64]
    body_inertia: NDArray[np.float64]
    body_ipos: NDArray[np.float64]
    body_iquat: NDArray[np.float64]
    jnt_type: NDArray[np.int32]
    jnt_qposadr: NDArray[np.int32]
    jnt_limited: NDArray[np.bool_]
    jnt_pos: NDArray[np.float64]
    jnt_axis: NDArray[np.float64]
    jnt_range: NDArray[np.float64]
    site_bodyid: NDArray[np.int32]
    site_pos: NDArray[np.float64]
    site_quat: NDArray[np.float64]
    cam_mode: NDArray[np.int32]
    cam_bodyid: NDArray[np.int32]
    cam_pos: NDArray[np.float64]
    cam_quat: NDArray[np.float64]
    eq_type: NDArray[np.int32]
    eq_active0: NDArray[np.bool_]
    eq_obj1id: NDArray[np.int32]
    eq_obj2id: NDArray[np.int32]
    eq_data: NDArray[np.float64]
    @staticmethod
    def from_xml_path(filename: str) -> MjModel: ...
