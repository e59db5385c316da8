from .field import Axis as Axis
from .field import Field as Field
from .formats import read as read
from .formats import write as write
from .native import load as load
from .native import save as save
