"""Making a noisy problem, or a wrapped library, repeat with the seed."""

import contextlib
import random
from collections.abc import Iterator
from typing import Any

import numpy as np


@contextlib.contextmanager
def seeded(seed: int, *functions: object) -> Iterator[None]:
    """Seed the global generators and those in the functions' modules, and restore them after."""
    named = [value for f in functions for value in getattr(f, "__globals__", {}).values()]
    own = [
        v
        for v in named
        if isinstance(v, random.Random | np.random.RandomState | np.random.Generator)
    ]
    generators: list[Any] = [random, np.random, *own]
    with contextlib.ExitStack() as restore:
        for place, generator in enumerate(generators):
            entropy = [seed % 2**32, seed >> 32, place]
            if isinstance(generator, np.random.Generator):
                bits = generator.bit_generator
                restore.callback(setattr, bits, "state", bits.state)
                bits.state = type(bits)(entropy).state
            elif hasattr(generator, "get_state"):
                restore.callback(generator.set_state, generator.get_state())
                generator.seed(entropy)
            else:
                restore.callback(generator.setstate, generator.getstate())
                generator.seed(str(entropy))
        yield
