//! Label Studio's JSON: tasks, their annotations, and the brush results in those.

mod brush;
mod read;
mod task;
mod write;

pub(super) use read::{is_brush, is_stream, may_own, owns, read, read_bare_results, shape_of};
pub(super) use write::write;

// What a task's `data` holds besides its image. Label Studio keeps any member there.
const IMAGE_ID: &str = "image_id";
/// It repeats the image's address where that is a plain file name that would be misread as a URL.
const FILE_NAME: &str = "file_name";
/// The field of a picture that keeps the address of its image while it is in another format.
const IMAGE_URL: &str = "image_url";

// What a result's `meta` holds, under COCO's names. Label Studio keeps any member there too.
const IS_CROWD: &str = "iscrowd";
const ATTRIBUTES: &str = "attributes";

/// A result needs an id. One that has none gets this, and its position.
const MADE_UP_ID: &str = "mask";
