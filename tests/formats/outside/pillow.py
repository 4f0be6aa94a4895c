"""Converts every file in a folder in place: pillow.py FOLDER FORMAT [OPTION=VALUE...].

The format RGBA stands for raw pixels. A file that Pillow cannot convert is left empty.
"""

import io
import sys
from pathlib import Path

from PIL import Image


def convert(source: bytes, format_name: str, options: dict[str, str | int]) -> bytes:
    image = Image.open(io.BytesIO(source))
    if format_name == "RGBA":
        return image.convert("RGBA").tobytes()
    output = io.BytesIO()
    image.save(output, format_name, **options)
    return output.getvalue()


def main() -> None:
    folder, format_name, *pairs = sys.argv[1:]
    texts = dict(pair.split("=") for pair in pairs)
    options = {name: int(text) if text.isdigit() else text for name, text in texts.items()}
    for path in Path(folder).iterdir():
        try:
            result = convert(path.read_bytes(), format_name, options)
        except (OSError, ValueError):
            result = b""
        path.write_bytes(result)


if __name__ == "__main__":
    main()
