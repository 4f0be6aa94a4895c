"""The dictionaries that pass between Python and the library."""

from typing import TypedDict

Color = tuple[int, int, int, int]


class Recipe(TypedDict):
    """How pixels are coded. A whole-image method has no layout and no filter."""

    variant: str
    layout: str | None
    filter: str | None


class Row(Recipe):
    """The size of a recipe's file, and the raw size divided by that."""

    bytes: int
    ratio: float


class Extras(TypedDict):
    """What a frame has besides its samples. Gamma and chromaticities are in units of 1/100,000, as in PNG."""

    palette: list[Color]
    color_key: tuple[int, int, int] | None
    icc_profile: bytes | None
    exif: bytes | None
    xmp: bytes | None
    gamma: int | None
    chromaticities: list[int] | None
    srgb_intent: int | None
    pixels_per_metre: tuple[int, int] | None
    texts: list[tuple[str, str]]


class FrameInfo(Extras):
    """What the header says of one frame."""

    width: int
    height: int
    pixel_type: str
    channels: int
    depth: int


class FileInfo(Recipe):
    """What the header says of the whole file. Only an animation has durations; its loop count is 0 for ever."""

    version: int
    bytes: int
    raw_bytes: int
    frames: int
    durations_ms: list[float] | None
    loop_count: int | None


class Info(FileInfo, FrameInfo):
    """What the header says of the file and of one of its frames."""
