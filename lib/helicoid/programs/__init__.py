"""The command line. Each folder is a topic of `helicoid --help`, but for `machinery`.

In a topic's folder, each module without a leading underscore is one subcommand. It has a function
`run`, whose signature gives its arguments, and the module's docstring gives its help. `script`
turns functions of your own into commands in the same way.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
