"""COCO's run-length masks, with the signatures and results of `pycocotools.mask`."""

from collections.abc import Mapping
from typing import Any, TypedDict, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Error

__all__ = ["Rle", "area", "decode", "encode", "toBbox"]

_AnyRle = Mapping[str, Any]


class Rle(TypedDict):
    """A mask's height and width, and its compressed counts."""

    size: list[int]
    counts: bytes


def encode(bimask: NDArray[Any]) -> Any:
    """Encode an array shaped (height, width) as an `Rle`, or one shaped (height, width, n) as a list of them.

    It may be of `bool` or any integer type, in any memory order. Every value but 0 is foreground.
    """
    array = np.asarray(bimask)
    if array.dtype.kind not in "biu":
        raise TypeError(f"a mask must be of bool or integers, not {array.dtype}; compare it with a threshold first")
    pixels = (array if array.itemsize == 1 else array != 0).view(np.uint8)
    if pixels.ndim == 2:
        return _encode_one(pixels)
    if pixels.ndim == 3:
        return [_encode_one(pixels[:, :, index]) for index in range(pixels.shape[2])]
    raise Error(f"the shape must be (height, width) or (height, width, n), not {array.shape}")


def decode(rleObjs: _AnyRle | list[Any]) -> NDArray[np.uint8]:
    """Decode a mask to zeros and ones shaped (height, width), or a list to (height, width, n), in Fortran order."""
    masks = _parse(rleObjs)
    shapes = {mask.shape() for mask in masks}
    if len(shapes) != 1:
        raise Error(f"the masks must have one size, not {sorted(shapes)}" if masks else "there are no masks")
    pixels = np.zeros((*shapes.pop(), len(masks)), np.uint8, order="F")
    for index, mask in enumerate(masks):
        mask.fill(pixels[:, :, index])
    return pixels[:, :, 0] if isinstance(rleObjs, Mapping) else pixels


@overload
def area(rleObjs: _AnyRle) -> np.uint32: ...
@overload
def area(rleObjs: list[Any]) -> NDArray[np.uint32]: ...
def area(rleObjs: _AnyRle | list[Any]) -> np.uint32 | NDArray[np.uint32]:
    """Count the foreground pixels of a mask, or of each in a list."""
    areas = np.array([mask.area() for mask in _parse(rleObjs)], np.uint32)
    return np.uint32(areas[0]) if isinstance(rleObjs, Mapping) else areas


def toBbox(rleObjs: _AnyRle | list[Any]) -> NDArray[np.float64]:
    """Find the left, top, width and height of a mask, or of each in a list. They are 0 for an empty mask."""
    boxes = np.array([mask.bounds() for mask in _parse(rleObjs)], np.float64)
    return boxes.reshape((4,) if isinstance(rleObjs, Mapping) else (-1, 4))


def _encode_one(pixels: NDArray[np.uint8]) -> Rle:
    contiguous = pixels if pixels.flags.forc else pixels.copy(order="K")
    return {"size": list(pixels.shape), "counts": _native.encode_mask(contiguous)}


def _parse(rles: _AnyRle | list[Any]) -> list[_native.Mask]:
    if isinstance(rles, Mapping):
        height, width = rles["size"]
        return [_native.Mask(height, width, rles["counts"])]
    masks = []
    for index, rle in enumerate(rles):
        try:
            height, width = rle["size"]
            masks.append(_native.Mask(height, width, rle["counts"]))
        except Error as error:
            raise type(error)(f"the mask at index {index}: {error}") from None
    return masks
