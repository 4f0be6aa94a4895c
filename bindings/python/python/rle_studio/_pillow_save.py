"""Saves Pillow's images as `.rle` files."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import IO, Any

import numpy as np
from PIL import Image

from . import _native, _pillow_exif, _pillow_info, _pillow_options
from ._errors import Error

_PIXEL_TYPES = {"1": "gray1", "L": "gray8", "LA": "gray-alpha8", "P": "indexed8", "RGB": "rgb8", "RGBA": "rgba8"}
_INTEGER_MODES = ("I", "I;16", "I;16B", "I;16L", "I;16N")
_CONVERSIONS = {"PA": "RGBA", "RGBX": "RGB"}
# The finest fraction of a second that APNG can take over.
_MAX_DENOMINATOR = 65_535


def save(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    options = image.encoderinfo
    frame = _frame(image, options, _pillow_exif.edits_of(image))
    file.write(_native.encode([frame], options.get("variant", "auto")))


def save_all(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    options = image.encoderinfo
    # Newer Pillows lay the first image's own options over the arguments of `save`, which alone are for all frames.
    shared = getattr(image, "_default_encoderinfo", options)
    frames: list[_native.Frame] = []
    durations = []
    own_durations: dict[int, float | None] = {}
    for source in [image, *options.get("append_images", [])]:
        own = _own_options(source, shared)
        first = len(frames)
        # A tag that was removed from the selected frame goes from all. Seeking may make Pillow forget that.
        removed = _pillow_exif.edits_of(source).removed
        for current in _each_frame(source):
            edits = _pillow_exif.edits_of(current)
            edits.removed |= removed
            frames.append(_frame(current, shared | own, edits))
            durations.append(current.info.get("duration"))
        if "duration" in own:
            own_durations.update(enumerate(_per_frame(own["duration"], len(frames) - first), first))
    durations = _per_frame(shared.get("duration", durations), len(frames))
    delays = _delays([own_durations.get(index, duration) for index, duration in enumerate(durations)])
    file.write(_native.encode(frames, options.get("variant", "auto"), delays, options.get("loop", _plays(image))))


def _own_options(image: Image.Image, shared: Mapping[str, Any]) -> dict[str, Any]:
    options = getattr(image, "encoderinfo", {})
    return {name: value for name, value in options.items() if name not in shared or value is not shared[name]}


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


def _per_frame(duration: float | Sequence[float | None] | None, count: int) -> list[float | None]:
    """One duration for each of `count` frames."""
    if not isinstance(duration, Sequence):
        return [duration] * count
    if len(duration) != count and count > 1:
        raise Error(f"{count} frames cannot have {len(duration)} durations")
    return list(duration[:count])


def _delays(durations: Sequence[float | None]) -> list[tuple[int, int]] | None:
    """Milliseconds as fractions of a second. With no duration at all, the frames are pages."""
    if all(duration is None for duration in durations):
        return None
    seconds = (Fraction(float(duration or 0)) / 1000 for duration in durations)
    return [fraction.limit_denominator(_MAX_DENOMINATOR).as_integer_ratio() for fraction in seconds]


def _plays(image: Image.Image) -> int:
    """How often it plays, or 0 for ever. GIF counts only the repeats, and plays once if it has no count."""
    loop: int | None = image.info.get("loop")
    # A copy of a frame has no format, but keeps the `info`.
    is_gif = image.format == "GIF" or image.info.get("version") in (b"GIF87a", b"GIF89a")
    if is_gif and loop != 0:
        return 1 + (loop or 0)
    return loop or 0


def _frame(image: Image.Image, options: Mapping[str, Any], edits: _pillow_exif.Edits) -> _native.Frame:
    info = _pillow_options.resolve(image, options, edits)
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
    extras = {**_pillow_info.to_extras(image, info), "png_chunks": info.get("png_chunks")}
    return _native.Frame(image.size, pixel_type, pixels, extras)
