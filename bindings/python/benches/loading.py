"""Times how fast Pillow loads images as `quick` files, beside their PNG files."""

import tempfile
from functools import partial
from pathlib import Path

from PIL import Image

import rle_studio  # noqa: F401 (it registers the format)
from timing import best_seconds, images, report


def load(path: Path) -> Image.Image:
    with Image.open(path) as image:
        image.load()
        return image


def main() -> None:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for png in images():
            rle = Path(folder, png.name).with_suffix(".rle")
            load(png).save(rle, variant="quick")
            assert load(rle).tobytes() == load(png).tobytes()
            times.append(best_seconds([partial(load, rle), partial(load, png)]))
    report("load", times)


if __name__ == "__main__":
    main()
