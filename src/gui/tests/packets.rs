//! The list of packets, what shows of rows that a file stores as they are, and saving the list and the views.

use eframe::egui::{Color32, Event, Key, OutputCommand, Rect, Shape, vec2};
use rle_studio::{
    Bitmap, Filter, Layout, PixelType, Recipe, SequenceEncoder,
    formats::ImageFormat,
    inspect::Coding,
    variant::{Parameter, Variant},
};

use super::{
    images::{self, file_of, flag, four_greys, grain, plain, rle, slide},
    window::{
        Side::{Left, Right},
        Window,
    },
};
use crate::{
    gate::Checkpoint,
    input,
    theme::{self, maps},
};

fn listing(file: &[u8]) -> Window {
    let mut window = Window::new();
    window.open("a.rle", file);
    window.click("Packets");
    window
}

fn greys_in_pairs() -> Window {
    let mut window = Window::new();
    window.open("greys.bmp", &file_of(&four_greys(), ImageFormat::Bmp));
    window.click("pairs in bit-planes");
    window
}

/// The pixels that are outlined on the left side of a 64 x 32 picture, as `[left, top, right, bottom]`.
fn outlined(window: &Window) -> Vec<[i32; 4]> {
    let origin = window.position_of(Left, [0, 0]) - vec2(0.5, 0.5) * window.zoom();
    let middle = window.control("Picture").rect().center().x;
    let in_pixels = |rect: Rect| {
        let [min, max] = [rect.min, rect.max].map(|corner| (corner - origin) / window.zoom());
        [min.x, min.y, max.x, max.y].map(|side| side.round() as i32)
    };
    let outlines = window.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Rect(it)
            if it.stroke.color == Color32::WHITE && it.rect.left() > origin.x - 2.0 && it.rect.right() < middle =>
        {
            Some(in_pixels(it.rect))
        }
        _ => None,
    });
    outlines.collect()
}

fn copy_list(window: &mut Window) -> String {
    let mut copied = None;
    window.control("Copy the list").click_accesskit();
    window.step_until(|window| {
        for command in &window.harness.output().platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                copied = Some(text.clone());
            }
        }
        copied.is_some()
    });
    window.settle();
    copied.unwrap()
}

fn bytes_in_the_file(list: &str) -> f64 {
    list.lines().skip(1).filter_map(|line| line.split('\t').nth(4)).map(|bytes| bytes.parse::<f64>().unwrap()).sum()
}

#[test]
fn runs_and_cost_show_what_the_variant_makes_of_stored_rows_and_say_why() {
    let mut window = Window::new();
    window.open("noise.rle", &rle(&grain(64, 32, PixelType::Rgb8), plain(Variant::PAIRS)));
    window.click("Runs");
    assert_eq!(window.color_of(Right, [9, 9]), maps::key(Coding::Run).border);
    window.see("The file stores rows as they are, because pairs would enlarge them: it would have 8,");
    window.click("Cost");
    assert_eq!(window.color_of(Right, [9, 9]), maps::heat()[usize::from(maps::heat_step(32.0))]);
    window.see("Shown is what pairs makes of them");
    window.point_at(Right, [9, 9]);
    window.see("run of 1 pixel, coded as 01 ");
    window.see("larger than raw");

    window.open("flag.rle", &rle(&flag(), plain(Variant::PAIRS)));
    assert!(window.is_on("Cost") && !window.has("The file stores rows"));
}

#[test]
fn a_saving_that_is_not_the_variants_doing_is_not_green() {
    let window = greys_in_pairs();
    window.see("by pairs in bit-planes, with rows left as they are");
    window.see("The pixels are first packed as 8-bit grey, without loss");
    let line = window.see("Stored as is  ·  ");
    assert!(line.contains("smaller than the BMP file"));
    let text = window.harness.output().shapes.iter().find_map(|clipped| match &clipped.shape {
        Shape::Text(text) if text.galley.text() == line => Some(text.galley.clone()),
        _ => None,
    });
    let good = theme::colors_of(window.harness.ctx.theme()).good;
    assert!(text.unwrap().job.sections.iter().all(|section| section.format.color != good));
}

