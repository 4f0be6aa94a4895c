"""Carries changes to `image.getexif()` into the saved file.

Pillow keeps those changes in an object of their own, while `info["exif"]` stays as it was read.
"""

import re
import struct
from dataclasses import dataclass, field
from typing import Any

from PIL import Image, TiffImagePlugin
from PIL.ExifTags import IFD

# The keyword of the PNG text in which ImageMagick keeps EXIF data.
RAW_PROFILE = "Raw profile type exif"

# A tag, after the tags that lead to its directory.
Path = tuple[int, ...]

_POINTERS = {(IFD.Exif,), (IFD.GPSInfo,), (IFD.Exif, IFD.Interop)}
_XMP_GPS_ELEMENT = re.compile(rb"<([\w-]+:GPS\w*)(\s[^>]*)?(/>|(?<!/)>.*?</\1\s*>)", re.IGNORECASE | re.DOTALL)
_XMP_GPS_ATTRIBUTE = re.compile(rb"""\s[\w-]+:GPS\w*\s*=\s*("[^"]*"|'[^']*')""", re.IGNORECASE)


@dataclass
class Edits:
    """What the user has done to the tags of an image."""

    removed: set[Path] = field(default_factory=set)
    changed: dict[Path, Any] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.removed or self.changed)

    def removes_gps(self) -> bool:
        return any(path[0] == IFD.GPSInfo for path in self.removed)


def edits_of(image: Image.Image) -> Edits:
    exif = image._exif
    # The tags of a TIFF file describe its layout too, and are not saved.
    if exif is None or isinstance(image, TiffImagePlugin.TiffImageFile):
        return Edits()
    original = _parse({**image.info, "exif": exif._loaded_exif})
    before = _tags(original)
    after = _tags(exif)
    # A directory that was first filled through `get_ifd` has no tag that points to it yet.
    for tag in (IFD.Exif, IFD.GPSInfo):
        if tag not in original:
            after |= _flatten(exif, exif._ifds.get(tag, {}), (tag,))
    # A fraction of 0/0 is not equal to itself, but prints the same.
    changed = {path: value for path, value in after.items() if path not in before or repr(before[path]) != repr(value)}
    return Edits(before.keys() - after.keys(), changed)


def apply(edits: Edits, info: dict[Any, Any]) -> bytes | None:
    """The EXIF data of `info`, written anew with the edits. As in Pillow's own writers, the thumbnail is left out."""
    original = _parse(info)
    tags = {path: value for path, value in _tags(original).items() if path not in edits.removed} | edits.changed
    root: dict[int, Any] = {}
    for path, value in tags.items():
        if path[0] == IFD.IFD1:
            continue
        directory = root
        for tag in path[:-1]:
            directory = directory.setdefault(tag, {})
        directory[path[-1]] = value
    exif = Image.Exif()
    # A maker note is copied as bytes, and is read in the byte order of the data around it.
    exif.endian = original.endian
    exif.update(root)
    return exif.tobytes() if root else None


def without_gps(xmp: bytes | str) -> bytes:
    """Photo editors copy the position from EXIF into XMP."""
    packet = xmp.encode() if isinstance(xmp, str) else xmp
    return _XMP_GPS_ATTRIBUTE.sub(b"", _XMP_GPS_ELEMENT.sub(b"", packet))


def _parse(info: dict[Any, Any]) -> Image.Exif:
    """What `getexif` gives for an untouched image with this `info`. Data with a damaged header has no tags."""
    image = Image.Image()
    image.info = info
    try:
        return image.getexif()
    except (SyntaxError, struct.error):
        return Image.Exif()


def _tags(exif: Image.Exif) -> dict[Path, Any]:
    return _flatten(exif, {**exif, IFD.IFD1: exif.get_ifd(IFD.IFD1)}, ())


def _flatten(exif: Image.Exif, directory: dict[int, Any], parents: Path) -> dict[Path, Any]:
    tags: dict[Path, Any] = {}
    for tag, value in directory.items():
        path = (*parents, tag)
        if isinstance(value, dict):
            tags |= _flatten(exif, value, path)
        elif path in _POINTERS:
            tags |= _flatten(exif, exif.get_ifd(tag), path)
        else:
            tags[path] = value
    return tags
