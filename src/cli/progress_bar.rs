//! A bar on standard error, for work that takes long at a terminal.

use std::{
    io::{self, IsTerminal},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use rle_studio::Progress;

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);
const REFRESH: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// Runs `work`, and shows its progress under `label` unless `quiet`. The bar is gone when this returns.
pub fn watch<T>(label: &str, quiet: bool, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::new();
    if quiet || !io::stderr().is_terminal() {
        return work(progress);
    }
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel();
        scope.spawn(move || draw(label, progress, &ended));
        work(progress)
    })
}

/// `ended` loses its sender when the work is over.
fn draw(label: &str, progress: &Progress, ended: &Receiver<()>) {
    let goes_on_after = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !goes_on_after(PATIENCE) {
        return;
    }
    let style = ProgressStyle::with_template("{bar:30} {percent:>3} % {elapsed:>4}  {wide_msg}");
    let bar = ProgressBar::new(STEPS).with_style(style.expect("the template is valid")).with_message(label.to_owned());
    loop {
        bar.set_position((progress.fraction() * STEPS as f32) as u64);
        bar.tick();
        if !goes_on_after(REFRESH) {
            return bar.finish_and_clear();
        }
    }
}
