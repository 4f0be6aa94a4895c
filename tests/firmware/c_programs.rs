//! Compiles the exported C, runs it and measures it. Many images go into each program.

use std::fs;

use rle_studio::{
    Bitmap, Choice, Limits, PixelType, Progress,
    firmware::{self, CExport, PixelFormat, PixelFormat::*},
    formats,
    variant::{Parameter, Variant},
};

use crate::{
    c_export::NAMES,
    colors_of,
    common::{Random, sample_animation, sample_bitmap},
    project::{CORTEX_M0, Project, SANITIZERS, STRICT},
};

impl Project {
    /// Writes a program, `main.txt`, that includes each image by its header (`h`) or its source (`c`) and checks it.
    fn write_main(&self, extension: &str) {
        let mut includes = String::new();
        let mut calls = String::new();
        for (nth, image) in self.images.iter().enumerate() {
            let name = format!("image{nth}");
            let upper = format!("IMAGE{nth}");
            let sizes = ["WIDTH", "HEIGHT", "ROW_SIZE", "DECODED_SIZE"].map(|it| format!("{upper}_{it}")).join(", ");
            let palette = if image.flash.palette == 0 {
                "NULL, 0".into()
            } else {
                format!("{name}_palette, {upper}_PALETTE_SIZE")
            };
            includes += &format!("#include \"{name}.{extension}\"\n");
            calls += &format!("check({name}_decode, {name}_begin_rows, {name}_next_row, {sizes}, {palette});\n");
        }
        self.write("main.txt", &format!("{includes}{}int main(void) {{\n{calls}}}\n", include_str!("harness.c")));
    }

    fn assert_program_shows_the_previews(&self) {
        let printed = self.run("./a.out");
        assert_eq!(printed.lines().count(), self.images.len());
        for (line, CExport { conversion, variant, .. }) in printed.lines().zip(&self.images) {
            let shown = colors_printed(line, conversion.format);
            assert!(
                shown == colors_of(&conversion.preview),
                "{variant}, {}, {:?}",
                conversion.format,
                conversion.preview
            );
        }
    }
}

/// Reads a line of the harness as a display would, following the manual.
fn colors_printed(line: &str, format: PixelFormat) -> Vec<[u8; 4]> {
    let numbers =
        |text: &str| text.split_whitespace().map(|it| u32::from_str_radix(it, 16).unwrap()).collect::<Vec<_>>();
    let (head, bytes) = line.split_once(':').map(|(head, bytes)| (numbers(head), numbers(bytes))).unwrap();
    let [width, height, ref palette @ ..] = head[..] else { panic!("{line}") };
    let bits = format.bits_per_pixel();
    let from_565 = |word: u32| {
        let (red, green, blue) = (word >> 11, word >> 5 & 63, word & 31);
        0xff00_0000 | (red * 33 / 4) << 16 | (green * 65 / 16) << 8 | (blue * 33 / 4)
    };
    let rows_in_page = if format == MonoPages { 8 } else { 1 };
    let color = |row: &[u32], x: usize, y: usize| {
        let value = match format {
            MonoPages => row[x] >> (y % 8) & 1,
            MonoLsb => row[x / 8] >> (x % 8) & 1,
            _ if bits < 8 => row[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1 << bits) - 1),
            _ => row[x * bits / 8..][..bits / 8].iter().rfold(0, |value, byte| value << 8 | byte),
        };
        let argb = match format {
            Mono | MonoLsb | MonoPages => 0xff00_0000 | (value * 0xff_ffff),
            L8 => 0xff00_0000 | (value * 0x01_0101),
            A8 => value << 24,
            Rgb565 => from_565(value),
            Rgb565Swapped => from_565((value as u16).swap_bytes().into()),
            Rgb888 => 0xff00_0000 | value,
            Argb8888 => value,
            _ => palette[value as usize],
        };
        argb.rotate_left(8).to_be_bytes()
    };
    let (width, height) = (width as usize, height as usize);
    let row_bytes = (width * bits * rows_in_page).div_ceil(8);
    assert_eq!(bytes.len(), row_bytes * height.div_ceil(rows_in_page));
    let row = |y: usize| &bytes[y / rows_in_page * row_bytes..][..row_bytes];
    (0..width * height).map(|at| color(row(at / width), at % width, at / width)).collect()
}

