"""Cooperation-aware task assignment: scenarios, solvers, studies and widgets.

The names in `__init__.pyi` are the public interface. Submodules are internal.
"""

import lazy_loader

__version__ = "0.1.0"

# Names are imported on first use, so that a script loads no widget library and `casc --help` no NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
