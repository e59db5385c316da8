from .binning import bin_fold as bin_fold
from .binning import bin_mean as bin_mean
from .filling import fill as fill
from .missing import fill_missing as fill_missing
from .missing import fill_preconditioned as fill_preconditioned
from .prediction import prediction_error_filter as prediction_error_filter
from .scattered import inverse_interpolation as inverse_interpolation
