"""Form the autocorrelation of a filter.

Example:
    helicoid stencil --name laplacian | helicoid autocorrelate -o biharmonic.h5
"""

from helicoid.io.field import Field
from helicoid.programs.machinery.filters import as_filter, filter_field


def run(filter: Field) -> Field:
    return filter_field(as_filter(filter).autocorrelation())