#[test]
fn a_small_picture_is_listed_plane_by_plane_though_the_file_stores_it() {
    let mut window = greys_in_pairs();
    window.click("Lengths");
    window.see("50 % of the image is in runs");
    window.click("Packets");
    window.see("because pairs would enlarge them");
    let texts = window.texts();
    let first = texts.iter().position(|text| text == "Rows 0 to 3 would take 48 bytes in pairs").unwrap();
    let expected = [
        "Grey bit 7",
        "Row 0 of grey bit 7 from x 0: run of 2 bytes, 2 B: 02 00",
        "Row 2 of grey bit 7 from x 0: run of 2 bytes, 2 B: 02 ff",
        "Grey bit 6",
        "Row 0 of grey bit 6 from x 0: run of 1 byte, 2 B: 01 0f",
    ];
    assert_eq!(texts[first + 1..][..5], expected);
    window.control("List of packets").focus();
    window.settle();
    window.press(Key::End);
    window.see("Rows as they are, 32 B: 00 00 00 00 55 55 55 55 00 00 00 55");
}

#[test]
fn the_header_the_palette_and_the_checksums_add_up_with_the_packets_to_the_file() {
    let palette = vec![[1, 2, 3, 255], [4, 5, 6, 255]];
    let bitmap = Bitmap::with_palette(64, 32, PixelType::Indexed1, [[0; 8], [255; 8]].concat().repeat(16), palette);
    let variant = Variant::BIT_RUNS.with(Parameter::CountBits, 7).unwrap();
    let file = rle(&bitmap.unwrap(), plain(variant));
    let mut window = listing(&file);
    window.see(&format!("32 packets; file of {} bytes", file.len()));
    window.see("Row 1 from x 0: run of 64 pixels, 7 bits: 0b1000000");
    window.control("List of packets").focus();
    window.settle();
    window.press(Key::Home);
    window.see("Signature, 4 B: 89 52 4c 53");
    window.see("Palette, 9 B: 81 07 01 01 02 03 04 05 06");
    window.see("Header checksum, 4 B: ");
    window.press(Key::End);
    assert!(window.is_on("Checksum, 4 B: "));
    assert_eq!(bytes_in_the_file(&copy_list(&mut window)), file.len() as f64);
}

#[test]
fn a_packet_and_its_pixels_point_at_each_other_and_the_arrow_keys_step() {
    let mut window = listing(&rle(&flag(), plain(Variant::JUMP)));
    window.send(Event::PointerMoved(window.control("Row 2 from x 40").rect().center()));
    assert_eq!(outlined(&window), [[40, 2, 64, 3]]);

    assert!(!window.has("Row 25 from x 0"));
    window.point_at(Right, [5, 25]);
    window.see("Row 25 from x 0: run of 40 pixels, 4 B: a8 c8 1e 28");
    let pixel = window.position_of(Right, [5, 25]);
    window.drag(pixel, pixel);
    assert!(window.is_on("Row 25 from x 0"));

    // The pointer still rests on the picture.
    window.press_each(&[Key::ArrowDown, Key::ArrowRight]);
    assert!(window.is_on("Row 26 from x 0") && outlined(&window)[0] == [0, 26, 40, 27]);
    window.send(Event::PointerGone);
    window.press(Key::ArrowUp);
    assert!(window.is_on("Row 25 from x 40") && outlined(&window) == [[40, 25, 64, 26]]);
}

#[test]
fn a_packet_that_spans_rows_is_outlined_whole_and_brought_into_view() {
    let data = (0..64 * 32).map(|at| if (70..200).contains(&at) { 255 } else { at as u8 % 251 }).collect();
    let mut window = listing(&rle(&Bitmap::new(64, 32, PixelType::Gray8, data).unwrap(), plain(Variant::VARINT)));
    window.press_each(&[Key::ArrowDown, Key::ArrowDown]);
    assert_eq!(outlined(&window), [[6, 1, 64, 2], [0, 2, 64, 3], [0, 3, 8, 4]]);

    for _ in 0..3 {
        window.click("Zoom in");
    }
    window.click("Row 1 from x 6");
    window.send(Event::PointerMoved(window.control("Picture").rect().split_left_right_at_fraction(0.5).0.center()));
    window.see("x 6, y 1");
}

