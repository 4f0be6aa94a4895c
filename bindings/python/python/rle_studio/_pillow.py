"""Pillow's plugin for `.rle` files. It goes by content, so a BMP file named `.rle` stays Pillow's own."""

import os
import warnings
from pathlib import PurePath
from typing import Any

from PIL import Image, ImageFile, ImagePalette

from . import _native, _pillow_info, _pillow_save
from ._errors import LimitError

FORMAT = "RLE"

# The mode and the raw mode of each pixel type, as Pillow has them for PNG.
_MODES = {
    "gray1": ("1", "1"),
    "gray2": ("L", "L;2"),
    "gray4": ("L", "L;4"),
    "gray8": ("L", "L"),
    "gray16": ("I;16", "I;16B"),
    "gray-alpha8": ("LA", "LA"),
    "gray-alpha16": ("RGBA", "LA;16B"),
    "rgb8": ("RGB", "RGB"),
    "rgb16": ("RGB", "RGB;16B"),
    "rgba8": ("RGBA", "RGBA"),
    "rgba16": ("RGBA", "RGBA;16B"),
    "indexed1": ("P", "P;1"),
    "indexed2": ("P", "P;2"),
    "indexed4": ("P", "P;4"),
    "indexed8": ("P", "P"),
}
# Pillow can use these pixels where they are.
_SHARED_RAW_MODES = ("L", "P", "RGBA")
_MAX_PIXEL_BYTES = 8
_MIN_LIMIT = 2**30
_NO_LIMIT = 2**63
_MAX_GIF_REPEATS = 65_535


class RleImageFile(ImageFile.ImageFile):
    """An open `.rle` file. A frame is decoded when its pixels are first needed."""

    format = FORMAT
    format_description = "RLE Studio"
    # An image that was unpickled has its pixels and no file.
    _is_loaded = True
    _index = 0
    n_frames = 1
    is_animated = False

    def _open(self) -> None:
        assert self.fp is not None
        try:
            self._file = _native.File(self.fp.read(), _max_bytes())
        except LimitError as error:
            raise Image.DecompressionBombError(str(error)) from None
        self._description = self._file.describe()
        self.n_frames = self._description["frames"]
        self.is_animated = self.n_frames > 1
        self._visited: dict[int, tuple[dict[Any, Any], dict[str, str], Image.Exif | None]] = {}
        self._select(0)

    def seek(self, frame: int) -> None:
        if self._seek_check(frame):
            header = self._file.describe_frame(frame)
            # Pillow checks only the first frame, and pages differ in size.
            Image._decompression_bomb_check((header["width"], header["height"]))
            # What the user has changed or removed must still be so when this frame is selected again.
            self._visited[self._index] = (self.info, self.text, self._exif)
            self._select(frame)

    def tell(self) -> int:
        return self._index

    def load(self) -> Any:
        if not self._is_loaded:
            self._close_own_file()
            self.im = self._decode().im
            self.readonly = 0
            self._is_loaded = True
        return Image.Image.load(self)

    def save(self, fp: Any, format: str | None = None, **params: Any) -> None:
        # `info["loop"]` counts plays, as in APNG and WebP. Pillow's GIF writer would take it for repeats.
        if (plays := self.info.get("loop")) and _is_gif(fp, format):
            params.setdefault("loop", None if plays == 1 else min(plays - 1, _MAX_GIF_REPEATS))
        super().save(fp, format, **params)

    def verify(self) -> None:
        self._close_own_file()
        for index in range(self.n_frames):
            self._file.decode(index)

    def _select(self, index: int) -> None:
        header = self._file.describe_frame(index)
        self._header = header
        self._index = index
        self._is_loaded = False
        self._im = None
        self._exif = None
        self._size = (header["width"], header["height"])
        self._mode = _MODES[header["pixel_type"]][0]
        colors = bytes(sample for color in header["palette"] for sample in color[:3])
        self.palette = ImagePalette.raw("RGB", colors) if colors else None
        self.text: dict[str, str] = dict(header["texts"])
        self._stored_comment = self.text.get(_pillow_info.COMMENT)
        self.info = _pillow_info.from_header(header)
        if durations := self._description["durations_ms"]:
            self.info.update({"duration": durations[index], "loop": self._description["loop_count"]})
        if index in self._visited:
            self.info, self.text, self._exif = self._visited[index]

    def _decode(self) -> Image.Image:
        pixel_type = self._header["pixel_type"]
        mode, raw_mode = _MODES[pixel_type]
        if self._header["depth"] == 16 and mode != "I;16":
            warnings.warn(f"Pillow keeps 8 bits of {pixel_type}; rle_studio.decode keeps all 16", stacklevel=2)
        pixels: Any = self._file.decode(self._index).data
        if raw_mode in _SHARED_RAW_MODES:
            return Image.frombuffer(mode, self.size, pixels, "raw", raw_mode, 0, 1)
        image = Image.new(mode, self.size, None)
        image.frombytes(pixels, "raw", raw_mode)
        return image

    def _close_own_file(self) -> None:
        if self.fp is not None and self._exclusive_fp:
            self.fp.close()
        self.fp = None


def _is_gif(file: Any, format: str | None) -> bool:
    """Whether `save` writes a GIF file, given these arguments."""
    if format:
        return format.upper() == "GIF"
    name = file if isinstance(file, str | bytes | os.PathLike) else getattr(file, "name", None)
    return isinstance(name, str | bytes | os.PathLike) and PurePath(os.fsdecode(name)).suffix.lower() == ".gif"


def _max_bytes() -> int:
    """A limit that refuses nothing that Pillow allows, which is up to twice its number of pixels."""
    if Image.MAX_IMAGE_PIXELS is None:
        return _NO_LIMIT
    return int(min(max(2 * Image.MAX_IMAGE_PIXELS * _MAX_PIXEL_BYTES, _MIN_LIMIT), _NO_LIMIT))


def register() -> None:
    Image.register_open(FORMAT, RleImageFile, _native.matches)
    Image.register_save(FORMAT, _pillow_save.save)
    Image.register_save_all(FORMAT, _pillow_save.save_all)
    Image.register_extension(FORMAT, ".rle")
    Image.register_mime(FORMAT, "image/x-rle-studio")
