from coea_cli import problem


@problem(bounds=[(0.1, 5), (1, 20)], steps=[0, 1], maximize=True)
def tank(x):
    return -x[0] * x[1], [10 - x[0] ** 2 * x[1]]
