"""Simplex crossover (Tsutsui, Yamamura and Higuchi 1999), as in HEA-ACT section 2.2.1.

A child is z = o + e sum(k_p (x_p - o)), where o is the centre of the parents x_p, e the expansion,
and the weights k_p are uniform numbers divided by their sum. Arrays are variable-major, with a
column for each simplex, and are padded to whole lanes.
"""

import numpy as np

from coea_cli._helpers.array_types import Floats, Floats1D, Floats2D
from coea_cli.compiling.kernels import inlined, kernel
from coea_cli.compiling.lanes import LANES, broadcast, load, store, whole_lanes
from coea_cli.search.rng import Stream, jump, random_groups, reserve, uniform_at

REDRAWS = 64


@kernel
def simplex_crossover(
    stream: Stream,
    x: Floats2D,
    parents: int,
    children: int,
    expansion: float,
    lower: Floats1D,
    upper: Floats1D,
    out: Floats2D,
) -> None:
    """Fill `out` with so many `children` per simplex. One that leaves the box is drawn again."""
    n = len(x)
    calls = out.shape[1] // children
    if not calls:
        return
    centres, offsets = _simplexes(stream, x, parents, calls)
    width = centres.shape[1]
    weights = np.empty((children * parents + LANES, calls))  # with room for the last lanes
    counter = reserve(stream, children * parents * calls)
    for i in range(children * parents * calls + LANES):
        weights.flat[i] = uniform_at(counter, 0)
        counter += jump(1)
    z = np.empty((n + 1, width))  # its last row counts the bounds that a child has crossed
    tries = np.empty((parents + n + 1, LANES))
    jumps = np.empty(LANES * parents, np.uint64)  # a try's weights are drawn one after another
    for i in range(len(jumps)):
        jumps[i] = jump(i % LANES * parents + i // LANES)
    for child in range(children):
        first = child * parents  # of its rows of weights
        for start in range(0, width, LANES):
            scale = expansion / _column_sums(weights, first, parents, start)
            bounds_crossed = broadcast(0.0)
            for j in range(n):
                total = load(weights, first, start) * load(offsets, j * parents, start)
                for p in range(1, parents):
                    weight = load(weights, first + p, start)
                    total = total + weight * load(offsets, j * parents + p, start)
                value = load(centres, j, start) + scale * total
                store(z, j, start, value)
                bounds_crossed = bounds_crossed + (value < lower[j]) + (value > upper[j])
            store(z, n, start, bounds_crossed)
        for call in range(calls):
            if z[n, call]:
                lane = _redraw(
                    stream, centres, offsets, call, expansion, lower, upper, jumps, tries
                )
                for j in range(n):
                    z[j, call] = tries[np.uint64(parents + j), lane]
        for j in range(n):
            for call in range(calls):
                out[j, np.uint64(child * calls + call)] = z[j, call]


@inlined
def _column_sums(array: Floats, first_row: int, rows: int, start: int) -> Floats:
    sums: Floats = broadcast(0.0)
    for row in range(first_row, first_row + rows):
        sums = sums + load(array, row, start)
    return sums


@inlined
def _simplexes(stream: Stream, x: Floats, parents: int, calls: int) -> tuple[Floats, Floats]:
    """For random groups of distinct parents: o, and x_p - o in row j * parents + p."""
    members = random_groups(stream, x.shape[1], parents, calls)
    width = whole_lanes(calls)
    centres = np.empty((len(x), width))
    offsets = np.empty((len(x) * parents, width))
    for j in range(len(x)):
        # Measured from one member, so that parents who agree have exactly their value as centre.
        anchor = x[j, 0]
        for p in range(parents):
            store(offsets, j * parents + p, width - LANES, broadcast(0.0))
            for call in range(calls):
                member = np.uint64(members[p, call])
                offsets[np.uint64(j * parents + p), call] = x[j, member] - anchor
        for start in range(0, width, LANES):
            centre = _column_sums(offsets, j * parents, parents, start) / parents
            for row in range(j * parents, (j + 1) * parents):
                store(offsets, row, start, load(offsets, row, start) - centre)
            store(centres, j, start, centre + anchor)
    return centres, offsets


@inlined
def _redraw(
    stream: Stream,
    centres: Floats,
    offsets: Floats,
    call: int,
    expansion: float,
    lower: Floats,
    upper: Floats,
    jumps: Stream,
    tries: Floats,
) -> int:
    """Draw children of one simplex, a lane each, and return the lane of the first that lies in the
    box, or else of the last try. The rows of `tries` get the weights, z, and whether it fits."""
    n = len(centres)
    parents = len(tries) - n - 1
    for tries_left in range(REDRAWS - LANES, -1, -LANES):
        counter = reserve(stream, LANES * parents)
        for i in range(LANES * parents):
            tries.flat[i] = uniform_at(counter + jumps[i], 0)
        scale = expansion / _column_sums(tries, 0, parents, 0)
        is_inside = broadcast(1.0)
        for j in range(n):
            total = broadcast(0.0)
            for p in range(parents):
                total = total + load(tries, p, 0) * offsets[np.uint64(j * parents + p), call]
            value = centres[j, call] + scale * total
            store(tries, parents + j, 0, value)
            is_inside = is_inside * (lower[j] <= value) * (value <= upper[j])
            if tries_left and not np.max(is_inside):
                break
        if np.max(is_inside):
            store(tries, parents + n, 0, is_inside)
            for lane in range(LANES):
                if tries[parents + n, lane]:
                    return lane
    return LANES - 1
