import io
import pickle

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, ImageSequence, PngImagePlugin

import rle_studio
from images import noise, reopened, saved


def shown(image):
    return [(frame.size, frame.convert("RGBA").tobytes()) for frame in ImageSequence.Iterator(image)]


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "I;16"])
def test_every_mode_comes_back_and_can_be_changed(rng, tmp_path, mode):
    original = noise(rng, mode)
    path = tmp_path / "a.rle"
    original.save(path)
    with Image.open(path) as image:
        assert (image.format, image.mode, image.n_frames) == ("RLE", mode, 1)
        assert (image.tobytes(), image.getpalette()) == (original.tobytes(), original.getpalette())
        assert pickle.loads(pickle.dumps(image)).tobytes() == original.tobytes()
        image.paste(0, (0, 0, 13, 9))
        image.save(path, variant="quick")
    assert rle_studio.info(path.read_bytes())["variant"] == "quick"
    assert not rle_studio.decode(path.read_bytes(), expand=False).any()


def test_other_modes_are_converted_exactly_or_refused(rng):
    for mode in ["I;16B", "I;16L"]:
        original = noise(rng, mode)
        np.testing.assert_array_equal(reopened(original), original)
    assert reopened(Image.new("I", (1, 1), 65535)).getpixel((0, 0)) == 65535
    for image in [Image.new("I", (1, 1), 65536), Image.new("CMYK", (1, 1)), Image.new("F", (1, 1))]:
        with pytest.raises(OSError, match="cannot write"):
            saved(image)


@pytest.mark.parametrize(
    ("mode", "transparency"), [("P", 3), ("P", bytes(range(256))), ("L", 3), ("RGB", (3, 3, 3)), ("1", 255)]
)
def test_transparency_is_kept(rng, mode, transparency):
    original = noise(rng, mode)
    original.putpixel((0, 0), transparency if mode != "P" else 3)
    original.info["transparency"] = transparency
    image = reopened(original)
    assert image.info["transparency"] == transparency
    assert shown(image) == shown(original)
    alpha = rle_studio.decode(saved(original))[:, :, -1]
    np.testing.assert_array_equal(alpha, original.convert("RGBA").getchannel("A"))


def test_palettes_may_have_alpha_or_be_short(rng):
    quantized = noise(rng, "RGBA").quantize(9)
    assert shown(reopened(quantized)) == shown(quantized)
    short = Image.new("P", (1, 1), 5)
    short.putpalette([1, 2, 3])
    assert reopened(short).getpixel((0, 0)) == 5


