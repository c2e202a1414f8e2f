"""An ensemble of small neural networks that learn side by side.

scikit-learn's networks take no loss of one's own, which the second output needs: its target is the
first output's current error. Five of them also take three times as long to train on these batches.
PyTorch and JAX could do it, but are out of proportion to some ten thousand weights a network.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_HIDDEN_UNITS = (48, 32)
_LEARNING_RATE = 0.006
_WARM_UP_STEPS = 30
# The size of the error is a side issue, and must not bend the shared layers much.
_SPREAD_WEIGHT = 0.3


class Batch(NamedTuple):
    """Inputs (rows, features), targets (rows), and each member's weights (members, rows)."""

    inputs: Floats
    targets: Floats
    weights: Floats


class Ensemble:
    """Networks with two rectified layers, which estimate a target and their own absolute error."""

    def __init__(self, members: int, features: int, rng: np.random.Generator) -> None:
        sizes = (features, *_HIDDEN_UNITS, 2)
        self._shapes = [
            shape
            for inputs, outputs in pairwise(sizes)
            for shape in ((members, inputs, outputs), (members, 1, outputs))
        ]
        self._parameters = np.zeros(sum(map(np.prod, self._shapes)), dtype=np.float32)
        self._layers = self._as_layers(self._parameters)
        for weights, _ in self._layers:
            weights[:] = rng.normal(0, 0.5 / np.sqrt(weights.shape[1]), weights.shape)

    def predict(self, inputs: Floats) -> Floats:
        """Return each member's estimate and expected absolute error: (members, rows, 2)."""
        return self._activations(inputs)[-1]

    def train(self, batches: Iterable[Batch], steps: int, weight_decay: float) -> None:
        """Minimise the squared error by AdamW (Loshchilov and Hutter), with a falling rate."""
        gradient, momentum, power = np.zeros((3, self._parameters.size), dtype=np.float32)
        gradient_layers = self._as_layers(gradient)
        for step, batch in zip(range(1, steps + 1), batches, strict=False):
            self._backpropagate(batch, gradient_layers)
            rate = _LEARNING_RATE * min(step / _WARM_UP_STEPS, 1) * (1 - step / (steps + 1))
            momentum += 0.1 * (gradient - momentum)
            power += 0.01 * (gradient * gradient - power)
            self._parameters *= 1 - rate * weight_decay
            self._parameters -= rate * (1 - 0.99**step) ** 0.5 * momentum / (np.sqrt(power) + 1e-8)

    def _activations(self, inputs: Floats) -> list[Floats]:
        activations = [inputs]
        for depth, (weights, biases) in enumerate(self._layers, start=1):
            sums = activations[-1] @ weights
            sums += biases
            activations.append(sums if depth == len(self._layers) else np.maximum(sums, 0))
        return activations

    def _backpropagate(self, batch: Batch, gradients: list[tuple[Floats, Floats]]) -> None:
        *activations, errors = self._activations(batch.inputs)
        errors[..., 0] -= batch.targets
        errors[..., 1] = _SPREAD_WEIGHT * (errors[..., 1] - np.abs(errors[..., 0]))
        errors *= batch.weights[..., None]
        ones = np.ones((1, len(batch.targets)), dtype=np.float32)
        for depth in reversed(range(len(self._layers))):
            np.matmul(activations[depth].swapaxes(-1, -2), errors, out=gradients[depth][0])
            np.matmul(ones, errors, out=gradients[depth][1])
            if depth:
                errors = errors @ self._layers[depth][0].swapaxes(-1, -2)
                errors *= activations[depth] > 0

    def _as_layers(self, flat: Floats) -> list[tuple[Floats, Floats]]:
        """View one flat array as each layer's weights and biases, so that a step is one update."""
        parts = np.split(flat, np.cumsum([np.prod(shape) for shape in self._shapes])[:-1])
        arrays = [part.reshape(shape) for part, shape in zip(parts, self._shapes, strict=True)]
        return list(zip(arrays[::2], arrays[1::2], strict=True))
