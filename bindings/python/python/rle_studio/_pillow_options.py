"""Decides which metadata `save` writes: the options where there are any, and otherwise what the image has."""

import io
from collections.abc import Mapping
from typing import Any

from PIL import Image, PngImagePlugin, TiffImagePlugin

from . import _pillow_exif
from ._pillow_info import COMMENT, as_text

# The chunks that have a field of their own, and those fields but for the text.
_PARSED_CHUNKS = (b"tEXt", b"zTXt", b"iTXt", b"gAMA", b"cHRM", b"sRGB", b"pHYs", b"eXIf")
_PARSED_FIELDS = ("gamma", "chromaticity", "srgb", "dpi", "exif", "xmp")
# Pillow makes these up: one pixel to the inch or the centimetre for TIFF, and 72 to the inch for JPEG.
_TIFF_DEFAULT_DPI = ((1, 1), (2.54, 2.54))
_JPEG_DEFAULT_DPI = (72, 72)
_TIFF_NO_UNIT = 1
_JFIF_UNITS_OF_LENGTH = (1, 2)


def resolve(image: Image.Image, options: Mapping[str, Any], edits: _pillow_exif.Edits) -> dict[Any, Any]:
    """The image's `info` as it is to be saved, with its texts under `text`."""
    given = _expand_pnginfo(options)
    texts = {} if "text" in given else dict(getattr(image, "text", {}))
    info = {**image.info, "text": texts}
    if _has_made_up_dpi(image):
        del info["dpi"]
    _drop_removed_comment(image, info, given)
    if edits and "exif" not in given:
        info["exif"] = _pillow_exif.apply(edits, image.info)
    if edits or "exif" in given:
        texts.pop(_pillow_exif.RAW_PROFILE, None)
    if edits.removes_gps() and info.get("xmp"):
        info["xmp"] = _pillow_exif.without_gps(info["xmp"])
    return info | given


def _expand_pnginfo(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with those that `pnginfo` stands for. Its texts join those of `text`."""
    from_png = _read_pnginfo(options["pnginfo"]) if options.get("pnginfo") else {}
    given = {**from_png, **options}
    if "text" in given:
        given["text"] = {**from_png.get("text", {}), **(options.get("text") or {})}
    return given


def _drop_removed_comment(image: Image.Image, info: dict[Any, Any], given: Mapping[str, Any]) -> None:
    """A comment stands both in `info` and among the texts. Removing either copy removes the other."""
    texts = info["text"]
    comment = as_text(info.get("comment"))
    if "comment" in given:
        texts.pop(COMMENT, None)
        texts.pop("comment", None)
    if "text" in given and comment == getattr(image, "text", {}).get("comment"):
        info.pop("comment", None)
    # Only in our own files is it known that both copies were there.
    if stored := getattr(image, "_stored_comment", None):
        if comment == stored and texts.get(COMMENT) != stored:
            del info["comment"]
        if comment is None and texts.get(COMMENT) == stored:
            del texts[COMMENT]


def _has_made_up_dpi(image: Image.Image) -> bool:
    dpi = tuple(image.info.get("dpi") or ())
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        # A page with no unit is left with the resolution of the page that was selected before it.
        if dpi and image.n_frames > 1 and image.tag_v2.get(TiffImagePlugin.RESOLUTION_UNIT) == _TIFF_NO_UNIT:
            return True
        if TiffImagePlugin.X_RESOLUTION in image.tag_v2:
            return False
    if image.format in ("JPEG", "MPO") and dpi == _JPEG_DEFAULT_DPI:
        is_in_jfif = image.info.get("jfif_unit") in _JFIF_UNITS_OF_LENGTH
        return not is_in_jfif and TiffImagePlugin.X_RESOLUTION not in image.getexif()
    # This holds for copies of a TIFF page too, which have its `info` but not its tags.
    return dpi in _TIFF_DEFAULT_DPI


def _read_pnginfo(pnginfo: PngImagePlugin.PngInfo) -> dict[str, Any]:
    """The chunks as options of `save`. Pillow parses them, from a file of one pixel."""
    chunks = [(kind, data) for kind, data, *_ in pnginfo.chunks]
    parsed = PngImagePlugin.PngInfo()
    for kind, data in chunks:
        if kind in _PARSED_CHUNKS:
            parsed.add(kind, data)
    file = io.BytesIO()
    Image.new("L", (1, 1)).save(file, "PNG", pnginfo=parsed)
    file.seek(0)
    with PngImagePlugin.PngImageFile(file) as png:
        # Pillow puts the texts into `info` too, whatever their keywords.
        fields = {name: png.info[name] for name in _PARSED_FIELDS if name in png.info and name not in png.text}
        return fields | {"text": png.text, "png_chunks": [chunk for chunk in chunks if chunk[0] not in _PARSED_CHUNKS]}
