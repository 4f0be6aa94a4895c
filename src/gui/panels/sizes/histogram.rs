//! How much of the image is in runs of each length.

use eframe::egui::{Align, Align2, FontId, Rect, RichText, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use rle_studio::inspect::Coding;

use super::bar::ROW_HEIGHT;
use crate::{
    state::Document,
    theme::{self, maps},
    widgets, wording,
};

/// More adds empty buckets; fewer makes the bars too wide to read as a histogram.
const MIN_BUCKETS: usize = 8;

pub fn ui(ui: &mut Ui, document: &Document) {
    let colors = theme::colors(ui);
    let (caption, rest) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + ROW_HEIGHT);
    if document.is_playing() {
        widgets::cell_ui(ui, caption, Align::Min, RichText::new("Run lengths are shown when paused").small().weak());
        return;
    }
    let Some(lengths) = document.analysis.run_lengths.done() else { return };
    let subject = if document.timeline.is_some() { document.source.pixels.noun() } else { "image" };
    // Some variants write a lone symbol as a run of one, but nothing repeats in it.
    let (singles, shares) = lengths.shares.split_first().map_or((0.0, &[][..]), |(&singles, longer)| (singles, longer));
    let outside = (lengths.outside + singles).min(1.0);
    let in_runs = format!("{} of the {subject} is in runs", wording::percent(1.0 - outside));
    widgets::cell_ui(ui, caption, Align::Min, RichText::new(in_runs).size(13.0));
    let plot = rest.with_min_y(rest.top() + 6.0).with_max_y(rest.bottom() - 32.0);
    let text = |at, align, text: &str| ui.painter().text(at, align, text, FontId::proportional(11.0), colors.weak);
    text(rest.center_bottom(), Align2::CENTER_BOTTOM, &format!("run length in {}s", lengths.unit));

    // The first bar is for what is in no run, and a gap sets it apart.
    let buckets = shares.len().max(MIN_BUCKETS);
    let step = plot.width() / (buckets as f32 + 2.0);
    let highest = shares.iter().copied().fold(outside, f64::max);
    let bar_ui = |slot: f32, share: f64, coding, name: String| {
        let left = plot.left() + step * slot;
        let column = Rect::from_x_y_ranges(left..=left + step, plot.y_range());
        let description = format!("{name}: {} of the {subject}", wording::percent(share));
        let response = ui.interact(column, ui.make_persistent_id(&name), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &description));
        let height = if share > 0.0 { (plot.height() * (share / highest) as f32).max(1.0) } else { 0.0 };
        let bar = column.shrink2(vec2(1.0, 0.0)).with_min_y(plot.bottom() - height);
        ui.painter().rect_filled(
            bar,
            2,
            maps::key(coding).color.gamma_multiply(if response.hovered() { 1.0 } else { 0.85 }),
        );
        response.on_hover_text(description);
        pos2(column.center().x, plot.bottom() + 3.0)
    };
    text(bar_ui(0.3, outside, Coding::Literal, "In no run".to_owned()), Align2::CENTER_TOP, "none");
    let label_every = (26.0 / step).ceil() as usize;
    for bucket in 0..buckets {
        let power = bucket + 1;
        let shortest = 1_u64 << power;
        let share = shares.get(bucket).copied().unwrap_or_default();
        let name = format!("Runs of {shortest} to {}", 2 * shortest - 1);
        let label_position = bar_ui(bucket as f32 + 2.0, share, Coding::Run, name);
        if bucket.is_multiple_of(label_every) {
            text(
                label_position,
                Align2::CENTER_TOP,
                &format!("{}{}", 1 << (power % 10), ["", "k", "M", "G"][power / 10]),
            );
        }
    }
    ui.painter().hline(plot.x_range(), plot.bottom(), (1.0, colors.line));
}
