//! The real app, driven by the labels that a screen reader finds, with no display.

mod batch;
mod batch_list;
mod choosing;
mod comparing;
mod dialogs;
mod exporting;
mod frames;
mod goals;
mod images;
mod keyboard;
mod masks;
mod metadata;
mod opening;
mod packets;
mod painted;
mod pinning;
mod previews;
mod reading;
mod saving;
mod table;
mod text;
mod throughout;
mod timeline;
mod trust;
mod viewing;
mod window;
