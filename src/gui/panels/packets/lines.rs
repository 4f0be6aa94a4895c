//! How a line of the list of packets looks and reads.

use eframe::egui::{Align, Align2, Color32, FontId, Rect, Ui, Vec2, vec2};
use rle_studio::{
    Bitmap,
    inspect::{Line, StreamPacket},
};

use crate::{
    theme::{self, maps},
    wording,
};

const FONT_SIZE: f32 = 12.0;
/// Of a digit, and of any character in the column of data.
const CHARACTER_WIDTH: f32 = 7.0;
const NAME_WIDTH: f32 = 96.0;
const SIZE_WIDTH: f32 = 50.0;
const GAP: f32 = 8.0;
/// A line's tooltip shows this number of its bytes at most.
const MAX_SPOKEN_BYTES: usize = 64;

/// The widths of the columns that depend on the image.
pub struct Columns {
    row_width: f32,
    column_width: f32,
}

struct Cells {
    row: Rect,
    column: Rect,
    name: Rect,
    size: Rect,
    data: Rect,
}

impl Columns {
    pub fn new(image: &Bitmap) -> Self {
        let width = |side: u32, min_digits: usize| side.to_string().len().max(min_digits) as f32 * CHARACTER_WIDTH;
        Self { row_width: width(image.height(), 4), column_width: width(image.width(), 2) + GAP }
    }

    fn cells(&self, line: Rect) -> Cells {
        let (row, rest) = line.split_left_right_at_x(line.left() + self.row_width);
        let (column, rest) = rest.split_left_right_at_x(rest.left() + self.column_width);
        let (name, rest) = rest.split_left_right_at_x(rest.left() + GAP + NAME_WIDTH);
        let (size, data) = rest.split_left_right_at_x(rest.left() + SIZE_WIDTH);
        Cells { row, column, name: name.with_min_x(name.left() + GAP), size, data: data.with_min_x(data.left() + GAP) }
    }

    /// `unit` is what the packets count, and `part` the channel or plane of those at the top.
    pub fn paint_titles(&self, ui: &Ui, line: Rect, unit: Option<&str>, part: Option<&str>) {
        let cells = self.cells(line);
        let color = theme::colors(ui).weak;
        paint(ui, cells.row, Align::Max, "Row", color);
        paint(ui, cells.column, Align::Max, "x", color);
        paint(
            ui,
            cells.name,
            Align::Min,
            &unit.map_or("Packet".to_owned(), |unit| format!("Packet, in {unit}s")),
            color,
        );
        paint(ui, cells.size, Align::Max, "Size", color);
        paint(ui, cells.data, Align::Min, &wording::sentence(part.unwrap_or("data")), color);
    }

    /// `packet` is the line's, once its strip is traced. A size that is not part of the file's is in brackets.
    pub fn paint_line(&self, ui: &Ui, rect: Rect, line: Line<'_>, packet: Option<&StreamPacket<'_>>) {
        let colors = theme::colors(ui);
        let cells = self.cells(rect);
        // A byte takes two digits and a space, and the last one no space.
        let fitting_bytes = ((cells.data.width() / CHARACTER_WIDTH + 1.0) / 3.0).max(2.0) as usize;
        let (bits, is_in_file, data) = match (line, packet) {
            (Line::Heading(text), _) => {
                ui.painter().rect_filled(rect.shrink2(vec2(0.0, 1.0)), 3, colors.control);
                return paint(ui, rect.shrink2(vec2(4.0, 0.0)), Align::Min, &wording::sentence(text), colors.strong);
            }
            (Line::Part(part), _) => {
                paint(ui, rect.shrink2(vec2(4.0, 0.0)), Align::Min, part.name, colors.text);
                (part.bits as f64, part.is_in_file, wording::part_data(part, fitting_bytes))
            }
            (Line::Packet { is_in_file, .. }, Some(packet)) => {
                let [x, y] = packet.start;
                let key = maps::key(packet.coding);
                paint(ui, cells.row, Align::Max, &y.to_string(), colors.weak);
                paint(ui, cells.column, Align::Max, &x.to_string(), colors.weak);
                let swatch = Align2::LEFT_CENTER.align_size_within_rect(Vec2::splat(8.0), cells.name);
                ui.painter().rect_filled(swatch, 2, key.color);
                let name = format!("{} of {}", key.name, wording::number(packet.count));
                paint(ui, cells.name.with_min_x(swatch.right() + 4.0), Align::Min, &name, colors.text);
                (packet.bits, is_in_file, wording::packet_data(packet, fitting_bytes))
            }
            _ => return paint(ui, cells.name, Align::Min, "…", colors.weak),
        };
        if is_in_file {
            paint(ui, cells.size, Align::Max, &size(bits), colors.text);
        } else {
            paint(ui, cells.size, Align::Max, &format!("({})", size(bits)), colors.weak);
        }
        let font = FontId::monospace(FONT_SIZE - 0.5);
        ui.painter_at(cells.data).text(cells.data.left_center(), Align2::LEFT_CENTER, data, font, colors.strong);
    }
}

fn paint(ui: &Ui, cell: Rect, align: Align, text: &str, color: Color32) {
    let anchor = Align2([align, Align::Center]);
    ui.painter().text(anchor.pos_in_rect(&cell), anchor, text, FontId::proportional(FONT_SIZE), color);
}

/// `4 B`, `5 bits` or `0.48 bits`.
fn size(bits: f64) -> String {
    if bits % 8.0 == 0.0 {
        format!("{} B", wording::number(bits as u64 / 8))
    } else if bits.fract() == 0.0 {
        wording::count(bits as u64, "bit")
    } else if bits < 0.01 {
        "~0 bits".to_owned()
    } else {
        wording::bits(bits as f32)
    }
}

/// The whole of a line, for its tooltip and for a screen reader.
pub fn sentence(line: Line<'_>, packet: Option<&StreamPacket<'_>>) -> String {
    let (subject, bits, data) = match (line, packet) {
        (Line::Heading(text), _) => return wording::sentence(text),
        (Line::Part(part), _) => (part.name.to_owned(), part.bits as f64, wording::part_data(part, MAX_SPOKEN_BYTES)),
        (_, Some(packet)) => {
            let [x, y] = packet.start;
            let part = packet.part.map(|part| format!(" of {part}")).unwrap_or_default();
            let what = wording::packet(packet.coding, packet.count, packet.unit);
            (format!("Row {y}{part} from x {x}: {what}"), packet.bits, wording::packet_data(packet, MAX_SPOKEN_BYTES))
        }
        _ => return "Finding this packet…".to_owned(),
    };
    if data.is_empty() { format!("{subject}, {}", size(bits)) } else { format!("{subject}, {}: {data}", size(bits)) }
}
