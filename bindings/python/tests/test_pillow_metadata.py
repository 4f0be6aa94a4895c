import struct

import pytest
from PIL import Image, ImageOps, ImageSequence, PngImagePlugin
from PIL.ExifTags import GPS, IFD, Base

import rle_studio
from images import noise, reopened, saved

PLACE = "Secret place"


def photo_exif():
    exif = Image.Exif()
    exif[Base.Make] = "Maker"
    exif[Base.Orientation] = 6
    exif[IFD.Exif] = {Base.BodySerialNumber: "Serial", Base.LensMake: "Lens", IFD.Interop: {1: "R98"}}
    exif[IFD.GPSInfo] = {GPS.GPSLatitude: (52.0, 31.0, 12.0), GPS.GPSMapDatum: PLACE}
    return exif.tobytes()


def photo(rng, format="JPEG", **options):
    return reopened(noise(rng, "RGB"), format, exif=photo_exif(), **options)


def png_info(**texts):
    info = PngImagePlugin.PngInfo()
    for keyword, text in texts.items():
        info.add_text(keyword, text)
    return info


def each_frame(data, field):
    return [rle_studio.info(data, frame=index)[field] for index in range(rle_studio.info(data)["frames"])]


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "RLE"])
@pytest.mark.parametrize("was_read", [False, True])
def test_a_removed_position_stays_removed(rng, format, was_read):
    image = photo(rng, format)
    if was_read:
        assert image.getexif().get_ifd(IFD.GPSInfo)[GPS.GPSMapDatum] == PLACE
    del image.getexif()[IFD.GPSInfo]
    assert PLACE.encode() not in rle_studio.info(saved(image))["exif"]
    exif = reopened(image).getexif()
    assert set(exif) == {Base.Make, Base.Orientation, IFD.Exif}
    assert (exif.get_ifd(IFD.Exif)[Base.LensMake], exif.get_ifd(IFD.Interop)) == ("Lens", {1: "R98"})


def test_tags_can_be_changed_in_any_directory(rng):
    image = photo(rng)
    image.getexif()[Base.Artist] = "Artist"
    image.getexif().get_ifd(IFD.GPSInfo).clear()
    del image.getexif().get_ifd(IFD.Exif)[Base.BodySerialNumber]
    exif = reopened(image).getexif()
    assert (exif[Base.Artist], IFD.GPSInfo in exif) == ("Artist", False)
    assert set(exif.get_ifd(IFD.Exif)) == {Base.LensMake, IFD.Interop}
    image.getexif().clear()
    assert "exif" not in reopened(image).info

    new = noise(rng, "L")
    new.getexif().get_ifd(IFD.Exif)[Base.LensMake] = "Lens"
    assert reopened(new).getexif().get_ifd(IFD.Exif) == {Base.LensMake: "Lens"}


@pytest.mark.parametrize("exif", [photo_exif() + b"padding", b"Exif\0\0no header here"])
def test_exif_that_was_only_read_is_kept_byte_for_byte(rng, exif):
    image = reopened(noise(rng, "RGB"), "JPEG", exif=exif)
    image.getexif().get_ifd(IFD.GPSInfo)
    assert reopened(image).info["exif"] == exif


def test_removals_from_info_and_from_getexif_add_up(rng):
    image = photo(rng)
    ImageOps.exif_transpose(image, in_place=True)
    del image.getexif()[IFD.GPSInfo]
    assert set(reopened(image).getexif()) == {Base.Make, IFD.Exif}
    del image.info["exif"]
    assert "exif" not in reopened(image).info
    assert reopened(image, exif=photo_exif()).info["exif"] == photo_exif()


def test_the_copies_of_a_removed_position_go_too(rng):
    xmp = b'<d exif:GPSLatitude="52,31N" a:b="c"><exif:GPSLongitude>13,24E</exif:GPSLongitude><e:GPSx /><a:d/></d>'
    image = photo(rng, "RLE", xmp=xmp)
    assert reopened(image).info["xmp"] == xmp
    del image.getexif()[IFD.GPSInfo]
    assert reopened(image).info["xmp"] == b'<d a:b="c"><a:d/></d>'

    profile = f"\nexif\n{len(photo_exif())}\n{photo_exif().hex()}\n"
    image = reopened(noise(rng, "L"), "PNG", pnginfo=png_info(**{"Raw profile type exif": profile}))
    assert reopened(image, exif=None).text == {}
    del image.getexif()[IFD.GPSInfo]
    assert (reopened(image).text, set(reopened(image).getexif())) == ({}, {Base.Make, Base.Orientation, IFD.Exif})


@pytest.mark.parametrize("format", ["PNG", "RLE"])
@pytest.mark.parametrize("selected", [0, 1])
def test_a_removed_position_goes_from_all_frames_at_every_save(rng, format, selected):
    image = photo(rng, format, save_all=True, append_images=[noise(rng, "RGB")], duration=50)
    image.seek(selected)
    del image.getexif()[IFD.GPSInfo]
    for _ in range(2):
        blocks = each_frame(saved(image, save_all=True), "exif")
        assert [(b"Maker" in block, PLACE.encode() in block) for block in blocks] == [(True, False)] * 2


