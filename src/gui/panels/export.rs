//! The Export menu, and the dialog that previews a C or LVGL export.

use eframe::egui::{Button, RichText, ScrollArea, Sense, Ui, vec2};
use rle_studio::{
    Choice,
    files::Format,
    firmware::PixelFormat,
    formats::{ImageFormat, RleFormat},
    mask::{self, Order},
    variant::Variant,
};

use super::{Commands, footer};
use crate::{
    command::Command,
    names,
    state::{Document, Firmware, FirmwareOptions, Settings, View, ViewPicture},
    theme,
    viewer::{Scene, Tiles, Viewer},
    widgets, wording,
};

pub fn menu_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let is_ready = document.prepared.done().is_some();
    let mut item_ui = |ui: &mut Ui, name: &str, size: &str, is_ready: bool, command| {
        let button = Button::new(format!("{name}…")).right_text(RichText::new(size).weak());
        if ui.add_enabled(is_ready, button).on_disabled_hover_text("Not ready yet").clicked() {
            out.push(command);
            ui.close();
        }
    };
    let pixels = &document.source.pixels;
    let has_frames = pixels.has_several_frames();
    let all = format!("all {}s", pixels.noun());
    let first_only = format!("first {} only", pixels.noun());
    let mut image_ui = |name, note, format| item_ui(ui, name, note, is_ready, Command::Export(Format::Image(format)));
    if pixels.is_animation() {
        image_ui("Animated PNG", &all, ImageFormat::Png);
        image_ui("Animated GIF", &all, ImageFormat::Gif);
    }
    if has_frames {
        image_ui("Multi-page TIFF", &all, ImageFormat::Tiff);
        ui.separator();
    }
    for &format in RleFormat::ALL {
        let size = match document.comparison.standard_size(format) {
            Some(Ok(bytes)) => wording::size(*bytes),
            Some(Err(_)) if has_frames && format != RleFormat::Tiff => first_only.clone(),
            Some(Err(_)) => "does not fit".to_owned(),
            None => "measuring".to_owned(),
        };
        item_ui(ui, format.name(), &size, is_ready, Command::Export(Format::Standard(format)));
    }
    ui.separator();
    for format in [Format::C, Format::Lvgl] {
        let note = if !has_frames {
            "firmware"
        } else if format == Format::C && pixels.is_animation() {
            &all
        } else {
            &first_only
        };
        item_ui(ui, format.name(), note, is_ready, Command::PreviewFirmware(FirmwareOptions::new(format, document)));
    }
    ui.separator();
    if let Some(count) = document.prepared.done().and_then(|prepared| prepared.label_count) {
        let masks = wording::count(count.max(1) as u64, "mask");
        ui.menu_button("Masks", |ui| {
            ui.set_min_width(240.0);
            for &format in mask::Format::ALL {
                let own_order = format.order();
                for &order in Order::ALL.iter().filter(|&&order| own_order.is_none_or(|own| own == order)) {
                    let name = format.title().to_owned()
                        + &own_order.map_or(format!(" by {}s", order.name()), |_| String::new());
                    item_ui(ui, &name, &masks, true, Command::ExportMasks(format, order));
                }
            }
        });
        ui.separator();
    }
    if !has_frames {
        item_ui(ui, "GIF", "up to 256 colours", is_ready, Command::Export(Format::Image(ImageFormat::Gif)));
    }
    item_ui(ui, "Plain image", "PNG and others", is_ready, Command::SaveImage);
    item_ui(ui, "Table of sizes", "CSV", is_ready, Command::SaveTable);
    item_ui(ui, "List of packets", "text", document.outcome.done().is_some(), Command::SavePackets);
    match document.analysis.view {
        View::Decoded => {
            let item = ui.add_enabled(false, Button::new("Picture of the view…").right_text(()));
            item.on_disabled_hover_text("Show Runs, Cost or Planes first");
        }
        view => item_ui(ui, "Picture of the view", view.name(), ViewPicture::of(document).is_some(), Command::SaveView),
    }
}

