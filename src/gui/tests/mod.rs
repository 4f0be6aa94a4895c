//! The real app, driven by the labels that a screen reader finds, with no display.

mod batch;
mod comparing;
mod dialogs;
mod exporting;
mod frames;
mod images;
mod metadata;
mod opening;
mod painted;
mod saving;
mod text;
mod throughout;
mod timeline;
mod trust;
mod viewing;
mod window;
