from helicoid.operators.destruction import PlaneWaveDestructor
from operator_cases import random_shape


def case_plane_wave_destructor(random):
    traces = random_shape(random, random.integers(1, 3), least=2)
    return PlaneWaveDestructor(
        random.uniform(-2, 2, (*traces, random.integers(13, 30))),
        axis=random.integers(len(traces)),
        points=random.choice([3, 5, 7]),
        stretch=random.integers(1, 3),
        derivative=random.random() < 0.5,
    )
