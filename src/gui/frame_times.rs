//! Measures the window's time per frame while workers run, if `RLE_STUDIO_FRAME_TIMES` is set.

use std::time::Duration;

use eframe::egui::Context;

/// Milliseconds for each frame since the work began.
#[derive(Default)]
pub struct FrameTimes {
    /// Our own code: input, layout and commands.
    layout: Vec<f32>,
    /// Layout, tessellation and the graphics driver, without the wait for vsync.
    total: Vec<f32>,
}

impl FrameTimes {
    pub fn from_env() -> Option<Self> {
        std::env::var_os("RLE_STUDIO_FRAME_TIMES").map(|_| Self::default())
    }

    /// Repaints continuously while there is work, and prints a summary when it ends.
    pub fn record(&mut self, ctx: &Context, is_busy: bool, layout: Duration, total_seconds: Option<f32>) {
        if is_busy {
            self.layout.push(layout.as_secs_f32() * 1000.0);
            self.total.extend(total_seconds.map(|seconds| seconds * 1000.0));
            ctx.request_repaint();
        } else if !self.total.is_empty() {
            let Self { layout, total } = std::mem::take(self);
            eprintln!("{} frames; layout: {}; whole frame: {}", layout.len(), summary(layout), summary(total));
        }
    }
}

fn summary(mut times: Vec<f32>) -> String {
    times.sort_by(f32::total_cmp);
    let [median, p95, longest] = [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    format!("median {median:.1} ms, 95 % within {p95:.1} ms, longest {longest:.1} ms")
}
