"""An algorithm of your own: sample around the best point, ever closer."""

from typing import Annotated

from pydantic import Field

from coea_cli import Run, algorithm


@algorithm(evaluations=120_000)
def search(
    run: Run,
    samples: Annotated[int, Field(ge=1)] = 200,
    narrowing: Annotated[float, Field(gt=0, lt=1)] = 0.98,
) -> None:
    """A (1 + lambda) search whose radius narrows by a fixed factor."""
    best = run.evaluate(run.random_points(samples)).best()
    radius = 0.3 * (run.upper - run.lower)
    while run.remaining:
        steps = run.rng.normal(size=(samples, run.dimension))
        best = best.join(run.evaluate(best.x + radius * steps)).best()
        radius *= narrowing
