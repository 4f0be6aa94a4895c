//! Reads tasks, annotations and results, in the full export or in JSON-MIN.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::{ATTRIBUTES, IS_CROWD, MADE_UP_ID, brush, task::Task};
use crate::{
    Error, Result,
    mask::{
        Format, LossKind, Order, Size,
        details::{Details, other_fields},
        read::{Collector, fields},
        shape::Shape,
    },
};

/// The members of a value that name the class.
const LABEL_KEYS: [&str; 2] = ["brushlabels", "labels"];
/// Any of these in an annotation or a prediction tells who made it, or when.
const WORK_KEYS: [&str; 5] = ["completed_by", "annotator", "created_at", "lead_time", "model_version"];

/// Whether an object is Label Studio's, whatever its tags and columns are named.
pub fn owns(item: &Value) -> bool {
    let is_minimal_task = ["annotator", "annotation_id", "lead_time"].iter().all(|&key| item.get(key).is_some());
    is_brush(item) || is_minimal_task || own_results(item).next().is_some()
}

/// Whether an object that has no mask of another format looks like a task or an annotation.
pub fn may_own(item: &Value) -> bool {
    let is_of_coco = ["bbox", "category_id", "images", "shapes"].iter().any(|&key| item.get(key).is_some());
    let is_minimal_task = || item.get("id").is_some() && !is_of_coco && Task::new(item).has_image();
    item["result"].is_array() || item["data"].is_object() || is_minimal_task()
}

/// Whether a bare list of numbers starts as a brush does.
pub fn is_stream(numbers: &[u64]) -> bool {
    numbers.get(4..6) == Some(&brush::SIGNATURE) && numbers.iter().all(|&number| number <= u8::MAX.into())
}

/// Each annotation and prediction of a task has pictures of its own, since each is one opinion of the whole image.
pub fn read(item: &Value, into: &mut Collector) -> Result<()> {
    if is_brush(item) {
        return read_bare_results(std::slice::from_ref(item), into);
    }
    into.found(Format::LabelStudio);
    let task = Task::new(item);
    if item["data"].is_object() {
        into.losses.add(LossKind::PictureFields, other_fields(&item["meta"], &[]).len());
    }
    let opinions = ["annotations", "completions", "predictions"].iter().flat_map(|&key| fields::items(&item[key]));
    let opinions = opinions.filter(|opinion| opinion["was_cancelled"] != true && opinion.get("result").is_some());
    let opinions = opinions.map(|opinion| (opinion, &opinion["result"]));

    let mut drawn_images = HashSet::new();
    let mut size = task.size();
    for (opinion, results) in opinions.chain(own_results(item).map(|results| (item, results))) {
        into.losses.add_if(WORK_KEYS.iter().any(|&key| opinion.get(key).is_some()), LossKind::WorkRecords);
        let results = fields::items(results);
        if results.is_empty() && task.size().is_some() {
            for (key, index) in task.images() {
                into.push_picture(task.picture(key, index, task.size()));
                drawn_images.insert((key, index));
            }
        }
        size = size.or_else(|| results.iter().find_map(|result| size_of(result).unwrap_or_default()));

        let regions = regions(results, into);
        let is_only_tag = regions.iter().all(|region| region[0]["to_name"] == regions[0][0]["to_name"]);
        let mut pictures = HashMap::new();
        for region in &regions {
            let key = task.key_of_tag(region[0]["to_name"].as_str().unwrap_or_default(), is_only_tag);
            let index = region[0]["item_index"].as_u64().unwrap_or(0) as usize;
            let picture = pictures.entry((key, index));
            let picture = *picture.or_insert_with(|| into.push_picture(task.picture(key, index, None)));
            read_region(region, opinion["score"].as_f64(), picture, into)?;
        }
        drawn_images.extend(pictures.into_keys());
    }

    let is_list = task.images().count() > 1;
    if is_list || drawn_images.is_empty() {
        for (key, index) in task.images().filter(|image| !drawn_images.contains(image)) {
            // The images of a list need not have one size.
            into.undrawn.push(task.picture(key, index, if is_list { None } else { size }));
        }
    }
    Ok(())
}

/// Takes in results that come with no task.
pub fn read_bare_results(results: &[Value], into: &mut Collector) -> Result<()> {
    into.found(Format::LabelStudio);
    for region in regions(results, into) {
        let picture = into.unnamed_picture(size_of(region[0]).unwrap_or_default());
        read_region(&region, None, picture, into)?;
    }
    Ok(())
}