pub fn firmware_ui(
    ui: &mut Ui,
    firmware: &Firmware,
    settings: &Settings,
    viewer: &mut Viewer,
    tiles: &mut Tiles,
    out: &mut Commands,
) {
    let colors = theme::colors(ui);
    let preview = firmware.preview.done();
    ui.set_width(760.0);
    ui.heading(format!("Export as {}", firmware.options.format.name()));
    ui.add_space(4.0);
    ui.allocate_ui(vec2(760.0, 52.0), |ui| {
        ui.set_min_height(52.0);
        options_ui(ui, firmware.options, out);
    });

    ui.horizontal(|ui| viewer.zoom_ui(ui, true));
    ui.columns_const(|[left, right]| {
        left.small(if firmware.reduced.is_some() { "Reduced" } else { "Original" });
        right.small("On the display");
    });
    let height = (ui.ctx().content_rect().height() - 400.0).clamp(120.0, 380.0);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    ui.painter().rect_filled(area, 0, colors.well);
    let right = preview.map(|preview| &preview.bitmap).into();
    let scene = Scene {
        left: &firmware.prepared,
        right,
        lost_rows: &[],
        split: false,
        is_sequence: false,
        grid: settings.pixel_grid,
        outline: &[],
    };
    viewer.ui(ui, area, tiles, &scene);

    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(112.0).max_height(112.0).show(ui, |ui| {
        match (preview, firmware.preview.stop_reason()) {
            (Some(preview), _) => {
                ui.horizontal(|ui| {
                    ui.label(RichText::new(&preview.headline).size(18.0).color(colors.accent));
                    if !firmware.left_out.is_empty() || preview.left_out.is_some() {
                        ui.colored_label(colors.warning, "incomplete");
                    } else if preview.difference.is_identical() && firmware.reduced.is_none() {
                        ui.colored_label(colors.good, "no pixel changed");
                    } else {
                        ui.colored_label(colors.warning, "lossy");
                    }
                });
                for detail in firmware
                    .left_out
                    .iter()
                    .chain(&preview.left_out)
                    .chain(&preview.details)
                    .cloned()
                    .chain(firmware.reduced.map(wording::reduced))
                {
                    ui.label(wording::sentence(detail));
                }
            }
            (None, Some(reason)) => _ = ui.colored_label(colors.error, wording::sentence(reason)),
            (None, None) => _ = ui.weak("Calculating the size…"),
        }
    });
    footer::buttons_ui(ui, "Save…", preview.map(|_| Command::SaveFirmware), out);
}

fn options_ui(ui: &mut Ui, options: FirmwareOptions, out: &mut Commands) {
    let is_c = options.format == Format::C;
    ui.spacing_mut().item_spacing.x = 16.0;
    ui.columns_const(|[left, right]| {
        let pixels = if is_c { PixelFormat::FOR_C } else { PixelFormat::FOR_LVGL };
        let describe = |pixel: Option<PixelFormat>| match pixel {
            Some(pixel) => (pixel.name(), pixel.summary()),
            None => ("auto", "The narrowest format that loses nothing"),
        };
        let pixels = [None].into_iter().chain(pixels.iter().copied().map(Some));
        if let Some(pixel) = widgets::choice_ui(left, "Pixels", options.pixel, pixels, describe) {
            out.push(Command::PreviewFirmware(FirmwareOptions { pixel, ..options }));
        }
        let describe = |selection: Choice| match selection {
            Choice::AUTO => (selection.name(), "The least flash, data and decoder together"),
            _ => (selection.name(), names::description(selection)),
        };
        let selections = [Choice::AUTO].into_iter().chain(Variant::ALL.iter().copied().map(Choice::from));
        if is_c && let Some(selection) = widgets::choice_ui(right, "Decoder", options.selection, selections, describe) {
            out.push(Command::PreviewFirmware(FirmwareOptions { selection, ..options }));
        }
    });
}
