//! `rle-studio`, the window.
//!
//! [`state`] holds the application's data and starts all slow work on other threads. [`panels`] draw that state and
//! return [`command`]s, which are applied once the frame is drawn. [`viewer`] shows pictures of any size.
//!
//! Dependencies run one way: [`app`] → [`panels`] → [`input`] → [`command`] → [`state`] → [`work`].

#![cfg_attr(all(windows, not(test)), windows_subsystem = "windows")]

mod app;
mod command;
mod frame_times;
mod gate;
mod input;
mod long_list;
mod names;
mod panels;
mod roving;
mod state;
mod system_dialog;
#[cfg(test)]
mod tests;
mod theme;
mod tone;
mod typed_path;
mod viewer;
mod widgets;
mod wording;
mod work;

use std::{ffi::OsString, path::PathBuf, process::ExitCode, sync::Arc};

use eframe::egui::ViewportBuilder;

const NAME: &str = "RLE Studio";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const ICON: &[u8] = include_bytes!("../../assets/icon.png");
const MIN_WINDOW_SIZE: [f32; 2] = [900.0, 600.0];
const USAGE: &str = "Usage: rle-studio [FILE...]

Opens the RLE Studio window. One file opens in the Image tab; a folder or several files go to the Batch tab.
For scripts there is the `rle` command.";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let paths = match arguments.first().and_then(|first| first.to_str()) {
        Some("-h" | "--help") => return print_line(USAGE),
        Some("-V" | "--version") => return print_line(&format!("rle-studio {VERSION}")),
        Some("--") => &arguments[1..],
        _ => &arguments[..],
    };
    match run(paths.iter().map(PathBuf::from).collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let message = format!("the window could not be opened: {error}");
            if cfg!(windows) {
                // There is no console to print to.
                rfd::MessageDialog::new().set_title(NAME).set_description(wording::sentence(message)).show();
            } else {
                eprintln!("rle-studio: {message}");
            }
            ExitCode::FAILURE
        }
    }
}

fn print_line(text: &str) -> ExitCode {
    use std::io::Write;
    // `println!` would panic on a closed pipe.
    writeln!(std::io::stdout(), "{text}").map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(paths: Vec<PathBuf>) -> eframe::Result {
    let viewport = ViewportBuilder::default()
        .with_title(NAME)
        .with_app_id("rle-studio")
        .with_inner_size([1280.0, 840.0])
        .with_min_inner_size(MIN_WINDOW_SIZE)
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default());
    // Dithering would add noise to pixels that must be shown as they are.
    let options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    let desktop =
        state::Desktop { file_dialog: Arc::new(system_dialog::ask), show_folder: Arc::new(|path| open::that(path)) };
    eframe::run_native(NAME, options, Box::new(|creation| Ok(Box::new(app::App::new(creation, paths, desktop)))))
}
