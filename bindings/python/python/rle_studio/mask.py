"""COCO's run-length masks, with the signatures and results of `pycocotools.mask`."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Error

__all__ = ["Rle", "area", "decode", "encode", "frPyObjects", "iou", "merge", "patch_pycocotools", "toBbox"]

_AnyRle = Mapping[str, Any]
_Objects = Sequence[Any] | NDArray[Any]
# A dict is a Mapping too, but is told much faster by its own class.
_MAPPINGS = (dict, Mapping)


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
    if isinstance(rleObjs, _MAPPINGS):
        return decode([rleObjs])[:, :, 0]
    rles = list(rleObjs)
    masks = _native.Masks(rles)
    shapes = masks.shapes()
    if len(shapes) != 1:
        raise Error(f"the masks must have one size, not {sorted(shapes)}" if shapes else "there are no masks")
    pixels = np.zeros((*shapes.pop(), len(rles)), np.uint8, order="F")
    masks.fill(pixels)
    return pixels


@overload
def area(rleObjs: _AnyRle) -> np.uint32: ...
@overload
def area(rleObjs: list[Any]) -> NDArray[np.uint32]: ...
def area(rleObjs: _AnyRle | list[Any]) -> Any:
    """Count the foreground pixels of a mask, or of each in a list."""
    if isinstance(rleObjs, _MAPPINGS):
        return _native.Masks([rleObjs]).areas()[0]
    return _native.Masks(rleObjs).areas()


def toBbox(rleObjs: _AnyRle | list[Any]) -> NDArray[np.float64]:
    """Find the left, top, width and height of a mask, or of each in a list. They are 0 for an empty mask."""
    if isinstance(rleObjs, _MAPPINGS):
        return _native.Masks([rleObjs]).boxes()
    return _native.Masks(rleObjs).boxes().reshape(-1, 4)


def merge(rleObjs: Sequence[_AnyRle], intersect: int = 0) -> Rle:
    """Find the union of masks, or their intersection.

    As in pycocotools, no masks, or masks of different sizes, give a mask of size 0 x 0.
    """
    return _native.Masks(rleObjs).merge(bool(intersect))


def iou(dt: _Objects, gt: _Objects, pyiscrowd: _Objects) -> Any:
    """Find the intersection over union of each detection with each ground truth, shaped (len(dt), len(gt)).

    Both are lists of masks, or both are boxes: rows of left, top, width and height. Where `pyiscrowd` marks a ground
    truth as a crowd, the detection's own area takes the place of the union. As in pycocotools, the result is `[]` if
    either is empty, and -1 for masks of different sizes whose boxes overlap.
    """
    if len(pyiscrowd) != len(gt):
        raise Error(f"there are {len(gt)} ground truths, but {len(pyiscrowd)} crowd flags")
    if len(dt) == 0 or len(gt) == 0:
        return []
    are_masks = _are_masks(dt)
    if are_masks != _are_masks(gt):
        raise TypeError("dt and gt must both be masks, or both be boxes")
    if are_masks:
        return _native.Masks(dt).iou(_native.Masks(gt), pyiscrowd)
    return _native.box_iou(_boxes(dt), _boxes(gt), pyiscrowd)


def frPyObjects(pyobj: _Objects | _AnyRle, h: int, w: int) -> Any:
    """Encode a list of polygons, boxes or uncompressed masks as a list of `Rle`, or one of them as an `Rle`.

    A polygon is x, y, x, y and so on. Four numbers are a box: left, top, width and height. So is each row of an array.
    An uncompressed mask keeps its own size.
    """
    if isinstance(pyobj, _MAPPINGS):
        return _native.compress_counts(pyobj)
    if isinstance(pyobj, np.ndarray):
        return _native.encode_boxes(_boxes(pyobj), h, w)
    if len(pyobj) == 0:
        raise IndexError("the list has no polygon, box or mask")
    if _are_masks(pyobj):
        return [_native.compress_counts(rle) for rle in pyobj]
    if not hasattr(pyobj[0], "__len__"):
        return frPyObjects([pyobj], h, w)[0]
    if len(pyobj[0]) > 4:
        return _native.encode_polygons(pyobj, h, w)
    return _native.encode_boxes(_boxes(pyobj), h, w)


def patch_pycocotools() -> None:
    """Put this module's functions into `pycocotools.mask`, where `COCO`, `COCOeval` and other libraries find them.

    A name that `from pycocotools.mask import ...` has copied before this call keeps the old function.
    """
    theirs = importlib.import_module("pycocotools.mask")
    for function in (area, decode, encode, frPyObjects, iou, merge, toBbox):
        setattr(theirs, function.__name__, function)


def _encode_one(pixels: NDArray[np.uint8]) -> Rle:
    return _native.encode_mask(pixels if pixels.flags.forc else pixels.copy(order="K"))


def _are_masks(objects: _Objects) -> bool:
    return not isinstance(objects, np.ndarray) and isinstance(objects[0], _MAPPINGS)


def _boxes(objects: _Objects) -> NDArray[np.float64]:
    boxes = np.ascontiguousarray(objects, np.float64)
    if boxes.ndim != 2 or boxes.shape[1] != 4:
        raise Error(f"boxes must be shaped (n, 4), not {boxes.shape}")
    return boxes