/// Runs and literals of the lengths around every limit of a count, with each byte value at the start of a run.
fn around_every_limit(pixel_type: PixelType) -> Bitmap {
    let size = pixel_type.bytes_per_pixel();
    let mut random = Random(7);
    let mut data = vec![0; 600 * size];
    for len in
        [1..9, 14..18, 62..65, 74..77, 126..131, 142..146, 179..182, 254..264, 510..513, 638..641].into_iter().flatten()
    {
        data.extend(random.bytes(size).repeat(len));
        data.extend(random.bytes(size * len.min(263)));
        data.extend(vec![255; len * size]);
    }
    data.extend((0..=255).flat_map(|byte| vec![byte; (1 + usize::from(byte) % 5) * size]));
    data.extend(vec![9; 17_000 * size]);
    data.truncate(data.len() - data.len() % (7 * size));
    Bitmap::new(7, (data.len() / (7 * size)) as u32, pixel_type, data).unwrap()
}

#[test]
#[ignore = "needs gcc"]
fn every_variant_and_pixel_format_decodes_under_the_sanitisers() {
    let mut project = Project::new();
    for &variant in Variant::ALL {
        for &format in PixelFormat::FOR_C {
            let nth = project.images.len() as u32;
            project.add(&sample_bitmap(PixelType::Rgba8, 1 + nth % 19, 9, nth.into()), format, variant);
        }
        project.add(&sample_bitmap(PixelType::Gray1, 1, 1, 0), Mono, variant);
        project.add(&around_every_limit(PixelType::Gray8), L8, variant);
        project.add(&around_every_limit(PixelType::Rgb8), Rgb888, variant);
        for parameter in variant.parameters() {
            let odd = if parameter == Parameter::CountBits { 11 } else { 201 };
            for value in [*parameter.range().start(), odd, *parameter.range().end()] {
                project.add(&around_every_limit(PixelType::Gray8), L8, variant.with(parameter, value).unwrap());
            }
        }
    }
    // One unit for all the images compiles many times faster than one for each.
    project.write_main("c");
    project.run(&format!("gcc -std=c99 {STRICT} {SANITIZERS} rle_*.c -x c main.txt"));
    project.assert_program_shows_the_previews();
}

#[test]
#[ignore = "needs gcc and g++"]
fn images_link_into_one_cpp_program_whether_compiled_as_c_or_as_cpp() {
    let mut project = Project::new();
    for (&variant, &format) in Variant::ALL.iter().cycle().zip(PixelFormat::FOR_C) {
        project.add(&sample_bitmap(PixelType::Rgb8, 21, 5, 1), format, variant);
    }
    project.write_main("h");
    project.run(&format!("g++ -std=c++11 {STRICT} -x c++ -c main.txt"));
    for compiler in ["gcc -std=c99 -O2 -Wmissing-prototypes", "g++ -std=c++20 -x c++"] {
        project.run(&format!("{compiler} {STRICT} -c *.c && g++ *.o"));
        project.assert_program_shows_the_previews();
    }
}

#[test]
#[ignore = "needs gcc and g++"]
fn every_name_compiles_and_links() {
    let mut project = Project::new();
    for (stem, _) in NAMES {
        project.add_as(stem, &sample_bitmap(PixelType::Indexed2, 3, 3, 1), None, Variant::JUMP);
    }
    let includes: String = project.images.iter().map(|image| &image.header[..]).collect();
    let sizes: Vec<_> = NAMES.iter().map(|(_, name)| format!("{name}_decode(out, sizeof out)")).collect();
    let main = format!("int main() {{ uint8_t out[9]; printf(\"%zu\", {}); }}", sizes.join(" + "));
    project.write("main.cpp", &format!("#include <limits.h>\n#include <stdio.h>\n{includes}{main}\n"));
    let printed = project.run(&format!("gcc -std=c99 {STRICT} -c ./*.c && g++ {STRICT} main.cpp ./*.o && ./a.out"));
    assert_eq!(printed, (3 * NAMES.len()).to_string());
}

