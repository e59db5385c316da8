from .machinery.command import Output as Output
from .machinery.command import script as script
from .machinery.filters import as_filter as as_filter
from .machinery.filters import filter_field as filter_field
