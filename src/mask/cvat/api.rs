//! The JSON of CVAT's API.

use serde_json::Value;

use super::{GROUP_ID, OCCLUDED, shapes};
use crate::{
    Error, Result,
    mask::{
        Format,
        details::{Details, Z_ORDER},
        read::{Collector, fields},
        shape::Shape,
    },
};

/// Takes in one of the API's `shapes`.
pub fn read_shape(shape: &Value, into: &mut Collector) -> Result<()> {
    into.found(Format::Cvat);
    let place = into.next_place();
    let outline = match shape["type"].as_str() {
        Some("mask") => fields::whole_numbers(&shape["points"]).and_then(|points| shape_of_points(&points)),
        Some("polygon") => shapes::polygon(fields::items(&shape["points"]).iter().map(fields::coordinate)),
        _ => {
            into.skip();
            return Ok(());
        }
    };
    let picture = shapes::frame(None, fields::text(&shape["frame"]).as_deref(), into);
    let class = fields::text(&shape["label_id"]);
    let added = outline.and_then(|outline| into.add(picture, place, class.as_deref(), outline, &details_of(shape)));
    added.or_else(|error| into.refuse_in(picture, place, error))
}

/// The API names an attribute only by its number.
fn details_of(shape: &Value) -> Details {
    let mut details = Details { id: fields::text(&shape["id"]), ..Details::default() };
    if shape[OCCLUDED] == true {
        details.attributes.insert(OCCLUDED.to_owned(), true.into());
    }
    for (field, name) in [(Z_ORDER, Z_ORDER), ("group", GROUP_ID)] {
        if let Some(number) = shape[field].as_i64().filter(|&number| number != 0) {
            details.attributes.insert(name.to_owned(), number.into());
        }
    }
    for attribute in fields::items(&shape["attributes"]) {
        if let Some(number) = fields::text(&attribute["spec_id"]) {
            details.attributes.insert(number, attribute["value"].clone());
        }
    }
    details
}

/// The counts, and then the first and last column and row of the box.
pub fn shape_of_points(points: &[u64]) -> Result<Shape> {
    let &[ref counts @ .., left, top, right, bottom] = points else {
        return Err(Error::invalid("the points do not end with a box"));
    };
    let side = |first: u64, last: u64| last.saturating_add(1).saturating_sub(first);
    Shape::boxed_counts([left, top, side(left, right), side(top, bottom)], counts)
}
