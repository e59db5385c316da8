from .waves import event as event
from .waves import plane_wave as plane_wave
from .waves import ricker as ricker
