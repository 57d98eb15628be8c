"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014).

Draw i is a hash of the counter plus i increments, so a loop that fills an array has no chain of
dependencies and vectorises. A stream is an array holding that one counter; passing numpy's
Generator to a kernel would cost more than a whole generation.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from coea_cli._helpers.array_types import Floats, Indices, Singles
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.compiling.single_precision_math import log, sin_cos, single

Stream: TypeAlias = NDArray[np.uint64]

u64 = np.uint64
_INCREMENT = u64(0x9E3779B97F4A7C15)
_BITS_OF_ONE = np.float64(1).view(u64)


def new_stream(seed: np.random.SeedSequence) -> Stream:
    return seed.generate_state(1, u64).astype(u64)


@inlined
def _draw(counter: np.uint64, i: int) -> np.uint64:
    return _hashed(counter + jump(i + 1))


@inlined
def jump(draws: int) -> np.uint64:
    """What so many draws add to a counter. A loop that adds it as it goes avoids a 64-bit
    multiplication, which is slow on vectors."""
    return u64(u64(np.int64(draws)) * _INCREMENT)


@inlined
def _hashed(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return u64(z ^ (z >> u64(31)))


@inlined
def reserve(stream: Stream, draws: int) -> np.uint64:
    """Set draws aside, and return the counter from which they can be worked out in any order."""
    counter: np.uint64 = stream[0]
    stream[0] = counter + jump(draws)
    return counter


@inlined
def _unit(bits: np.uint64) -> float:
    return u64(bits >> u64(12) | _BITS_OF_ONE).view(np.float64) - 1.0


@inlined
def _below(bits: np.uint64, limit: int) -> np.int64:
    return np.int64((bits >> u64(32)) * u64(np.uint32(limit)) >> u64(32))


@inlined
def uniform_at(counter: np.uint64, i: int) -> float:
    """Draw i after a counter, as a number in [0, 1)."""
    return _unit(_draw(counter, i))


@inlined
def uniform(stream: Stream) -> float:
    """One number in [0, 1)."""
    return uniform_at(reserve(stream, 1), 0)


@inlined
def integer(stream: Stream, limit: int) -> np.int64:
    """One of 0, ..., limit - 1."""
    return _below(_draw(reserve(stream, 1), 0), limit)


@kernel
def uniforms(stream: Stream, count: int) -> Floats:
    counter = reserve(stream, count)
    out = np.empty(count)
    for i in range(count):
        counter += _INCREMENT
        out[i] = _unit(_hashed(counter))
    return out


@kernel
def integers(stream: Stream, limit: int, count: int) -> NDArray[np.uint32]:
    """Of 0, ..., limit - 1, a pair per draw."""
    pairs = (count + 15) // 16 * 8
    counter = reserve(stream, pairs)
    out = np.empty(2 * pairs, np.uint32)
    first, second = out[:pairs], out[pairs:]
    for i in range(pairs):
        counter += _INCREMENT
        bits = _hashed(counter)
        first[i], second[i] = _below(bits, limit), _below(bits << u64(32), limit)
    return out[:count]


@kernel
def normals(stream: Stream, count: int) -> Singles:
    """Standard normal numbers by Box and Muller, a pair per draw. They end at 6.66."""
    pairs = (count + 31) // 32 * 16  # whole vectors, so that no scalar tail remains
    counter = reserve(stream, pairs)
    out = np.empty(2 * pairs, np.float32)
    first, second = out[:pairs], out[pairs:]
    for i in range(pairs):  # short loops let the processor work on several vectors at once
        counter += _INCREMENT
        bits = _hashed(counter)
        first[i] = (single(np.int32(bits >> u64(33))) + single(0.5)) * single(2.0**-31)
        second[i] = np.int32(bits).view(np.float32)
    for i in range(pairs):
        first[i] = np.sqrt(single(-2) * log(first[i]))
    for i in range(pairs):
        radius, low = first[i], single(second[i]).view(np.int32)
        # An angle in one quarter of the circle; its two lowest bits choose the quarter.
        sine, cosine = sin_cos(single(low) * single(np.pi / 4 * 2.0**-31))
        radius = -radius if low & 1 else radius
        first[i] = radius * (sine if low & 2 else cosine)
        second[i] = radius * (cosine if low & 2 else sine)
    return out[:count]


@inlined
def shuffle_front(stream: Stream, pool: Indices, count: int) -> None:
    """Bring `count` distinct random entries to the front of the pool (Fisher and Yates)."""
    counter = reserve(stream, count)
    for i in range(count):
        other = u64(i + _below(_draw(counter, i), len(pool) - i))
        pool[i], pool[other] = pool[other], pool[i]


@inlined
def random_groups(stream: Stream, population: int, size: int, count: int) -> Indices:
    """`count` columns, each of `size` distinct members."""
    pool = np.arange(population)
    groups = np.empty((size, count), np.int64)
    for group in range(count):
        shuffle_front(stream, pool, size)
        for i in range(size):
            groups[i, group] = pool[i]
    return groups
