"""Translates between a frame's extras and Pillow's `info`, whose keys are those of its PNG plugin."""

from collections.abc import Mapping
from typing import Any

from PIL import Image

from ._types import Color, Extras, FrameInfo

_EXIF_PREFIX = b"Exif\0\0"
_FIXED_POINT = 100_000
_METRES_PER_INCH = 0.0254
COMMENT = "Comment"
_XMP_KEYWORD = "XML:com.adobe.xmp"


def from_header(header: FrameInfo) -> dict[Any, Any]:
    resolution = header["pixels_per_metre"]
    comment = dict(header["texts"]).get(COMMENT)
    info = {
        "transparency": _transparency(header),
        "icc_profile": header["icc_profile"],
        "exif": header["exif"] and _EXIF_PREFIX + header["exif"],
        "xmp": header["xmp"],
        "gamma": header["gamma"] and header["gamma"] / _FIXED_POINT,
        "chromaticity": header["chromaticities"] and tuple(it / _FIXED_POINT for it in header["chromaticities"]),
        "srgb": header["srgb_intent"],
        "dpi": resolution and tuple(count * _METRES_PER_INCH for count in resolution),
        "comment": comment and comment.encode(),
    }
    return {key: value for key, value in info.items() if value is not None}


def _transparency(header: FrameInfo) -> int | bytes | tuple[int, ...] | None:
    alphas = bytes(color[3] for color in header["palette"])
    if translucent := alphas.replace(b"\xff", b""):
        return alphas.index(0) if translucent == b"\0" else alphas
    key = header["color_key"]
    depth = header["depth"]
    if key is None:
        return None
    if header["channels"] == 3:
        return tuple(sample >> (depth - 8) for sample in key)
    return key[0] * (255 // ((1 << depth) - 1)) if depth < 8 else key[0]


def to_extras(image: Image.Image, info: Mapping[Any, Any]) -> Extras:
    """`info` holds the options of `save` too."""
    exif = info.get("exif")
    exif = exif.tobytes() if isinstance(exif, Image.Exif) else exif
    xmp = info.get("xmp")
    dpi = info.get("dpi")
    gamma = info.get("gamma")
    chromaticity = info.get("chromaticity")
    return {
        "palette": _palette(image, info.get("transparency")) if image.mode == "P" else [],
        "color_key": _color_key(image.mode, info.get("transparency")),
        "icc_profile": info.get("icc_profile") or None,
        "exif": exif.removeprefix(_EXIF_PREFIX) if exif else None,
        "xmp": (xmp.encode() if isinstance(xmp, str) else xmp) or None,
        "gamma": round(gamma * _FIXED_POINT) if gamma else None,
        "chromaticities": [round(value * _FIXED_POINT) for value in chromaticity] if chromaticity else None,
        "srgb_intent": info.get("srgb"),
        "pixels_per_metre": (_per_metre(dpi[0]), _per_metre(dpi[1])) if dpi and min(dpi) > 0 else None,
        "texts": _texts(info["text"], info.get("comment")),
    }


def _per_metre(per_inch: float) -> int:
    return round(float(per_inch) / _METRES_PER_INCH)


def _texts(texts: Mapping[str, str], comment: str | bytes | None) -> list[tuple[str, str]]:
    kept = {keyword: text for keyword, text in texts.items() if keyword != _XMP_KEYWORD}
    comment = as_text(comment)
    # Pillow also puts a PNG text with the keyword `comment` into `info`.
    if comment and comment != kept.get("comment"):
        kept[COMMENT] = comment
    return list(kept.items())


def as_text(text: str | bytes | None) -> str | None:
    if not isinstance(text, bytes):
        return text
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def _palette(image: Image.Image, transparency: int | bytes | None) -> list[Color]:
    samples = image.getpalette("RGBA") or []
    # Pillow allows indices past the end of the palette, and shows them black.
    highest_index = max((index for index, count in enumerate(image.histogram()) if count), default=0)
    samples += [0, 0, 0, 255] * (highest_index + 1 - len(samples) // 4)
    alphas = {transparency: 0} if isinstance(transparency, int) else dict(enumerate(transparency or b""))
    return [
        (samples[at], samples[at + 1], samples[at + 2], alphas.get(at // 4, samples[at + 3]))
        for at in range(0, len(samples), 4)
    ]


def _color_key(mode: str, transparency: Any) -> tuple[int, int, int] | None:
    if transparency is None or mode in ("P", "LA", "RGBA"):
        return None
    if isinstance(transparency, int):
        grey = min(transparency, 1) if mode == "1" else transparency
        return (grey, grey, grey)
    red, green, blue = transparency
    return (red, green, blue)
