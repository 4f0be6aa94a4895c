"""Saves Pillow's images as `.rle` files."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import IO, Any

import numpy as np
from PIL import Image

from . import _native, _pillow_info
from ._errors import Error

_PIXEL_TYPES = {"1": "gray1", "L": "gray8", "LA": "gray-alpha8", "P": "indexed8", "RGB": "rgb8", "RGBA": "rgba8"}
_INTEGER_MODES = ("I", "I;16", "I;16B", "I;16L", "I;16N")
_CONVERSIONS = {"PA": "RGBA", "RGBX": "RGB"}
# The finest fraction of a second that APNG can take over.
_MAX_DENOMINATOR = 65_535


def save(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    options = image.encoderinfo
    file.write(_native.encode([_frame(image, options)], options.get("variant", "auto")))


def save_all(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    options = image.encoderinfo
    frames = []
    durations = []
    for source in [image, *options.get("append_images", [])]:
        for current in _each_frame(source):
            frames.append(_frame(current, options))
            durations.append(current.info.get("duration"))
    delays = _delays(options.get("duration", durations), len(frames))
    file.write(_native.encode(frames, options.get("variant", "auto"), delays, options.get("loop", _plays(image))))


def _each_frame(image: Image.Image) -> Iterator[Image.Image]:
    selected = image.tell()
    count = getattr(image, "n_frames", 1)
    # An APNG may start with a picture that is no part of its animation.
    first = 1 if count > 1 and image.info.get("default_image") else 0
    try:
        for index in range(first, count):
            image.seek(index)
            image.load()
            yield image
    finally:
        image.seek(selected)


def _delays(milliseconds: float | Sequence[float | None] | None, count: int) -> list[tuple[int, int]] | None:
    """Fractions of a second. With no duration at all, the frames are pages."""
    durations = milliseconds if isinstance(milliseconds, Sequence) else [milliseconds] * count
    if all(duration is None for duration in durations):
        return None
    seconds = (Fraction(float(duration or 0)) / 1000 for duration in durations)
    return [fraction.limit_denominator(_MAX_DENOMINATOR).as_integer_ratio() for fraction in seconds]


def _plays(image: Image.Image) -> int:
    """How often it plays, or 0 for ever. GIF counts only the repeats, and plays once if it has no count."""
    loop: int | None = image.info.get("loop")
    if image.format == "GIF" and loop != 0:
        return 1 + (loop or 0)
    return loop or 0


def _frame(image: Image.Image, options: Mapping[str, Any]) -> _native.Frame:
    texts = options["text"] if "text" in options else getattr(image, "text", {})
    if image.mode in _CONVERSIONS:
        image = image.convert(_CONVERSIONS[image.mode])
    if image.mode in _PIXEL_TYPES:
        pixel_type = _PIXEL_TYPES[image.mode]
        pixels = np.frombuffer(image.tobytes(), np.uint8)
    elif image.mode in _INTEGER_MODES:
        values = np.asarray(image)
        samples = values.astype(">u2")
        if not np.array_equal(samples, values):
            raise Error("cannot write values outside 0 to 65535 as RLE")
        pixel_type = "gray16"
        pixels = samples.reshape(-1).view(np.uint8)
    else:
        raise Error(f"cannot write mode {image.mode} as RLE")
    extras = _pillow_info.to_extras(image, {**image.info, **options}, texts or {})
    return _native.Frame(image.size, pixel_type, pixels, extras)