#[test]
fn of_a_million_packets_only_those_in_view_are_drawn_and_each_can_be_reached() {
    let data = (0..1024 * 1024).map(|at| at as u8).collect();
    let file = rle(&Bitmap::new(1024, 1024, PixelType::Gray8, data).unwrap(), plain(Variant::PAIRS));
    let mut window = Window::new();
    // Comparing the other recipes would only take time.
    let comparing = window.hold(Checkpoint::BeforeMeasuring);
    window.write("a.rle", &file);
    window.drop_without_waiting(&["a.rle"]);
    window.step_until(|window| window.has("Result: "));
    window.click_without_waiting("Packets");
    window.step_until(|window| window.has("Row 0 from x 0"));
    window.see("1,048,576 packets");

    window.control("List of packets").focus();
    window.step();
    for key in [Key::End, Key::ArrowUp, Key::ArrowUp, Key::ArrowUp] {
        window.step();
        window.harness.key_press(key);
        window.step();
    }
    window.step_until(|window| window.has("Row 1023 from x 1022"));
    assert!(window.is_on("Row 1023 from x 1022: run of 1 pixel, 2 B: 01 fe"));
    assert!(window.texts().iter().filter(|text| text.contains(" from x ")).count() < 30);
    let [upper, lower] = ["Row 1023 from x 1022", "Row 1023 from x 1023"].map(|line| window.control(line).rect());
    assert_eq!(upper.bottom(), lower.top());
    drop(window);
    comparing.open();
}

#[test]
fn the_wheel_and_the_bar_scroll_the_list() {
    let mut window = listing(&rle(&flag(), plain(Variant::JUMP)));
    window.send(Event::PointerMoved(window.control("List of packets").rect().center()));
    window.scroll(-360.0);
    assert!(!window.has("Row 0 from") && window.has("Row 15 from x 0"));
    let bar = window.control("Place in the list").rect();
    window.drag(bar.center_bottom() - vec2(0.0, 2.0), bar.center_bottom() - vec2(0.0, 2.0));
    window.see("Row 31 from x 40");
}

#[test]
fn the_list_follows_the_frame_and_has_whole_image_methods() {
    let file = SequenceEncoder::new(&slide()).encode(Recipe::ADAPTIVE).unwrap().bytes;
    let mut window = listing(&file);
    window.shortcut(input::NEXT_FRAME);
    let list = copy_list(&mut window);
    assert!(
        ["Earlier frames", "unchanged of 512 pixels\t0\t0", "Later frames"].iter().all(|it| list.contains(it)),
        "{list}"
    );
    assert_eq!(bytes_in_the_file(&list), file.len() as f64);
    window.see("Row 0 from x 0: unchanged of 512 pixels");
}

#[test]
fn the_list_is_copied_and_saved_as_the_same_text() {
    let mut window = greys_in_pairs();
    window.click("Packets");
    let copied = copy_list(&mut window);
    assert!(copied.contains("\ngrey bit 1\nrun of 2 bytes\t0\t0\t2\t0\t02 00\n"), "{copied}");
    let file = rle(&four_greys(), Recipe::classic(Variant::PAIRS, Layout::BitPlanes, Filter::None).unwrap());
    assert_eq!(bytes_in_the_file(&copied), file.len() as f64);
    window.click("Save the list");
    window.press(Key::Enter);
    assert_eq!(window.read("greys-packets.txt"), copied.as_bytes());
}

#[test]
fn the_runs_cost_and_planes_views_are_saved_as_pictures() {
    let mut window = Window::new();
    window.open("flag.rle", &rle(&flag(), plain(Variant::JUMP)));
    let save = |window: &mut Window, name: &str| {
        window.choose("Export", "Picture of the view");
        window.press(Key::Enter);
        images::open(&window.path(name)).bitmap
    };
    for (view, name) in [("Runs", "flag-runs.png"), ("Cost", "flag-cost.png")] {
        window.click(view);
        let saved = save(&mut window, name);
        assert_eq!((saved.width(), saved.height()), (64 * 16, 32 * 16));
        for x in [0, 1, 39, 40, 63] {
            assert_eq!(saved.rgba8(16 * x + 15, 16 * 3), window.color_of(Right, [x, 3]).to_array(), "{view} at {x}");
        }
    }

    // Eight planes across and three down, at twice their size and 8 pixels apart.
    window.click("Planes");
    let sheet = save(&mut window, "flag-planes.png");
    assert_eq!((sheet.width(), sheet.height()), (8 * 136 - 8, 3 * 72 - 8));
    for (channel, plane, x) in [(0, 0, 5), (0, 2, 5), (1, 3, 5), (2, 7, 50), (1, 1, 63)] {
        let is_set = flag().samples(x, 9)[channel as usize] >> (7 - plane) & 1 == 1;
        assert_eq!(sheet.rgba8(136 * plane + 2 * x, 72 * channel + 18)[0], if is_set { 255 } else { 0 });
    }
    std::fs::remove_file(window.path("flag-planes.png")).unwrap();
    window.click("red bit 7");
    let plane = save(&mut window, "flag-planes.png");
    assert_eq!((plane.width(), plane.rgba8(0, 0)), (1024, [255; 4]));
}
