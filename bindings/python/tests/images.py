"""Images for the tests of the Pillow plugin."""

import io

from PIL import Image


def noise(rng, mode, size=(13, 9)):
    image = Image.frombytes(mode, size, rng.bytes(len(Image.new(mode, size).tobytes())))
    if mode == "P":
        image.putpalette(rng.bytes(768))
    return image


def saved(image, format="RLE", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def reopened(image, format="RLE", **options):
    return Image.open(io.BytesIO(saved(image, format, **options)))