const MANUAL: &str = include_str!("../../docs/firmware.md");

#[test]
#[ignore = "needs gcc"]
fn the_example_in_the_manual_works() {
    let badge = formats::read(include_bytes!("../../assets/samples/badge.png"), Limits::default()).unwrap().bitmap;
    let mut project = Project::new();
    project.add_as("logo", &badge, Some(Rgb565), Choice::AUTO);
    project.write("main.c", MANUAL.split("```c\n").nth(1).unwrap().split("```").next().unwrap());
    project.run(&format!("gcc -std=c99 {STRICT} {SANITIZERS} *.c && ./a.out > screen.ppm"));

    let screen =
        formats::read(&fs::read(project.folder.path().join("screen.ppm")).unwrap(), Limits::default()).unwrap();
    let top_bits =
        |bitmap| colors_of(bitmap).into_iter().map(|[red, green, blue, _]| [red >> 3, green >> 2, blue >> 3]);
    assert!(top_bits(&screen.bitmap).eq(top_bits(&project.images[0].conversion.preview)));
}

#[test]
#[ignore = "needs arm-none-eabi-gcc"]
fn the_decoders_are_tiny_and_as_large_as_auto_and_the_manual_say() {
    let mut project = Project::new();
    for &variant in Variant::ALL {
        project.add(&sample_bitmap(PixelType::Indexed4, 100, 30, 1), I4, variant);
    }
    let frames = sample_animation(PixelType::Indexed4, 40, 30, 9);
    let icons = [("a".as_ref(), &frames.frames()[0]), ("b".as_ref(), &frames.frames()[1])];
    let progress = &Progress::new();
    for variant in [Variant::JUMP, Variant::KEEP] {
        let [first, second] = [0, 1].map(|nth| format!("image{}", project.images.len() + nth));
        project.add_export(
            &first,
            firmware::export_c_animation(&frames, first.as_ref(), None, variant, progress).unwrap(),
        );
        project.add_export(&second, firmware::export_c_set(&icons, second.as_ref(), None, variant, progress).unwrap());
    }
    project.write("state.c", "#include \"image0.h\"\nrle_stream state;\n");
    project.run(&format!("arm-none-eabi-gcc {CORTEX_M0} {STRICT} -c *.c"));
    // With nothing to link against, a call into the C library or the compiler's own would fail here.
    project.run("arm-none-eabi-ld --entry image0_decode *.o");
    let flash_and_ram = |source: &str| {
        let table = project.run(&format!("arm-none-eabi-size {}", source.replace(".c", ".o")));
        let sizes: Vec<u64> = table.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        (sizes[0], sizes[1] + sizes[2])
    };

    assert_eq!(flash_and_ram("state.c"), (0, 24));
    for (nth, CExport { variant, decoder_name, flash, .. }) in project.images.iter().enumerate() {
        let (decoder, decoder_ram) = flash_and_ram(decoder_name);
        let (image, image_ram) = flash_and_ram(&format!("image{nth}.c"));
        let max_bytes = if *variant == Variant::KEEP { 320 } else { 256 };
        assert!(decoder <= max_bytes && decoder_ram + image_ram == 0, "{variant}: {decoder} bytes");
        // Other releases of the compiler differ by a few instructions, and animations and sets by their variant too.
        let slack = if nth < Variant::ALL.len() { 8 } else { 24 };
        assert!(flash.total().abs_diff(decoder + image) <= slack, "{variant}: {flash}, measured {decoder} + {image}");
        let row = MANUAL.lines().find(|line| line.starts_with('|') && line.contains(&format!("`{decoder_name}`")));
        let listed: u64 = row.unwrap().split('|').find_map(|cell| cell.trim().parse().ok()).unwrap();
        assert!(listed.abs_diff(decoder) <= 8, "{decoder_name}: listed {listed}, measured {decoder}");
    }
}
