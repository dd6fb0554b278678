"""The fixture `lib` runs a test on PyTorch and on JAX."""

import jax
import numpy as np
import pytest
import torch

import framesafe.jax
import framesafe.torch

jax.config.update("jax_enable_x64", True)
# Compiling takes most of the time. The examples run with the usual settings.
jax.config.update("jax_disable_most_optimizations", True)
torch.set_num_threads(1)


class Torch:
    module, xp = framesafe.torch, torch
    keep, to_numpy = staticmethod(module.keep), staticmethod(module.to_numpy)

    def make(self, numbers, dtype="float64"):
        return torch.tensor(np.array(numbers), dtype=getattr(torch, dtype))

    def read(self, tensor):
        assert isinstance(tensor, torch.Tensor)
        return tensor.detach().numpy()

    def pull_back(self, function, inputs, weights):
        """The result, and the gradient of its weighted sum. NaN in the result has no weight."""
        inputs = [x.requires_grad_() for x in inputs]
        result = function(*inputs)
        loss = (result * torch.tensor(weights)).nansum()
        return result, torch.autograd.grad(loss, inputs, materialize_grads=True)


class Jax:
    module, xp = framesafe.jax, jax.numpy
    keep, to_numpy = staticmethod(module.keep), staticmethod(module.to_numpy)

    def make(self, numbers, dtype="float64"):
        return jax.numpy.asarray(numbers, dtype)

    def read(self, array):
        assert isinstance(array, jax.Array)
        return np.asarray(array)

    def pull_back(self, function, inputs, weights):
        def loss(inputs):
            result = function(*inputs)
            return jax.numpy.nansum(result * weights), result

        gradients, result = jax.jit(jax.grad(loss, has_aux=True))(inputs)
        return result, gradients


@pytest.fixture(params=[Torch(), Jax()], ids=["torch", "jax"])
def lib(request):
    return request.param