def test_metadata_passes_from_png_through_the_command_and_back(rng, rle, tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    exif = Image.Exif()
    exif[0x010F] = "Maker"
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Title", "図")
    reopened(noise(rng, "RGB"), "PNG", icc_profile=profile, exif=exif, dpi=(254, 127), pnginfo=texts).save("a.rle")
    rle("decode", "a.rle")
    for name in ["a.rle", "a.png"]:
        with Image.open(tmp_path / name) as image:
            assert (image.info["icc_profile"], image.getexif()[0x010F]) == (profile, "Maker")
            assert (image.info["dpi"], image.text) == (pytest.approx((254, 127)), {"Title": "図"})
            assert reopened(image, icc_profile=None, exif=None, dpi=None).info == {}


def test_exif_orientation_is_left_to_the_caller(rng):
    exif = Image.Exif()
    exif[0x0112] = 6
    image = reopened(noise(rng, "L"), exif=exif, xmp=b"<x/>", comment="é")
    assert (image.size, ImageOps.exif_transpose(image).size) == ((13, 9), (9, 13))
    assert (image.info["xmp"], image.info["comment"]) == (b"<x/>", "é".encode())


def test_an_animation_seeks_in_any_order(rng):
    frames = [noise(rng, "RGB") for _ in range(4)]
    image = reopened(frames[0], save_all=True, append_images=frames[1:], duration=[10, 20, 1000 / 3, 0], loop=2)
    assert (image.n_frames, image.is_animated, image.info["loop"]) == (4, True, 2)
    for index in [2, 3, 0, 1, 1, 3]:
        image.seek(index)
        assert (image.tell(), image.tobytes()) == (index, frames[index].tobytes())
        assert image.info["duration"] == [10, 20, 1000 / 3, 0][index]
    with pytest.raises(EOFError):
        image.seek(4)
    assert shown(reopened(image, save_all=True)) == shown(image)
    with pytest.raises(rle_studio.Error, match="4 frames cannot have 2 durations"):
        saved(image, save_all=True, duration=[1, 2])
    with pytest.raises(rle_studio.Error, match="one size"):
        saved(frames[0], save_all=True, append_images=[noise(rng, "RGB", (2, 2))], duration=5)


@pytest.mark.parametrize(("options", "plays"), [({}, 1), ({"loop": 0}, 0), ({"loop": 2}, 3)])
def test_a_gif_keeps_its_frames_and_timing(rng, options, plays):
    gif = reopened(noise(rng, "P"), "GIF", save_all=True, append_images=[noise(rng, "P")], duration=[30, 70], **options)
    data = saved(gif, save_all=True)
    assert gif.tell() == 0
    assert shown(Image.open(io.BytesIO(data))) == shown(gif)
    assert (rle_studio.info(data)["durations_ms"], rle_studio.info(data)["loop_count"]) == ([30, 70], plays)


def test_pages_may_differ_and_each_is_held_to_the_limit(rng, monkeypatch):
    pages = [noise(rng, "P", (2, 2)), noise(rng, "1", (30, 30))]
    data = saved(pages[0], save_all=True, append_images=pages[1:])
    assert shown(Image.open(io.BytesIO(data))) == shown(pages[0]) + shown(pages[1])
    assert rle_studio.info(data)["durations_ms"] is None

    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    image = Image.open(io.BytesIO(data))
    with pytest.raises(Image.DecompressionBombError):
        image.seek(1)
    with pytest.raises(Image.DecompressionBombError):
        reopened(pages[1])
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 800)
    with pytest.warns(Image.DecompressionBombWarning):
        reopened(pages[1])
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", None)
    assert reopened(pages[1]).size == (30, 30)


def test_a_bmp_named_rle_is_still_a_bmp(rng, tmp_path):
    noise(rng, "P").save(tmp_path / "old.rle", "BMP")
    with Image.open(tmp_path / "old.rle") as image:
        assert image.format == "BMP"


def test_damage_is_an_os_error_with_the_librarys_message(rng):
    data = saved(noise(rng, "RGB"))[:-1]
    for use in ["load", "verify"]:
        with pytest.raises(OSError, match="cut short"):
            getattr(Image.open(io.BytesIO(data)), use)()


def test_16_bit_colour_warns_that_it_is_narrowed():
    data = rle_studio.encode(np.full((1, 1, 3), 0x1234, np.uint16))
    with pytest.warns(UserWarning, match="keeps all 16"):
        assert Image.open(io.BytesIO(data)).getpixel((0, 0)) == (0x12, 0x12, 0x12)


@pytest.mark.filterwarnings("ignore:Pillow keeps 8 bits")
def test_golden_files_look_as_the_commands_png_does(rle, repository):
    paths = sorted((repository / "tests/golden").glob("*_adaptive.rle"))
    assert len(paths) >= 15
    for path in paths:
        frame = rle_studio.info(path.read_bytes())["frames"] - 1
        rle("decode", path, "--frame", str(frame + 1), "-fo", "a.png")
        array = rle_studio.decode(path.read_bytes(), frame=frame)
        with Image.open(path) as ours, Image.open("a.png") as theirs:
            ours.seek(frame)
            assert (ours.mode, ours.tobytes()) == (theirs.mode, theirs.tobytes()), path.name
            if array.dtype != np.uint16 and "gray2" not in path.name and "gray4" not in path.name:
                assert shown(Image.fromarray(array)) == shown(theirs), path.name
                assert ours.convert("RGBA").tobytes() == theirs.convert("RGBA").tobytes(), path.name
            elif ours.mode in ("L", "I;16"):
                np.testing.assert_array_equal(np.atleast_3d(array)[:, :, 0], theirs, path.name)
