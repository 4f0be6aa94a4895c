"""Times `rle_studio.mask` beside pycocotools, on a mask for each value or colour of some label images."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from pycocotools import mask as theirs

from rle_studio import mask as ours
from timing import ROUNDS, images, report

Task = Callable[[ModuleType], Any]
# The detections are the masks, moved by each of these numbers of pixels.
SHIFTS = [1, 4, 16]
POLYGON_CORNERS = 24


def masks_of(path: Path) -> list[NDArray[np.uint8]]:
    with Image.open(path) as image:
        colors = np.asarray(image.convert("RGBA")).view(np.uint32)[:, :, 0]
    return [(colors == color).astype(np.uint8) for color in np.unique(colors)]


def uncompressed(mask: NDArray[np.uint8]) -> dict[str, list[int]]:
    edges = np.flatnonzero(np.diff(mask.ravel("F"), prepend=0))
    return {"size": list(mask.shape), "counts": np.diff([0, *edges, mask.size]).tolist()}


def ellipse_in(box: NDArray[np.float64]) -> Any:
    angles = np.linspace(0, 2 * np.pi, POLYGON_CORNERS, endpoint=False)
    return (box[:2] + box[2:] * (1 + np.stack([np.cos(angles), np.sin(angles)], 1)) / 2).ravel().tolist()


def tasks(by_rows: list[NDArray[np.uint8]]) -> Iterator[tuple[str, Task]]:
    """Each task does its work on all masks of one image, with the module that it is given."""
    height, width = by_rows[0].shape
    by_columns = [np.asfortranarray(mask) for mask in by_rows]
    truths = [theirs.encode(mask) for mask in by_columns]
    found = [theirs.encode(np.roll(mask, shift, (0, 1))) for shift in SHIFTS for mask in by_columns]
    crowds = [0] * len(truths)
    true_boxes, found_boxes = theirs.toBbox(truths), theirs.toBbox(found)
    box_lists = found_boxes.tolist(), true_boxes.tolist()
    polygons = [ellipse_in(box) for box in true_boxes]
    counts = [uncompressed(mask) for mask in by_rows]

    yield "encode", lambda module: [module.encode(mask) for mask in by_columns]
    yield "encode, C order", lambda module: [module.encode(it if module is ours else it.copy("F")) for it in by_rows]
    yield "decode", lambda module: [module.decode(rle) for rle in truths]
    yield "area", lambda module: [module.area(rle) for rle in truths]
    yield "toBbox", lambda module: [module.toBbox(rle) for rle in truths]
    yield "iou, masks", lambda module: module.iou(found, truths, crowds)
    yield "iou, box arrays", lambda module: module.iou(found_boxes, true_boxes, crowds)
    yield "iou, box lists", lambda module: module.iou(*box_lists, crowds)
    yield "merge, all", lambda module: module.merge(truths)
    yield "merge, pairs", lambda module: [module.merge([*pair]) for pair in pairwise(truths)]
    yield "merge, intersect", lambda module: [module.merge([*pair], 1) for pair in zip(truths, found, strict=False)]
    yield "from polygons", lambda module: [module.frPyObjects([it], height, width) for it in polygons]
    yield "from boxes", lambda module: module.frPyObjects(true_boxes, height, width)
    yield "from counts", lambda module: module.frPyObjects(counts, height, width)


def least_cpu_seconds(task: Task) -> list[float]:
    """Ours and the peer's. They take turns, and the time that other programs get is not counted."""
    least = [float("inf")] * 2
    for _ in range(ROUNDS):
        for index, module in enumerate([ours, theirs]):
            start = time.process_time()
            task(module)
            least[index] = min(least[index], time.process_time() - start)
    return least


def main() -> None:
    times = defaultdict(list)
    for path in images():
        for name, task in tasks(masks_of(path)):
            np.testing.assert_equal(task(ours), task(theirs), name)
            times[name].append(least_cpu_seconds(task))
    for name, pairs in times.items():
        report(name, pairs)


if __name__ == "__main__":
    main()
