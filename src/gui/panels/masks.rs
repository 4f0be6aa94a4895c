//! The bar over a file of masks: which picture and mask to show, and the size and order where the file has none.

use eframe::egui::{ComboBox, DragValue, Label, RichText, ScrollArea, Ui};
use rle_studio::{
    Limits,
    files::printable,
    mask::{Format, Order, Size},
};

use super::Commands;
use crate::{
    command::Command,
    state::{MaskChoice, Masks, Source},
    theme, widgets, wording,
};

pub const HEIGHT: f32 = 60.0;
const LIST_HEIGHT: f32 = 400.0;

pub fn ui(ui: &mut Ui, masks: &Masks, source: &Source, out: &mut Commands) {
    let mut choice = masks.choice;
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal(|ui| {
        lists_ui(ui, masks, &mut choice);
        geometry_ui(ui, masks, &mut choice);
        ui.menu_button("Convert", |ui| formats_ui(ui, masks, out));
    });
    let text = match &masks.error {
        Some(error) => RichText::new(wording::sentence(error)).color(theme::colors(ui).error),
        None => RichText::new(summary(masks, source)).weak(),
    };
    ui.add(Label::new(text.small()).truncate());
    if choice != masks.choice {
        out.push(Command::ChooseMasks(choice));
    }
}

/// The formats that the whole file can be saved in.
fn formats_ui(ui: &mut Ui, masks: &Masks, out: &mut Commands) {
    for &format in Format::ALL {
        let has_two_orders = format.order().is_none() && !masks.file.needs_order();
        for &order in if has_two_orders { Order::ALL } else { &[Order::Column] } {
            let by_order = if has_two_orders { format!(" by {}s", order.name()) } else { String::new() };
            if ui.button(format!("All to {format}{by_order}…")).clicked() {
                out.push(Command::ConvertMasks(format, order));
                ui.close();
            }
        }
    }
}

fn summary(masks: &Masks, source: &Source) -> String {
    let file = &masks.file;
    let counts = [(file.mask_count(), "mask"), (file.pictures().len(), "picture")];
    let [mask_count, picture_count] = counts.map(|(count, noun)| wording::count(count as u64, noun));
    let mut sentences = vec![format!("{}: {mask_count} of {picture_count}", file.format().title())];
    if file.needs_size() {
        sentences.push("It stores no size, so set the right one".to_owned());
    }
    sentences.extend(source.notes.iter().take(3).map(|note| wording::sentence(printable(note))));
    sentences.join(". ")
}

fn lists_ui(ui: &mut Ui, masks: &Masks, choice: &mut MaskChoice) {
    let pictures = masks.file.pictures();
    let picture_name = |index: usize| match pictures[index].name() {
        "" => format!("picture {}", index + 1),
        name => printable(name),
    };
    if let Some(picture) = list_ui(ui, "Picture of the masks", choice.picture, pictures.len(), picture_name) {
        *choice = MaskChoice { picture, mask: None, ..*choice };
    }
    let records = pictures[choice.picture].masks();
    let mask_name = |entry: usize| {
        let Some(record) = entry.checked_sub(1).map(|index| &records[index]) else { return "all masks".to_owned() };
        let class = record.class().map(|class| format!(": {}", printable(masks.file.classes()[class].name.as_str())));
        format!("{}{}", record.place(), class.unwrap_or_default())
    };
    let entries = if records.len() > 1 { 1 + records.len() } else { 0 };
    if let Some(entry) = list_ui(ui, "Mask", choice.mask.map_or(0, |index| index + 1), entries, mask_name) {
        choice.mask = entry.checked_sub(1);
    }
}

/// A drop-down list of any length, if there is more than one entry.
fn list_ui(ui: &mut Ui, name: &str, current: usize, count: usize, entry: impl Fn(usize) -> String) -> Option<usize> {
    if count < 2 {
        return None;
    }
    let mut picked = None;
    let width = (ui.max_rect().width() * 0.22).min(220.0);
    let list = ComboBox::from_id_salt(name).width(width).height(f32::INFINITY).truncate().selected_text(entry(current));
    let list = list.icon(|ui, rect, visuals, _| widgets::paint_caret(ui, rect, true, visuals.text_color()));
    let list = ui.allocate_ui([width, ui.spacing().interact_size.y].into(), |ui| {
        list.show_ui(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let row_height = ui.spacing().interact_size.y;
            ScrollArea::vertical().max_height(LIST_HEIGHT).show_rows(ui, row_height, count, |ui, indices| {
                for index in indices {
                    if ui.selectable_label(index == current, entry(index)).clicked() {
                        picked = Some(index);
                        ui.close();
                    }
                }
            });
        })
    });
    let button = list.inner.response.accessible_name(name);
    picked.inspect(|_| button.request_focus()).filter(|&index| index != current)
}

fn geometry_ui(ui: &mut Ui, masks: &Masks, choice: &mut MaskChoice) {
    if masks.file.needs_size() {
        let Size { mut width, mut height } = choice.geometry.size.unwrap_or(Size::new(1, 1));
        ui.add(DragValue::new(&mut width).range(1..=Limits::MAX_SIDE).speed(0.2))
            .accessible_name("Width")
            .on_hover_text("Width");
        ui.label("×");
        ui.add(DragValue::new(&mut height).range(1..=Limits::MAX_SIDE).speed(0.2))
            .accessible_name("Height")
            .on_hover_text("Height");
        choice.geometry.size = Some(Size::new(width, height));
    }
    if masks.file.needs_order() {
        for &order in Order::ALL {
            let button = ui.selectable_label(order == choice.geometry.order, format!("By {}s", order.name()));
            if button.on_hover_text(order.summary()).clicked() {
                choice.geometry.order = order;
            }
        }
    }
}