/// Groups the results by region. One with labels and choices has a result for each, with the same id and brush.
fn regions<'a>(results: &'a [Value], into: &mut Collector) -> Vec<Vec<&'a Value>> {
    let mut regions: Vec<Vec<&Value>> = Vec::new();
    let mut index_by_id = HashMap::new();
    for result in results.iter().filter(|result| is_brush(result)) {
        let id = result["id"].as_str();
        let is_same = |&&index: &&usize| value_of(regions[index][0])["rle"] == value_of(result)["rle"];
        match id.and_then(|id| index_by_id.get(id)).filter(is_same) {
            Some(&index) => regions[index].push(result),
            None => {
                if let Some(id) = id {
                    index_by_id.insert(id, regions.len());
                }
                regions.push(vec![result]);
            }
        }
    }
    for result in results.iter().filter(|result| !is_brush(result)) {
        match result["id"].as_str().and_then(|id| index_by_id.get(id)) {
            Some(&index) => regions[index].push(result),
            None => into.skip(),
        }
    }
    regions
}

/// The region's first result has its brush. `score` is that of the whole prediction.
fn read_region(region: &[&Value], score: Option<f64>, picture: usize, into: &mut Collector) -> Result<()> {
    let place = into.next_place();
    let lists = region.iter().flat_map(|result| LABEL_KEYS.map(|key| &value_of(result)[key]));
    let mut labels = lists.flat_map(fields::items).filter_map(Value::as_str);
    let class = labels.next();
    let mut details = details_of(region);
    details.score = details.score.or(score);
    let other_labels: Vec<_> = labels.filter(|&label| Some(label) != class).collect();
    if !other_labels.is_empty() {
        details.attributes.insert("other_labels".to_owned(), other_labels.into());
    }
    let mut add = || {
        into.set_size(picture, size_of(region[0])?)?;
        let shape = shape_of(&fields::whole_numbers(&value_of(region[0])["rle"])?, into)?;
        into.add(picture, place, class, shape, &details)
    };
    add().or_else(|error| into.refuse_in(picture, place, error))
}

fn details_of(region: &[&Value]) -> Details {
    let is_made_up = |id: &str| id.strip_prefix(MADE_UP_ID).is_some_and(|position| position.parse::<u64>().is_ok());
    let mut details = Details { id: fields::text(&region[0]["id"]).filter(|id| !is_made_up(id)), ..Details::default() };
    for result in region {
        let meta = &result["meta"];
        details.score = details.score.or(result["score"].as_f64());
        details.is_crowd |= fields::is_set(&meta[IS_CROWD]);
        details.attributes.extend(other_fields(meta, &[IS_CROWD, ATTRIBUTES]));
        details.attributes.extend(other_fields(&meta[ATTRIBUTES], &[]));
        // What a tag says of the region, such as a choice or a text, is an attribute by the tag's name.
        for (key, answer) in other_fields(&result["value"], &["format", "rle", "brushlabels", "labels"]) {
            let answer = if let [only] = fields::items(&answer) { only.clone() } else { answer };
            details.attributes.insert(result["from_name"].as_str().map_or(key, str::to_owned), answer);
        }
    }
    details
}

pub fn shape_of(numbers: &[u64], into: &mut Collector) -> Result<Shape> {
    let byte = |&number: &u64| u8::try_from(number).map_err(|_| Error::invalid(format!("{number} is not a byte")));
    let brush = brush::decode(&numbers.iter().map(byte).collect::<Result<Vec<_>>>()?)?;
    if brush.is_soft {
        into.note("some pixels are only partly covered by the brush, and count as mask");
        into.losses.add(LossKind::SoftEdges, 1);
    }
    Shape::counts(Order::Row, &brush.counts)
}

/// The lists of results that JSON-MIN has for each tag, or that an annotation has.
fn own_results(item: &Value) -> impl Iterator<Item = &Value> {
    item.as_object().into_iter().flat_map(|members| members.values()).filter(|list| has_brush(list))
}

fn value_of(result: &Value) -> &Value {
    result.get("value").unwrap_or(result)
}

pub fn is_brush(result: &Value) -> bool {
    value_of(result)["rle"].is_array()
}

pub fn has_brush(results: &Value) -> bool {
    fields::items(results).iter().any(is_brush)
}

fn size_of(result: &Value) -> Result<Option<Size>> {
    fields::size(&result["original_width"], &result["original_height"])
}
