"""A problem of your own: the lightest cantilever of hollow steel section that carries its load."""

from coea_cli import problem

LENGTH, LOAD = 2000.0, 5000.0  # mm, N
MODULUS, DENSITY = 210_000.0, 7.85e-6  # N/mm^2, kg/mm^3


@problem(
    bounds=[(20, 200), (20, 300), (1, 12)],
    steps=[0, 0, 0.5],  # walls come in half millimetres
    names=["width", "height", "wall"],
)
def cost(x):
    width, height, wall = x
    inner_width, inner_height = width - 2 * wall, height - 2 * wall
    area = width * height - inner_width * inner_height
    inertia = (width * height**3 - inner_width * inner_height**3) / 12
    stress = LOAD * LENGTH * height / (2 * inertia)
    deflection = LOAD * LENGTH**3 / (3 * MODULUS * inertia)
    # The mass, then the constraints, each in the form g <= 0.
    return DENSITY * area * LENGTH, [
        stress / 160 - 1,
        deflection / 8 - 1,
        height / (40 * wall) - 1,  # no buckling of the wall
        height / (3 * width) - 1,
        3 * wall / width - 1,
        3 * wall / height - 1,
    ]
