//! Reads datasets, lists of results and single masks.

use serde_json::Value;

use super::polygon;
use crate::{
    Error, Result,
    mask::{
        Format, Mask, Order, Place, Size,
        details::{Details, Packed, other_fields},
        read::{Collector, fields, literal},
        shape::Shape,
    },
};

/// Takes in an item of a dataset's `images`.
pub fn read_image(image: &Value, into: &mut Collector) -> Result<()> {
    let Some(id) = fields::text(&image["id"]) else { return Ok(()) };
    into.found(Format::Coco);
    let picture = picture_with_id(&id, into);
    into.pictures[picture].fields = Packed::new(&other_fields(image, &["id", "file_name", "width", "height"]));
    let mut describe = || {
        if let Some(name) = image["file_name"].as_str().or_else(|| image["coco_url"].as_str()?.rsplit('/').next()) {
            into.set_name(picture, name)?;
        }
        into.set_size(picture, fields::size(&image["width"], &image["height"])?)
    };
    describe().or_else(|error| into.refuse(format_args!("image {id}"), error))
}

/// Takes in what a dataset has besides its images and annotations.
pub fn read_dataset(dataset: &Value, into: &mut Collector) {
    for category in fields::items(&dataset["categories"]) {
        if let Some(id) = fields::text(&category["id"]) {
            let name = fields::text(&category["name"]);
            into.classes.declare(&id, name.as_ref().unwrap_or(&id), &other_fields(category, &["id", "name"]));
        }
    }
    let says_something = |value: &Value| match value {
        Value::Array(items) => !items.is_empty(),
        Value::Object(members) => !members.is_empty(),
        other => !other.is_null(),
    };
    let others = other_fields(dataset, &["images", "annotations", "categories"]);
    into.fields.extend(others.into_iter().filter(|(_, value)| says_something(value)));
}

/// Whether an object has counts or polygons as COCO has them, and not only a member of the same name.
pub fn has_mask(object: &Value) -> bool {
    let has_counts = |value: &Value| value["counts"].is_string() || value["counts"][0].is_number();
    let first = &object["segmentation"][0];
    [object, &object["segmentation"], first].into_iter().any(has_counts) || first.is_array() || first.is_number()
}

/// Takes in an annotation, a result, or a bare `{"size": ..., "counts": ...}`.
pub fn read_annotation(annotation: &Value, into: &mut Collector) -> Result<()> {
    into.found(Format::Coco);
    let next = into.next_place();
    let place = annotation["id"].as_u64().map_or(next, Place::Annotation);
    let segmentation = if annotation["counts"].is_null() { &annotation["segmentation"] } else { annotation };
    if segmentation.is_null() || segmentation.as_array().is_some_and(Vec::is_empty) {
        into.skip();
        return Ok(());
    }
    let mut add = || {
        let size = size_of(segmentation.get(0).unwrap_or(segmentation))?;
        let picture = match fields::text(&annotation["image_id"]) {
            Some(id) => picture_with_id(&id, into),
            None => into.unnamed_picture(size),
        };
        into.set_size(picture, size)?;
        let shape = shape_of(segmentation, into)?;
        into.add(picture, place, fields::text(&annotation["category_id"]).as_deref(), shape, &details_of(annotation))
    };
    add().or_else(|error| into.refuse(place, error))
}

fn picture_with_id(id: &str, into: &mut Collector) -> usize {
    let picture = into.picture(id);
    into.pictures[picture].id.get_or_insert_with(|| id.into());
    picture
}

fn details_of(annotation: &Value) -> Details {
    let known = ["id", "image_id", "category_id", "segmentation", "size", "counts", "iscrowd"];
    let mut details = Details { coco: other_fields(annotation, &known), ..Details::default() };
    // An id that is a number is in the mask's place already.
    if !annotation["id"].is_u64() {
        details.id = fields::text(&annotation["id"]);
    }
    details.is_crowd = fields::is_set(&annotation["iscrowd"]);
    details.score = fields::real(&annotation["score"]);
    if details.score.is_some() {
        details.coco.shift_remove("score");
    }
    if let Value::Object(attributes) = &annotation["attributes"] {
        details.attributes = attributes.clone();
        details.coco.shift_remove("attributes");
    }
    details
}

fn size_of(segmentation: &Value) -> Result<Option<Size>> {
    match (&segmentation["size"], fields::items(&segmentation["size"])) {
        (Value::Null, _) => Ok(None),
        (_, [height, width]) => fields::size(width, height),
        _ => Err(Error::invalid("size must be [height, width]")),
    }
}

pub fn shape_of(segmentation: &Value, into: &mut Collector) -> Result<Shape> {
    match segmentation {
        Value::Array(items) if items.iter().all(Value::is_array) => polygons(items, into),
        Value::Array(items) if items.iter().all(Value::is_object) => union_of_counts(items, into),
        Value::Array(_) => polygons(std::slice::from_ref(segmentation), into),
        _ => counts(&segmentation["counts"]),
    }
}

fn counts(counts: &Value) -> Result<Shape> {
    match counts {
        // Some programs store what Python prints for the bytes.
        Value::String(counts) => Shape::compressed(&literal::unquoted(counts)),
        Value::Array(_) => Shape::counts(Order::Column, &fields::whole_numbers(counts)?),
        _ => Err(Error::invalid("the segmentation has neither counts nor polygons")),
    }
}

/// The parts of one object, which pycocotools merges as it does polygons.
fn union_of_counts(parts: &[Value], into: &Collector) -> Result<Shape> {
    let mask_of = |part: &Value| {
        let shape = counts(&part["counts"])?;
        let size = size_of(part)?.ok_or_else(|| Error::invalid("a part of the segmentation has no size"))?;
        shape.to_mask(size, Order::Column, into.limits)
    };
    Shape::of_mask(&Mask::union(&parts.iter().map(mask_of).collect::<Result<Vec<_>>>()?)?)
}

fn polygons(lists: &[Value], into: &mut Collector) -> Result<Shape> {
    let snap = |value| polygon::snap(fields::coordinate(value)?);
    let mut polygons = Vec::new();
    for list in lists {
        let coordinates = fields::items(list).iter().map(snap).collect::<Result<Vec<_>>>()?;
        let (corners, odd) = coordinates.as_chunks();
        if !odd.is_empty() {
            into.note("some polygons end with half a corner, which is ignored");
        }
        polygons.push(corners.to_vec());
    }
    Ok(Shape::polygons(&polygons))
}
