//! The real app, driven by the labels that a screen reader finds, with no display.

mod batch;
mod comparing;
mod dialogs;
mod exporting;
mod images;
mod opening;
mod painted;
mod saving;
mod text;
mod throughout;
mod viewing;
mod window;