def test_a_comment_can_be_removed_in_either_place(rng):
    def commented():
        return reopened(noise(rng, "L"), comment="Old", text={"Title": "Kept"})

    assert reopened(commented()).text == {"Title": "Kept", "Comment": "Old"}
    assert reopened(commented(), comment=None).text == {"Title": "Kept"}
    assert reopened(commented(), text={}).text == {}
    image = commented()
    del image.info["comment"]
    assert reopened(image).text == {"Title": "Kept"}
    image = commented()
    del image.text["Comment"]
    assert reopened(image).text == {"Title": "Kept"}
    image.text["Comment"] = "New"
    assert reopened(image).info["comment"] == b"New"


def test_pnginfo_takes_the_place_of_the_images_texts(rng, rle, tmp_path):
    source = reopened(noise(rng, "RGB"), "PNG", pnginfo=png_info(Author="Old", comment="Old"))
    info = png_info(Title="é", gamma="a text")
    info.add_text("Zipped", "z" * 99, zip=True)
    info.add_itxt("Wide", "図")
    info.add_itxt("XML:com.adobe.xmp", "<x/>")
    info.add(b"sRGB", b"\1")
    info.add(b"tIME", time := struct.pack(">H5B", 2001, 2, 3, 4, 5, 6))
    source.save("a.rle", pnginfo=info, text={"More": "m"})
    with Image.open("a.rle") as image:
        assert image.text == {"Title": "é", "gamma": "a text", "Zipped": "z" * 99, "Wide": "図", "More": "m"}
        assert image.info == {"xmp": b"<x/>", "srgb": 1}
    rle("decode", "a.rle")
    assert b"tIME" + time in (tmp_path / "a.png").read_bytes()


def test_a_frames_own_options_hold_for_it_alone(rng):
    frames = [noise(rng, "L") for _ in range(3)]
    frames[0].encoderinfo = {"comment": "First", "duration": 10}
    frames[2].encoderinfo = {"dpi": (254, 254), "duration": 30, "exif": None}
    data = saved(frames[0], save_all=True, append_images=frames[1:], dpi=(127, 127), duration=20, exif=photo_exif())
    assert each_frame(data, "texts") == [[("Comment", "First")], [], []]
    assert each_frame(data, "pixels_per_metre") == [(5000, 5000), (5000, 5000), (10000, 10000)]
    assert [exif is None for exif in each_frame(data, "exif")] == [False, False, True]
    assert rle_studio.info(data)["durations_ms"] == [10, 20, 30]


def test_no_resolution_is_made_up(rng):
    image = noise(rng, "L")
    tiff = reopened(image, "TIFF")
    for source in [tiff, tiff.convert("RGB"), reopened(image, "TIFF", resolution_unit=3), photo(rng)]:
        assert rle_studio.info(saved(source))["pixels_per_metre"] is None
    for format, dpi, per_metre in [("TIFF", 1, 39), ("TIFF", 254, 10000), ("JPEG", 72, 2835), ("RLE", 1, 39)]:
        source = reopened(image, format, dpi=(dpi, dpi))
        assert rle_studio.info(saved(source))["pixels_per_metre"] == (per_metre, per_metre)


def test_a_page_with_no_unit_does_not_get_the_resolution_of_another(rng):
    pages = [noise(rng, "L"), noise(rng, "L")]
    pages[0].encoderinfo = {"dpi": (254, 254)}
    pages[1].encoderinfo = {"resolution": 5, "resolution_unit": 1}
    tiff = reopened(pages[0], "TIFF", save_all=True, append_images=pages[1:])
    assert each_frame(saved(tiff, save_all=True), "pixels_per_metre") == [(10000, 10000), None]


@pytest.mark.parametrize(("repeats", "plays"), [(None, 1), (0, 0), (1, 2), (2, 3)])
def test_a_gif_comes_back_playing_as_often(rng, tmp_path, repeats, plays):
    gif = reopened(noise(rng, "P"), "GIF", save_all=True, append_images=[noise(rng, "P")], duration=30, loop=repeats)
    image = reopened(gif, save_all=True)
    assert reopened(image, "GIF", save_all=True).info.get("loop") == repeats
    image.save(tmp_path / "a.GIF", save_all=True)
    with Image.open(tmp_path / "a.GIF") as back:
        assert back.info.get("loop") == repeats
    assert reopened(image, "GIF", save_all=True, loop=7).info["loop"] == 7
    assert reopened(image, "PNG", save_all=True).info["loop"] == image.info["loop"] == plays

    first, *others = ImageSequence.all_frames(gif)
    assert reopened(first, save_all=True, append_images=others).info["loop"] == plays
