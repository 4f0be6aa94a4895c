"""The exceptions that carry the library's messages."""


class Error(OSError, ValueError):
    """A damaged file or a wrong argument. Pillow's users catch the one base class, and NumPy's the other."""


class LimitError(Error):
    """An image that is larger than the limits allow."""
