"""An agent's `random`: the methods of Python's `random`, drawn from the model's own stream."""

import math
from typing import Any

from mesa_predprey.agents.runtime.primitives import expect, random_bits
from mesa_predprey.core.kernels.random import _EDGES, _HEIGHTS, _LAYERS, _TAIL_START, Stream

_LARGEST = 2**61  # the length of a range within this fits into 63 bits


class Random:
    """Random numbers that are the same compiled and uncompiled, and that a checkpoint keeps."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream.data
        self._edges, self._heights = _EDGES.data, _HEIGHTS.data

    def random(self) -> float:
        """A number from 0 up to, but without, 1."""
        return (random_bits(self._stream) >> 10) * 2.0**-53

    def uniform(self, a: float, b: float) -> float:
        """A number between `a` and `b`."""
        return a + (b * 1.0 - a) * self.random()

    def gauss(self, mu: float = 0.0, sigma: float = 1.0) -> float:
        """A number from the normal distribution."""
        return mu + sigma * self._normal()

    normalvariate = gauss

    def lognormvariate(self, mu: float, sigma: float) -> float:
        """A number whose logarithm is normal."""
        return math.exp(self.gauss(mu, sigma))

    def expovariate(self, lambd: float = 1.0) -> float:
        """A waiting time at the rate `lambd`."""
        return -math.log(1.0 - self.random()) / lambd

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        """One of the numbers in `range(start, stop, step)`."""
        if stop is None:
            return self._from_range(0, _whole(start), _whole(step))
        return self._from_range(_whole(start), _whole(stop), _whole(step))

    def randint(self, a: int, b: int) -> int:
        """A whole number from `a` to `b`, both included."""
        return self._from_range(_whole(a), _whole(b) + 1, 1)

    def choice(self, seq: Any) -> Any:
        """One item of a list, a tuple or a neighbourhood."""
        if not len(seq):
            raise IndexError("Cannot choose from an empty sequence. Test it first: `if items:`.")
        return seq[self._below(len(seq))]

    def choices(self, population: Any, weights: Any = None, *, k: int = 1) -> list[Any]:
        """A list of `k` items, drawn with replacement and in proportion to their `weights`."""
        if weights is None:
            return [self.choice(population) for _ in range(k)]
        if len(weights) != len(population):
            raise ValueError("choices needs one weight for each item.")
        return [population[self._weighted(weights)] for _ in range(k)]

    def sample(self, population: Any, k: int) -> list[Any]:
        """A list of `k` items, drawn without replacement."""
        items = list(population)
        if not 0 <= k <= len(items):
            raise ValueError(f"Cannot sample {k} of {len(items)} items. Ask for fewer.")
        for i in range(k):
            j = i + self._below(len(items) - i)
            items[i], items[j] = items[j], items[i]
        return items[:k]

    def shuffle(self, x: Any) -> None:
        """Put a list into a random order."""
        items = expect(x, list, "shuffle takes a list, not {}. Make one with list(...).")
        for i in range(len(items) - 1, 0, -1):
            j = self._below(i + 1)
            items[i], items[j] = items[j], items[i]

    def _from_range(self, start: int, stop: int, step: int) -> int:
        count = stop - start if step == 1 else len(range(start, stop, step))
        if count <= 0:
            raise ValueError(f"Cannot choose from the empty range({start}, {stop}).")
        return start + step * self._below(count)

    def _below(self, count: int) -> int:
        """Each number below `count` with exactly the same chance."""
        while count <= 2**31:  # Lemire's method (2019), which seldom has to divide
            product = (random_bits(self._stream) >> 31) * count
            rest = product & (2**32 - 1)
            if rest >= count or rest >= 2**32 % count:
                return product >> 32
        while True:
            bits = random_bits(self._stream)
            if bits - bits % count <= 2**63 - 1 - count:
                return bits % count

    def _weighted(self, weights: Any) -> int:
        total = 0.0
        for weight in weights:
            if weight < 0:
                raise ValueError("A weight of choices is negative.")
            total += weight
        if not 0 < total < math.inf:
            raise ValueError("The weights of choices must add up to a finite number above 0.")
        while True:  # again, if rounding left the mark beyond the last weight
            mark = self.random() * total
            for index, weight in enumerate(weights):
                mark -= weight
                if mark < 0:
                    return index

    def _normal(self) -> float:
        """The ziggurat of `core.kernels.random`, one number at a time."""
        while True:
            bits = random_bits(self._stream)
            layer = bits & (_LAYERS - 1)
            x = ((bits >> 10) - 2**52) * 2.0**-52 * self._edges[layer]
            if abs(x) < self._edges[layer + 1]:
                return x
            if layer == 0:
                return math.copysign(self._tail(), x)
            low, high = self._heights[layer], self._heights[layer + 1]
            if low + self.random() * (high - low) < math.exp(-0.5 * x * x):
                return x

    def _tail(self) -> float:
        while True:
            excess = self.expovariate(_TAIL_START)
            if 2.0 * self.expovariate() > excess * excess:
                return _TAIL_START + excess


def _whole(number: Any) -> int:
    whole = expect(number, int, "A range is made of whole numbers, not of {}. Use round().")
    if not -_LARGEST <= whole <= _LARGEST:
        raise OverflowError("A random range must lie between -2**61 and 2**61.")
    return whole + 0
