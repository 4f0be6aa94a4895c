"""NumPy arrays to and from `.rle` files."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import Error
from ._types import FrameInfo, Info, Row

Bytes = bytes | bytearray | memoryview

_MODELS = {1: "gray", 2: "gray-alpha", 3: "rgb", 4: "rgba"}
# Two kinds of array have no pixel type of their own. A text in the file brings them back as they were.
_BOOL_CHANNELS = ("NumPy", "bool")
_CHANNEL_AXIS = ("NumPy", "3 axes")
_UNLIMITED = 2**63


def encode(array: ArrayLike, variant: str = "auto") -> bytes:
    """Compress an array of `bool`, `uint8` or `uint16`, shaped (height, width) or (height, width, 1 to 4)."""
    return _native.encode([_frame(array)], variant)


def compare(array: ArrayLike) -> list[Row]:
    """List the exact size of every recipe's file, smallest first."""
    return _native.compare(_frame(array))


def info(data: Bytes, *, frame: int = 0) -> Info:
    """Describe a file and one of its frames from the header, without decoding any pixels."""
    file = _native.File(_as_bytes(data), _UNLIMITED)
    return {**file.describe_frame(frame), **file.describe()}


def decode(data: Bytes, *, frame: int = 0, expand: bool = True, max_bytes: int | None = None) -> NDArray[Any]:
    """Decode one frame, counted from 0. What `encode` was given comes back with the same shape, type and values.

    With `expand`, a palette becomes RGB or RGBA, a colour key becomes alpha, and greys of 2 or 4 bits are scaled to 8.
    Without it, the samples are as stored. `max_bytes` limits the stored pixels, by default to 1 GiB.
    """
    file = _native.File(_as_bytes(data), max_bytes)
    header = file.describe_frame(frame)
    samples = _samples(file.decode(frame), header)
    if expand:
        samples = _expanded(samples, header)
    if _BOOL_CHANNELS in header["texts"] or (header["pixel_type"] == "gray1" and samples.shape[2] == 1):
        samples = samples != 0
    return samples[:, :, 0] if samples.shape[2] == 1 and _CHANNEL_AXIS not in header["texts"] else samples


def _as_bytes(data: Bytes) -> bytes:
    # `bytes` alone would take a number for a length.
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def _frame(array_like: ArrayLike) -> _native.Frame:
    array = np.asarray(array_like)
    if array.dtype.kind not in "bu" or array.itemsize > 2:
        raise TypeError(f"the array must be of bool, uint8 or uint16, not {array.dtype}")
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels not in _MODELS:
        raise Error(f"the shape must be (height, width) or (height, width, 1 to 4), not {array.shape}")

    height, width = array.shape[:2]
    texts = [_CHANNEL_AXIS] if array.shape[2:] == (1,) else []
    depth = 8 * array.itemsize
    if array.dtype == bool and channels == 1:
        array = np.packbits(array, axis=1)
        depth = 1
    elif array.dtype == bool:
        array = np.where(array, np.uint8(255), np.uint8(0))
        texts.append(_BOOL_CHANNELS)
    pixels = np.ascontiguousarray(array, array.dtype.newbyteorder(">")).reshape(-1).view(np.uint8)
    return _native.Frame((width, height), f"{_MODELS[channels]}{depth}", pixels, {"texts": texts})


def _samples(pixels: NDArray[np.uint8], header: FrameInfo) -> NDArray[Any]:
    """One number for each sample, shaped (height, width, channels)."""
    shape = (header["height"], header["width"], header["channels"])
    depth = header["depth"]
    if depth == 16:
        return pixels.view(">u2").astype(np.uint16).reshape(shape)
    if depth == 8:
        return pixels.reshape(shape)
    rows = pixels.reshape(header["height"], -1)
    if depth == 1:
        return np.unpackbits(rows, axis=1, count=header["width"]).reshape(shape)
    shifts = np.arange(8 - depth, -1, -depth, dtype=np.uint8)
    padded = (rows[:, :, np.newaxis] >> shifts & (2**depth - 1)).reshape(header["height"], -1)
    return np.ascontiguousarray(padded[:, : header["width"]]).reshape(shape)


def _expanded(samples: NDArray[Any], header: FrameInfo) -> NDArray[Any]:
    if header["palette"]:
        palette = np.array(header["palette"], np.uint8)
        return np.take(palette[:, :3] if palette[:, 3].min() == 255 else palette, samples[:, :, 0], axis=0)
    highest = 2 ** header["depth"] - 1
    if key := header["color_key"]:
        is_opaque = (samples != key[: header["channels"]]).any(axis=2)
        samples = np.dstack([samples, is_opaque * samples.dtype.type(highest)])
    return samples * np.uint8(255 // highest) if header["depth"] < 8 else samples
