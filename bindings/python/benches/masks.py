"""Times `rle_studio.mask` beside pycocotools, on a mask for each value or colour of some label images."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from pycocotools import mask as theirs

from rle_studio import mask as ours
from timing import best_seconds, images, report


def masks() -> Iterator[NDArray[np.uint8]]:
    for path in images():
        with Image.open(path) as image:
            colors = np.asarray(image.convert("RGBA")).view(np.uint32)[:, :, 0]
        for color in np.unique(colors):
            yield (colors == color).astype(np.uint8)


def their_encode_of_rows(mask: NDArray[np.uint8]) -> Any:
    return theirs.encode(np.asfortranarray(mask))


def main() -> None:
    times = defaultdict(list)
    for by_rows in masks():
        by_columns = np.asfortranarray(by_rows)
        rle = theirs.encode(by_columns)
        assert ours.encode(by_columns) == ours.encode(by_rows) == rle
        assert np.array_equal(ours.decode(rle), by_rows)
        times["encode"].append(best_seconds([partial(ours.encode, by_columns), partial(theirs.encode, by_columns)]))
        times["encode, C order"].append(
            best_seconds([partial(ours.encode, by_rows), partial(their_encode_of_rows, by_rows)])
        )
        times["decode"].append(best_seconds([partial(ours.decode, rle), partial(theirs.decode, rle)]))
    for task, pairs in times.items():
        report(task, pairs)


if __name__ == "__main__":
    main()
