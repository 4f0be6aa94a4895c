//! Runs the exported C on simulated microcontrollers, and on this computer under the sanitisers.

use rle_studio::{
    Bitmap, Choice, PixelType,
    firmware::PixelFormat::{I8, L8, MonoPages, Rgb888},
    variant::Variant,
};

use crate::{
    common::{Random, sample_animation, sample_bitmap},
    project::{CORTEX_M0, SANITIZERS, STRICT},
    show::Show,
};

const AVR_C: &str = "-std=c99 -Os -Wall -Wextra -Werror";
/// As Arduino builds, but for the language: there, only the sketch is C++.
const AVR_CPP: &str =
    "-x c++ -std=gnu++11 -Os -Wall -Wextra -Werror -flto -ffunction-sections -fdata-sections -Wl,--gc-sections -mrelax";

fn on_avr(chip: &str, flags: &str) -> String {
    format!("avr-gcc -mmcu={chip} {flags} *.c -o a.elf && timeout 60 simavr -m {chip} -f 16000000 a.elf 2>&1")
}

/// Noise among runs of one colour and stretches of the row above, which takes about this many bytes in any variant.
fn bulky(bytes: usize) -> Bitmap {
    const ROW_BYTES: usize = 3 * 100;
    let mut random = Random(bytes as u64);
    let mut data = random.bytes(ROW_BYTES);
    for _ in 0..bytes / 100 {
        data.extend(random.bytes(90));
        data.extend([1, 2, 3].repeat(3 + random.below(9)));
        data.extend_from_within(data.len() - ROW_BYTES..data.len() - ROW_BYTES + 9);
    }
    data.truncate(data.len() / ROW_BYTES * ROW_BYTES);
    Bitmap::new(100, (data.len() / ROW_BYTES) as u32, PixelType::Rgb8, data).unwrap()
}

#[test]
#[ignore = "needs gcc"]
fn animations_and_sets_decode_in_every_variant_under_the_sanitisers() {
    let mut show = Show::new();
    show.add_samples(Variant::ALL);
    for format in [I8, L8, MonoPages, Rgb888] {
        show.add_animation(&sample_animation(PixelType::Rgb8, 1, 9, 4), format, Variant::KEEP.into());
        show.add_set(&[sample_bitmap(PixelType::Gray2, 19, 12, 1)], format, Variant::KEEP.into());
    }
    let auto = show.add_animation(&sample_animation(PixelType::Rgb8, 20, 12, 60), Rgb888, Choice::AUTO);
    assert_eq!(auto.variant, Variant::KEEP, "this is to show that its first frame needs no row above");
    show.add_image(&bulky(70_000), Rgb888, Variant::KEEP.into());
    show.assert_shown_by(&format!("gcc -std=c99 {STRICT} {SANITIZERS} *.c && ./a.out"));
}

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn an_atmega2560_decodes_long_arrays_and_data_in_every_64_kib_of_its_flash() {
    let mut show = Show::new();
    assert!(show.add_image(&bulky(70_000), Rgb888, Variant::KEEP.into()).flash.data > 1 << 16);
    assert!(show.add_image(&bulky(70_000), Rgb888, Variant::VARINT.into()).flash.data > 1 << 16);
    for &variant in Variant::ALL {
        show.add_image(&sample_bitmap(PixelType::Gray8, 33, 5, 2), L8, variant.into());
    }
    show.add_samples(&[Variant::KEEP]);
    for flags in [AVR_C, AVR_CPP] {
        show.assert_shown_by(&on_avr("atmega2560", flags));
    }
}

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn palettes_and_tables_may_lie_beyond_64_kib() {
    let mut show = Show::new();
    show.add_samples(&[Variant::VARINT]);
    let filler = |name| format!("const char {name}[24000] PROGMEM = {{1}};\n");
    show.project.write("filler.c", &format!("#include <avr/pgmspace.h>\n{}", ["a", "b", "c"].map(filler).concat()));
    show.assert_shown_by(&on_avr("atmega1284p", &format!("{AVR_C} -DFAR_PALETTES")));
    let symbol = show.project.run("avr-nm a.elf | grep 'image0_palette$'");
    assert!(u32::from_str_radix(&symbol[..8], 16).unwrap() > 1 << 16, "{symbol}");
}

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn avrs_of_up_to_64_kib_decode_too() {
    let mut show = Show::new();
    show.add_samples(&[Variant::KEEP]);
    show.assert_shown_by(&on_avr("atmega328p", AVR_CPP));
    assert!(show.add_image(&bulky(34_000), Rgb888, Choice::AUTO).flash.data > 1 << 15);
    show.assert_shown_by(&on_avr("atmega644", AVR_C));
}

#[test]
#[ignore = "needs gcc, avr-gcc and simavr"]
fn an_image_from_the_release_works_beside_new_ones_with_todays_decoder() {
    let pixels = vec![0, 0, 0, 0, 0, 0, 1, 2, 9, 9, 9, 9, 9, 9, 9, 3];
    let mut show = Show::new();
    show.add_image(&Bitmap::new(8, 2, PixelType::Gray8, pixels).unwrap(), L8, Variant::VARINT.into());
    show.project.write("image0.c", include_str!("released/image0.c"));
    show.project.write("image0.h", include_str!("released/image0.h"));
    show.add_image(&bulky(70_000), Rgb888, Variant::VARINT.into());
    show.add_samples(&[]);
    show.assert_shown_by(&format!("gcc -std=c99 {STRICT} *.c && ./a.out"));
    show.assert_shown_by(&on_avr("atmega2560", AVR_C));
}

#[test]
#[ignore = "needs arm-none-eabi-gcc and qemu-system-arm"]
fn a_cortex_m0_decodes_every_variant() {
    let mut show = Show::new();
    show.add_samples(Variant::ALL);
    show.add_image(&bulky(70_000), Rgb888, Variant::KEEP.into());
    // The emulator starts with its RAM cleared, so there is no start-up code.
    let layout = "SECTIONS { .text 0 : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } .bss 0x20000000 : { *(.bss*) } }";
    show.project.write("layout.ld", layout);
    show.assert_shown_by(&format!(
        "arm-none-eabi-gcc {CORTEX_M0} {STRICT} -nostartfiles -T layout.ld *.c -o a.elf && \
         timeout 60 qemu-system-arm -M microbit -display none -serial none -semihosting -kernel a.elf 2>&1"
    ));
}

/// There, each use of `PROGMEM` names a section of its own, so a declaration and its definition cannot both have it.
#[test]
#[ignore = "needs gcc"]
fn the_progmem_of_the_esp8266_causes_no_warning() {
    let mut show = Show::new();
    show.add_samples(&[Variant::KEEP, Variant::VARINT]);
    let header = "#define QUOTED(text) #text\n\
                  #define IN_SECTION(number) __attribute__((section(\".rodata.irom.\" QUOTED(number))))\n\
                  #define PROGMEM IN_SECTION(__COUNTER__)\n\
                  #define pgm_read_byte(address) (*(address))\n\
                  #define pgm_read_dword(address) (*(address))\n";
    show.project.write("pgmspace.h", header);
    show.assert_shown_by(&format!("gcc -std=c99 {STRICT} -DESP8266 -I. *.c && ./a.out"));
}
