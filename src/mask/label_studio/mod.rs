//! Label Studio's JSON: tasks, their annotations, and the brush results in those.

mod brush;

use serde_json::{Value, json};

use super::{
    Format, MaskSet, Order, Size,
    read::{Collector, fields},
    set::json_lines,
    shape::Shape,
};
use crate::{Error, Result};

/// Whether an object is a task, an annotation or a result, in the full export or in JSON-MIN.
pub(super) fn owns(item: &Value) -> bool {
    let has_results = || item.as_object().into_iter().flat_map(|it| it.values()).any(has_brush);
    is_brush(item) || item["result"].is_array() || item["data"].is_object() || has_results()
}

/// Whether a bare list of numbers starts as a brush does.
pub(super) fn is_stream(numbers: &[u64]) -> bool {
    numbers.get(4..6) == Some(&brush::SIGNATURE) && numbers.iter().all(|&number| number <= u8::MAX.into())
}

/// Each annotation and prediction of a task is a picture of its own, since each is one opinion of the whole image.
pub(super) fn read(item: &Value, into: &mut Collector) -> Result<()> {
    into.found(Format::LabelStudio);
    if is_brush(item) {
        let picture = into.unnamed_picture(size_of(item).unwrap_or_default());
        return read_result(item, picture, into);
    }
    let data = item.get("data").unwrap_or(item);
    let opinions = ["annotations", "completions", "predictions"].iter().flat_map(|&key| fields::items(&item[key]));
    let opinions = opinions.filter(|opinion| opinion["was_cancelled"] != true).map(|opinion| &opinion["result"]);
    let own_results = item.as_object().into_iter().flat_map(|it| it.values()).filter(|list| has_brush(list));
    for results in opinions.chain(own_results).map(fields::items) {
        let size = match results.iter().find(|result| is_brush(result)) {
            Some(_) => None,
            None => match fields::size(&data["width"], &data["height"]) {
                Ok(Some(size)) if results.is_empty() => Some(size),
                _ => {
                    into.skip();
                    continue;
                }
            },
        };
        let picture = into.new_picture(&name_of(item, data), size);
        for result in results {
            read_result(result, picture, into)?;
        }
    }
    Ok(())
}

fn read_result(result: &Value, picture: usize, into: &mut Collector) -> Result<()> {
    if !is_brush(result) {
        into.skip();
        return Ok(());
    }
    let place = into.next_place();
    let value = value_of(result);
    let class = value["brushlabels"][0].as_str().or(value["labels"][0].as_str());
    let mut add = || {
        into.set_size(picture, size_of(result)?)?;
        let shape = shape_of(&fields::whole_numbers(&value["rle"])?, into)?;
        into.add(picture, place, class, shape)
    };
    add().map_err(|error| into.damaged_in(picture, place, error))
}

pub(super) fn shape_of(numbers: &[u64], into: &mut Collector) -> Result<Shape> {
    let byte = |&number: &u64| u8::try_from(number).map_err(|_| Error::invalid(format!("{number} is not a byte")));
    let brush = brush::decode(&numbers.iter().map(byte).collect::<Result<Vec<_>>>()?)?;
    if brush.is_soft {
        into.note("some pixels are only partly covered by the brush, and count as mask");
    }
    Shape::counts(Order::Row, &brush.counts)
}

fn value_of(result: &Value) -> &Value {
    result.get("value").unwrap_or(result)
}

fn is_brush(result: &Value) -> bool {
    value_of(result)["rle"].is_array()
}

fn has_brush(results: &Value) -> bool {
    fields::items(results).iter().any(is_brush)
}

fn size_of(result: &Value) -> Result<Option<Size>> {
    fields::size(&result["original_width"], &result["original_height"])
}

/// The last part of the image's address, or else the task's id.
fn name_of(task: &Value, data: &Value) -> String {
    let any_text = || task["data"].as_object()?.values().find_map(Value::as_str);
    let address = data["image"].as_str().or_else(any_text).filter(|address| !address.starts_with("data:"));
    let name = address.map(|address| {
        if !address.starts_with('/') && !address.contains("://") {
            return address;
        }
        // Local storage has the path in the query, and cloud storage a signature.
        let path = address.split_once("?d=").map_or(address, |(_, path)| path);
        path.split('?').next().and_then(|path| path.rsplit('/').next()).unwrap_or(path)
    });
    name.map(str::to_owned).or_else(|| fields::text(&task["id"])).unwrap_or_default()
}

/// `tag` and `image` are the names in Label Studio's template for brush labels.
pub(super) fn write(set: &MaskSet) -> Result<String> {
    let mut tasks = Vec::new();
    for image in &set.images {
        let Size { width, height } = image.size;
        let mut results = Vec::new();
        for (label, mask) in &image.masks {
            results.push(json!({
                "id": format!("mask{}", results.len() + 1),
                "type": "brushlabels",
                "from_name": "tag",
                "to_name": "image",
                "original_width": width,
                "original_height": height,
                "image_rotation": 0,
                "value": { "format": "rle", "brushlabels": [label.name()], "rle": brush::encode(mask)? },
            }));
        }
        let data = json!({ "image": image.name, "width": width, "height": height });
        tasks.push(json!({ "data": data, "annotations": [{ "result": results }] }).to_string());
    }
    Ok(json_lines(&tasks) + "\n")
}
