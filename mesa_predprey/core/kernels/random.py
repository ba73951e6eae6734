"""Random numbers in bulk, from a stream that belongs to one model.

A stream is LANES independent SFC64 generators (Doty-Humphrey's, as in `numpy.random.SFC64`),
stepped side by side so that the processor's vector units do several at once.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel, out_of_line
from mesa_predprey.core.kernels.intrinsics import LANES, sfc64_rounds

Stream = NDArray[np.uint64]

STREAM_SIZE = 4 * LANES  # three words and a counter for each lane
BATCH = 512  # numbers drawn at a time: few enough to stay in the first-level cache


def new_stream(rng: np.random.Generator) -> Stream:
    """A stream seeded from `rng`."""
    stream = rng.bit_generator.random_raw(STREAM_SIZE)
    stream[3 * LANES :] = 1
    return stream


@inlined
def _next_word(stream: Stream, lane: int) -> np.uint64:
    a, b = stream[lane], stream[LANES + lane]
    c, counter = stream[2 * LANES + lane], stream[3 * LANES + lane]
    word = a + b + counter
    stream[lane] = b ^ (b >> np.uint64(11))
    stream[LANES + lane] = c + (c << np.uint64(3))
    stream[2 * LANES + lane] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    stream[3 * LANES + lane] = counter + np.uint64(1)
    return word


@inlined
def draw_words(stream: Stream, words: NDArray[np.uint64], count: int) -> None:
    """Fill `words[:count]` with random 64-bit words."""
    rounds = count // LANES
    sfc64_rounds(stream, words, rounds)
    for i in range(rounds * LANES, count):
        words[i] = _next_word(stream, i % LANES)


@kernel
def fill_words(stream: Stream, words: NDArray[np.uint64]) -> None:
    """Fill `words` with random 64-bit words."""
    draw_words(stream, words, words.size)


@inlined
def to_unit(word: np.uint64) -> float:
    """A uniform number in [0, 1) from the word's top 53 bits."""
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53


@inlined
def to_index(word: np.uint64, count: int) -> np.uint64:
    """A uniform index below `count`. Unsigned, so that Numba skips its test for negative ones."""
    return np.uint64(np.int64(to_unit(word) * count))


_ROOT_OF_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ODD_RECIPROCALS = tuple(1 / odd for odd in range(21, 0, -2))


@inlined
def to_exponential(word: np.uint64) -> float:
    """−log(1 − to_unit(word)), to rounding. Unlike a call of `log`, a loop over it is vectorised.

    With x = 2ᵏ m and m near 1, log x = k log 2 + 2 artanh((m − 1) / (m + 1)), a short series.
    """
    bits = np.float64(1.0 - to_unit(word)).view(np.int64)
    k = (bits - _ROOT_OF_HALF) >> 52
    m = np.int64(bits - (k << 52)).view(np.float64)
    s, series = (1.0 - m) / (1.0 + m), 0.0
    for reciprocal in _ODD_RECIPROCALS:
        series = series * (s * s) + reciprocal
    return 2.0 * s * series - k * math.log(2.0)


# The ziggurat of Marsaglia and Tsang (2000): the bell curve cut into layers of equal area.
_LAYERS = 1024
_TAIL_START = 4.038849846109504  # the one value for which the top layer ends at the peak


def _layer_edges() -> NDArray[np.float64]:
    height = math.exp(-0.5 * _TAIL_START**2)
    area = _TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL_START / math.sqrt(2))
    edges = [area / height, _TAIL_START]
    while len(edges) < _LAYERS:
        height += area / edges[-1]
        edges.append(math.sqrt(-2 * math.log(height)))
    return np.array([*edges, 0.0])


_EDGES = _layer_edges()
_UNITS = _EDGES * 2.0**-52
_HEIGHTS = np.array([math.exp(-0.5 * edge**2) for edge in _EDGES])


@inlined
def _ziggurat_point(word: np.uint64) -> tuple[np.uint64, float]:
    """A layer from the word's low bits, and a signed place along it from the others."""
    layer = word & np.uint64(_LAYERS - 1)
    return layer, float(np.int64(word) >> 11) * _UNITS[layer]


@out_of_line
def _normal_from_rim(stream: Stream, word: np.uint64) -> float:
    """Finish a draw whose point fell where its layer sticks out of the curve (0.4% do)."""
    while True:
        layer, x = _ziggurat_point(word)
        above = layer + np.uint64(1)
        if abs(x) < _EDGES[above]:
            return x
        if layer == 0:
            while True:
                excess = -math.log1p(-to_unit(_next_word(stream, 0))) / _TAIL_START
                if -2.0 * math.log1p(-to_unit(_next_word(stream, 0))) > excess * excess:
                    return math.copysign(_TAIL_START + excess, x)
        y = _HEIGHTS[layer] + to_unit(_next_word(stream, 0)) * (_HEIGHTS[above] - _HEIGHTS[layer])
        if y < math.exp(-0.5 * x * x):
            return x
        word = _next_word(stream, 0)


@kernel
def fill_normals(stream: Stream, normals: NDArray[np.float64]) -> None:
    """Fill `normals` with standard normal numbers."""
    words = normals.view(np.uint64)
    draw_words(stream, words, words.size)
    i = _normals_up_to_rim(words, normals, np.uint64(0))
    while i < normals.size:
        normals[i] = _normal_from_rim(stream, words[i])
        i = _normals_up_to_rim(words, normals, i + np.uint64(1))


@inlined
def _normals_up_to_rim(words: NDArray[np.uint64], normals: NDArray[np.float64], start: int) -> Any:
    """The common case, in a loop with no call in it. Returns where it stopped."""
    for i in range(start, np.uint64(normals.size)):
        layer, x = _ziggurat_point(words[i])
        if abs(x) >= _EDGES[layer + np.uint64(1)]:
            return i
        normals[i] = x
    return np.uint64(normals.size)
