"""Lossless run-length image compression. Importing this module teaches Pillow to open and save `.rle` files."""

from . import _native, _pillow, mask
from ._arrays import compare, decode, encode, info
from ._errors import Error, LimitError
from ._types import Info, Row

__all__ = ["VARIANTS", "Error", "Info", "LimitError", "Row", "compare", "decode", "encode", "info", "mask"]
__version__: str = _native.VERSION

VARIANTS: tuple[str, ...] = tuple(_native.variants())
"""The names that `variant` takes."""

_pillow.register()
