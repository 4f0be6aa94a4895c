//! Segmentation masks in the run-length formats of COCO, Kaggle, Label Studio and CVAT. It needs the feature `mask`.
//!
//! ```
//! use rle_studio::mask::{Format, Geometry, MaskFile, MaskSet, Order, Size};
//! use rle_studio::Limits;
//!
//! let file = MaskFile::parse(b"4 4 9 1 12 1", Limits::default())?;
//! assert!(file.needs_size() && file.needs_order());
//! let geometry = Geometry::new(Some(Size::new(4, 3)), Order::Column);
//! let bitmap = file.mask(0, 0, geometry)?.to_bitmap()?;
//!
//! let mut set = MaskSet::new();
//! set.add_image("m.png", &bitmap)?;
//! assert_eq!(set.write(Format::Coco, Order::Column)?, "{\"size\": [3, 4], \"counts\": \"341M10\"}\n");
//! # Ok::<(), rle_studio::Error>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Tell whether a file or a pasted string holds masks | [`recognizes`] |
//! | List its pictures and masks, and decode them | [`MaskFile`] |
//! | Convert it to another format | [`MaskFile::write_as`] |
//! | Tell whether an image is a mask | [`label_count`] |
//! | Write images as masks | [`MaskSet`] |
//! | Work with one mask, or merge several | [`Mask`] |
//! | Compare detections with the ground truth | [`iou()`], [`box_iou`] |

mod classes;
mod coco;
mod combine;
mod cvat;
mod details;
mod file;
mod format;
mod geometry;
mod iou;
mod kaggle;
mod label_studio;
mod labels;
mod loss;
mod pixels;
mod read;
mod render;
mod runs;
mod save;
mod set;
mod shape;
mod write;

pub use classes::Class;
pub use coco::string::compress_counts;
pub use file::{MaskFile, Picture, Place, Record};
pub use format::Format;
pub use geometry::{Geometry, Order, Rect, Size};
pub use iou::{box_iou, iou};
pub use labels::label_count;
pub use loss::{Loss, LossKind};
pub use read::recognizes;
pub use render::{Overlap, Rendered, Values};
pub use runs::Mask;
pub use save::Export;
pub use set::MaskSet;
pub use write::Written;
