from ._command import Output as Output
from ._command import script as script
from ._filters import as_filter as as_filter
from ._filters import filter_field as filter_field
