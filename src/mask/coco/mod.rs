//! COCO's JSON.

pub(super) mod polygon;
pub(super) mod string;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{
    Format, Mask, MaskSet, Order, Place, Rect, Size,
    labels::Label,
    read::{Collector, fields, literal},
    set::json_lines,
    shape::Shape,
};
use crate::{Error, Result};

/// Takes in an item of a dataset's `images`.
pub(super) fn read_image(image: &Value, into: &mut Collector) -> Result<()> {
    let Some(id) = fields::text(&image["id"]) else { return Ok(()) };
    into.found(Format::Coco);
    let picture = into.picture(&id);
    let name = image["file_name"].as_str().or_else(|| image["coco_url"].as_str()?.rsplit('/').next());
    let described = name.map_or(Ok(()), |name| into.set_name(picture, name));
    described
        .and_then(|()| into.set_size(picture, fields::size(&image["width"], &image["height"])?))
        .map_err(|error| into.damaged(format_args!("image {id}"), error))
}

/// Takes in a dataset's `categories`, after its annotations.
pub(super) fn read_categories(categories: &Value, into: &mut Collector) {
    for category in fields::items(categories) {
        if let (Some(id), Some(name)) = (fields::text(&category["id"]), category["name"].as_str()) {
            into.classes.rename(&id, name);
        }
    }
}

/// Takes in an annotation, a result, or a bare `{"size": ..., "counts": ...}`.
pub(super) fn read_annotation(annotation: &Value, into: &mut Collector) -> Result<()> {
    into.found(Format::Coco);
    let next = into.next_place();
    let place = annotation["id"].as_u64().map_or(next, Place::Annotation);
    let segmentation = if annotation["counts"].is_null() { &annotation["segmentation"] } else { annotation };
    if segmentation.is_null() || segmentation.as_array().is_some_and(Vec::is_empty) {
        into.skip();
        return Ok(());
    }
    let mut add = || {
        let size = size_of(segmentation)?;
        let picture = match fields::text(&annotation["image_id"]) {
            Some(id) => into.picture(&id),
            None => into.unnamed_picture(size),
        };
        into.set_size(picture, size)?;
        into.add(picture, place, fields::text(&annotation["category_id"]).as_deref(), shape_of(segmentation)?)
    };
    add().map_err(|error| into.damaged(place, error))
}

fn size_of(segmentation: &Value) -> Result<Option<Size>> {
    match (&segmentation["size"], fields::items(&segmentation["size"])) {
        (Value::Null, _) => Ok(None),
        (_, [height, width]) => fields::size(width, height),
        _ => Err(Error::invalid("size must be [height, width]")),
    }
}

pub(super) fn shape_of(segmentation: &Value) -> Result<Shape> {
    match (segmentation, &segmentation["counts"]) {
        // Some programs store what Python prints for the bytes.
        (_, Value::String(counts)) => Shape::compressed(&literal::unquoted(counts)),
        (_, counts @ Value::Array(_)) => Shape::counts(Order::Column, &fields::whole_numbers(counts)?),
        (Value::Array(items), _) if items.iter().all(Value::is_array) => polygons(items),
        (Value::Array(_), _) => polygons(std::slice::from_ref(segmentation)),
        _ => Err(Error::invalid("the segmentation has neither counts nor polygons")),
    }
}

fn polygons(lists: &[Value]) -> Result<Shape> {
    let snap = |value| polygon::snap(fields::coordinate(value)?);
    let polygons = lists.iter().map(|list| fields::items(list).iter().map(snap).collect());
    Shape::polygons(&polygons.collect::<Result<Vec<_>>>()?)
}

pub(super) fn write(set: &MaskSet) -> Result<String> {
    if let [image] = &set.images[..]
        && !image.is_split
    {
        return Ok(segmentation(&image.masks[0].1)? + "\n");
    }
    let category_ids = category_ids(set);
    let mut images = Vec::new();
    let mut annotations = Vec::new();
    for (image, image_id) in set.images.iter().zip(1..) {
        let Size { width, height } = image.size;
        let name = ascii_json(&image.name);
        images.push(format!(r#"{{"id": {image_id}, "file_name": {name}, "width": {width}, "height": {height}}}"#));
        for (label, mask) in &image.masks {
            let Rect { left, top, width, height } = mask.bounds().unwrap_or_default();
            let fields = [
                format!(r#""id": {}, "image_id": {image_id}"#, annotations.len() + 1),
                format!(r#""category_id": {}, "iscrowd": 0"#, category_ids[label]),
                format!(r#""area": {}, "bbox": [{left}, {top}, {width}, {height}]"#, mask.area()),
                format!(r#""segmentation": {}"#, segmentation(mask)?),
            ];
            annotations.push(format!("{{{}}}", fields.join(", ")));
        }
    }
    let category = |(label, id): (&Label, _)| format!(r#"{{"id": {id}, "name": "{}"}}"#, label.name());
    let categories: Vec<_> = category_ids.iter().map(category).collect();
    let [images, categories, annotations] = [images, categories, annotations].map(|items| json_lines(&items));
    // pycocotools needs `info` to load results against a dataset.
    let lists = format!(r#""images": {images}, "categories": {categories}, "annotations": {annotations}"#);
    Ok(format!("{{\"info\": {{}}, \"licenses\": [], {lists}}}\n"))
}

fn segmentation(mask: &Mask) -> Result<String> {
    let Size { width, height } = mask.size();
    Ok(format!(r#"{{"size": [{height}, {width}], "counts": {}}}"#, json!(mask.to_coco()?)))
}

/// A grey or an index is its own id. Other labels are numbered after the highest of those.
fn category_ids(set: &MaskSet) -> BTreeMap<Label, u32> {
    let labels = set.labels();
    let value = |label: &Label| if let Label::Value(value) = label { Some(u32::from(*value)) } else { None };
    let mut last = labels.iter().filter_map(value).max().unwrap_or(0);
    let mut next = || {
        last += 1;
        last
    };
    labels.iter().map(|label| (*label, value(label).unwrap_or_else(&mut next))).collect()
}

/// A JSON string in ASCII, since pycocotools opens files in whatever encoding the system prefers.
fn ascii_json(text: &str) -> String {
    let escape = |unit: u16| if unit < 0x7f { char::from(unit as u8).to_string() } else { format!("\\u{unit:04x}") };
    json!(text).to_string().encode_utf16().map(escape).collect()
}
