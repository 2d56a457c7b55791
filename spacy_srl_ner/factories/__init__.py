"""Everything registered with spaCy.

spaCy imports these modules whenever any pipeline is built, so they import the components, and
with them numba, only inside the factory functions.
"""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
