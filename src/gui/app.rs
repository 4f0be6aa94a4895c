//! The frame loop: collect the workers' results, draw, then apply the commands.

use std::{path::PathBuf, time::Instant};

use eframe::egui::{Ui, ViewportCommand};

use crate::{
    frame_times::FrameTimes,
    input,
    panels::Screen,
    state::{Desktop, State, exercise::Worksheet},
    theme,
};

pub struct App {
    state: State,
    screen: Screen,
    title: String,
    frame_times: Option<FrameTimes>,
}

impl App {
    pub fn new(creation: &eframe::CreationContext<'_>, paths: Vec<PathBuf>, desktop: Desktop) -> Self {
        let ctx = &creation.egui_ctx;
        theme::install(ctx);
        let settings = creation.storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        let mut state = State::new(ctx.clone(), settings.unwrap_or_default(), desktop);
        if let Some(storage) = creation.storage {
            state.worksheet = Worksheet::restore(storage);
        }
        state.open(paths);
        Self { state, screen: Screen::new(ctx), title: String::new(), frame_times: FrameTimes::from_env() }
    }

    /// Whether any worker is still running.
    pub fn is_busy(&self) -> bool {
        self.state.is_busy() || self.screen.is_busy()
    }
}

impl eframe::App for App {
    fn logic(&mut self, _: &eframe::egui::Context, _: &mut eframe::Frame) {
        self.state.advance();
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let start = Instant::now();
        let mut commands = input::commands(ui.ctx(), &self.state);
        commands.extend(self.screen.ui(ui, &self.state));
        if !commands.is_empty() {
            for command in commands {
                command.apply(&mut self.state, ui.ctx());
            }
            self.state.advance();
            ui.ctx().request_repaint();
        }

        let title = self.state.title();
        if title != self.title {
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }

        let is_busy = self.is_busy();
        if let Some(frame_times) = &mut self.frame_times {
            frame_times.record(ui.ctx(), is_busy, start.elapsed(), frame.info().cpu_usage);
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.state.settings);
        self.state.worksheet.save(storage);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.state.finish_writing();
    }
}
