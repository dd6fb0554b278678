"""`where` and `replaced` on tensors are held to NumPy's functions on the numbers."""

import jax
import numpy as np
import pytest
import torch
from support import WB, World, near, random
from support.values import MAKERS, xyz
from tensors.covered import COVERED

import framesafe.jax
import framesafe.torch
from framesafe import Quaternion, Vector
from framesafe.errors import InvalidIndexError, InvalidTypeError, InvalidValueError
from framesafe.testing import assert_close

MASK = np.array([True, False, True])
OLD, NEW = xyz((3,)), xyz((3,), 1)


@pytest.mark.parametrize("name", COVERED)
def test_either_value_may_hold_tensors(lib, name):
    plain = MAKERS[name]((3,))
    held = lib.module.to(plain)
    for a, b in ((held, held[1]), (held, plain[1]), (plain, held[1])):
        assert_close(lib.to_numpy(a.where(~MASK, b)), plain[[1, 1, 1]], atol=2e-15)
        assert_close(lib.to_numpy(a.replaced(0, b)), plain[[1, 1, 2]], atol=2e-15)


def test_a_mask_that_is_kept_gives_tensors(lib):
    mask = lib.make(MASK[:, None], "bool")
    picked = Vector(OLD, World).where(lib.keep(mask), Vector(NEW[0], World))
    near(lib.read(picked.xyz), np.where(MASK[:, None, None], OLD, NEW[0]), 0)


@pytest.mark.parametrize("form", ["where", "mask", "indices", "list"])
def test_each_item_of_the_result_sends_its_gradient_to_where_it_came_from(lib, form):
    def mixed(old, new):
        old, new = Vector(lib.keep(old), World), Vector(lib.keep(new), World)
        if form == "where":
            return new.where(lib.make(MASK, "bool"), old).xyz
        index = {"mask": MASK, "indices": lib.make([0, 2], "int64"), "list": [0, -1]}[form]
        return old.replaced(index, new[index]).xyz

    weights = xyz((3,), 2)
    result, (of_old, of_new) = lib.pull_back(mixed, [lib.make(OLD), lib.make(NEW)], weights)
    near(lib.read(result), np.where(MASK[:, None], NEW, OLD), 0)
    near(lib.read(of_old), weights * ~MASK[:, None], 0)
    near(lib.read(of_new), weights * MASK[:, None], 0)


def test_a_refused_item_that_is_reset_is_whole_again(lib):
    raw = lib.make([[0, 0, 0, 0], [1, 0, 0, 0], [2, 0, 0, 0]])
    attitudes = Quaternion(wxyz=lib.keep(raw), **WB)
    for reset in (attitudes.replaced(0, random()), attitudes.where([False, True, True], random())):
        assert np.isnan(lib.read(reset.angle)).tolist() == [False, False, True]
        near(lib.read(reset.wxyz)[0], random().wxyz)


def test_a_traced_index_out_of_range_replaces_nothing():
    replace = jax.jit(lambda v, index: v.replaced(index, Vector.zero(World)).xyz)
    near(replace(Vector(OLD, World), np.array([1, 3])), OLD * MASK[:, None], 0)


def test_what_does_not_fit_is_refused_as_on_numpy(lib):
    held = lib.module.to(Vector(OLD, World))
    with pytest.raises(InvalidTypeError, match="mask must be booleans"):
        held.where(lib.make([1, 0, 1]), held)
    with pytest.raises(InvalidValueError, match="do not broadcast"):
        held.where(lib.make([True, False], "bool"), held)
    for index in (3, [5], (0, 0)):
        with pytest.raises(InvalidIndexError, match=r"batch of shape \(3,\)"):
            held.replaced(index, held[0])
    with pytest.raises(InvalidValueError, match="use where"):
        held.replaced(MASK, held)


def test_the_limits_of_the_libraries_keep_their_own_words():
    ours, theirs = (module.to(Vector(OLD, World)) for module in (framesafe.torch, framesafe.jax))
    with pytest.raises(InvalidTypeError, match="do not mix"):
        ours.replaced(0, theirs[0])
    with pytest.raises(InvalidIndexError, match="step"):
        ours.replaced(slice(None, None, -1), ours)
    with pytest.raises(RuntimeError, match="vmap"):
        torch.vmap(lambda index: ours.replaced(index, ours[0]))(torch.tensor([[0], [1]]))
