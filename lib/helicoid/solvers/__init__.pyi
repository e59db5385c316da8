from .bidiagonal import lsqr as lsqr
from .directions import conjugate_directions as conjugate_directions
from .problem import Options as Options
from .problem import Solution as Solution
from .shaping import shaped_least_squares as shaped_least_squares
