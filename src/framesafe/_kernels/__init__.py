"""The mathematics: plain functions of components, with no frames and no classes.

A kernel takes tuples of floats and returns one. It uses arithmetic, other kernels and
`primitives`, and never branches on a number, so `_engine` can record it once and replay it
on arrays. `where` evaluates both of its sides: guard a divisor, not the quotient.

A kernel that can refuse its input returns `(numbers, accepted)`. One that `catalogue` lists is
also turned into C. On tensors, some constants and functions have `stand_ins`.
"""
