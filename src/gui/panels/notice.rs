//! The banner for errors, losses and notes.

use eframe::egui::{Align, Label, Layout, Panel, RichText, ScrollArea, Ui, accesskit::Live};

use super::Commands;
use crate::{
    command::Command,
    state::{Notice, Severity},
    theme, widgets,
};

pub fn banner_ui(ui: &mut Ui, notice: &Notice, out: &mut Commands) {
    let colors = theme::colors(ui);
    let color = match notice.severity {
        Severity::Note => colors.accent,
        Severity::Success => colors.good,
        Severity::Warning => colors.warning,
        Severity::Error => colors.error,
    };
    let frame = widgets::panel_frame(ui, 14, 6).fill(colors.panel.lerp_to_gamma(color, 0.13));
    Panel::top("notice").frame(frame).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            if ui.button("Dismiss").clicked() {
                out.push(Command::DismissNotice);
            }
            if let Some(remedy) = &notice.remedy
                && ui.add(widgets::primary_button(ui, &remedy.label())).clicked()
            {
                out.push(Command::ApplyRemedy(remedy.clone()));
            }
            ui.vertical(|ui| {
                ui.add_space(4.0);
                ui.spacing_mut().item_spacing.y = 2.0;
                let headline = ui.add(Label::new(RichText::new(&notice.headline).color(color)).truncate());
                ui.ctx().accesskit_node_builder(headline.id, |node| node.set_live(Live::Polite));
                if !notice.details.is_empty() {
                    ScrollArea::vertical().min_scrolled_height(90.0).max_height(90.0).show(ui, |ui| {
                        for detail in &notice.details {
                            ui.add(Label::new(detail).wrap().selectable(true));
                        }
                    });
                }
            });
        });
    });
}
