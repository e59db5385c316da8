from .reflections import exploding_reflectors as exploding_reflectors
from .reflections import kirchhoff_reflection as kirchhoff_reflection
from .strata import qdome as qdome
from .strata import sigmoid as sigmoid
from .twister import twister_noise as twister_noise
from .waves import event as event
from .waves import plane_wave as plane_wave
from .waves import ricker as ricker
