from helicoid.operators import KirchhoffModelling


def case_kirchhoff_modelling(random):
    shape = random.integers(2, 7), random.integers(12, 20)
    return KirchhoffModelling(
        shape, random.uniform(-2, 2, 2), random.uniform(1, 2), first=random.integers(0, 3)
    )
