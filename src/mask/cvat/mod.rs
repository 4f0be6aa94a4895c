//! CVAT's XML, and the shapes of its API. Counts go row by row inside a box.

mod api;
mod meta;
mod shapes;
mod write;
mod xml;

pub(super) use api::{read_shape, shape_of_points};
pub(super) use write::write;
pub(super) use xml::read_xml;

// CVAT has no field for these three, so they are attributes. Datumaro, its converter, has the first two names too.
const SCORE: &str = "score";
const IS_CROWD: &str = "is_crowd";
const ANNOTATION_ID: &str = "annotation_id";

// These are fields in CVAT, and attributes in the other formats.
const OCCLUDED: &str = "occluded";
const GROUP_ID: &str = "group_id";
const TRACK_ID: &str = "track_id";

/// What a project's export says of each image or track.
const PICTURE_FIELDS: [&str; 2] = ["subset", "task_id"];
