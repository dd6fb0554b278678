"""Runs kernels on one item or on a batch.

`tracing` records a kernel as straight-line steps; `blocks` replays those with NumPy, and `emit`
writes them as C, which `shim/` makes into the optional extension. `dispatch` picks the path and
handles broadcasting. `tensors` holds the numbers of PyTorch or JAX, and runs on them what
`tensor_steps` makes of a kernel.
"""
