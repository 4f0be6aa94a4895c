//! Writes a dataset, with each image, category and annotation on a line of its own.

use std::io::Write;

use serde_json::{Value, json};

use crate::{
    Result,
    mask::{
        LossKind, Mask, Rect, Size,
        details::{Fields, id_number},
        write::{Dataset, Instance, JsonLines, Output},
    },
};

const IMAGE_MEMBERS: [&str; 4] = ["id", "file_name", "width", "height"];

pub fn write(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<()> {
    let mut others = dataset.fields.clone();
    // pycocotools needs `info` to load results against a dataset.
    let info = ascii_json(&others.shift_remove("info").unwrap_or(json!({})));
    let licenses = ascii_json(&others.shift_remove("licenses").unwrap_or(json!([])));
    write!(output.text, r#"{{"info": {info}, "licenses": {licenses}{}, "images": "#, members(&others))?;
    let image_ids = write_images(dataset, output)?;
    write!(output.text, r#", "categories": "#)?;
    let category_ids = write_categories(dataset, output)?;
    write!(output.text, r#", "annotations": "#)?;
    write_annotations(dataset, &image_ids, &category_ids, output)?;
    Ok(writeln!(output.text, "}}")?)
}

/// Returns the id of each picture.
fn write_images(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<Vec<i64>> {
    let ids = dataset.picture_numbers(1, &mut output.losses);
    let mut lines = JsonLines::default();
    for (picture, id) in dataset.pictures.iter().zip(&ids) {
        let name = ascii_json(&dataset.name_of(picture).into());
        write!(output.text, r#"{}{{"id": {id}, "file_name": {name}"#, lines.separator())?;
        if let Some(Size { width, height }) = dataset.size_of(picture) {
            write!(output.text, r#", "width": {width}, "height": {height}"#)?;
        }
        let mut fields = picture.fields.get();
        for taken in IMAGE_MEMBERS {
            output.losses.add_if(fields.shift_remove(taken).is_some(), LossKind::PictureFields);
        }
        write!(output.text, "{}}}", members(&fields))?;
    }
    write!(output.text, "{}", lines.end())?;
    Ok(ids)
}

/// Returns the id of each class. One that is a number stays, and the others are numbered after the highest of those.
fn write_categories(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<Vec<i64>> {
    let mut highest = dataset.classes.iter().filter_map(|class| id_number(&class.id)).fold(0, i64::max);
    let mut ids = vec![0; dataset.classes.len()];
    let mut lines = JsonLines::default();
    for index in dataset.class_order() {
        let class = &dataset.classes[index];
        let id = id_number(&class.id).unwrap_or_else(|| {
            output.losses.add_if(class.id != class.name, LossKind::ClassIds);
            highest += 1;
            highest
        });
        let (name, others) = (ascii_json(&class.name.as_str().into()), members(&class.fields.get()));
        write!(output.text, r#"{}{{"id": {id}, "name": {name}{others}}}"#, lines.separator())?;
        ids[index] = id;
    }
    write!(output.text, "{}", lines.end())?;
    Ok(ids)
}

fn write_annotations(
    dataset: &Dataset<'_>,
    image_ids: &[i64],
    category_ids: &[i64],
    output: &mut Output<'_>,
) -> Result<()> {
    let ids = dataset.mask_numbers(1, &mut output.losses);
    let mut lines = JsonLines::default();
    for (picture, image_id) in dataset.pictures.iter().zip(image_ids) {
        for record in &picture.records {
            let instance = dataset.instance(picture, record, &mut output.losses)?;
            // It has no id, so the masks are numbered anew and none is left with the id of another.
            if instance.is_placeholder() {
                output.losses.add(LossKind::EmptyMasks, 1);
                continue;
            }
            let (id, category_id) = (ids[output.mask_count], category_ids[instance.class]);
            write!(output.text, r#"{}{{"id": {id}, "image_id": {image_id}"#, lines.separator())?;
            write!(output.text, r#", "category_id": {category_id}, {}}}"#, annotation_members(instance)?)?;
            output.mask_count += 1;
        }
    }
    Ok(write!(output.text, "{}", lines.end())?)
}

/// An area and a box that the source states are kept, since evaluation goes by them.
fn annotation_members(Instance { mask, details, .. }: Instance) -> Result<String> {
    let mut others = details.coco;
    let mut stated = |name: &str| others.shift_remove(name).map(|value| ascii_json(&value));
    let area = stated("area").unwrap_or_else(|| mask.area().to_string());
    let bbox = stated("bbox").unwrap_or_else(|| {
        let Rect { left, top, width, height } = mask.bounds().unwrap_or_default();
        format!("[{left}, {top}, {width}, {height}]")
    });
    if let Some(score) = details.score {
        others.insert("score".to_owned(), score.into());
    }
    if !details.attributes.is_empty() {
        others.insert("attributes".to_owned(), details.attributes.into());
    }
    let (is_crowd, segmentation, others) = (u8::from(details.is_crowd), segmentation(&mask)?, members(&others));
    Ok(format!(r#""iscrowd": {is_crowd}, "area": {area}, "bbox": {bbox}, "segmentation": {segmentation}{others}"#))
}

pub fn segmentation(mask: &Mask) -> Result<String> {
    let Size { width, height } = mask.size();
    Ok(format!(r#"{{"size": [{height}, {width}], "counts": {}}}"#, json!(mask.to_coco()?)))
}

/// Further members of an object, each with a comma in front.
fn members(fields: &Fields) -> String {
    let member =
        |(name, value): (&String, _)| format!(", {}: {}", ascii_json(&name.as_str().into()), ascii_json(value));
    fields.iter().map(member).collect()
}

/// JSON in ASCII, since pycocotools opens files in whatever encoding the system prefers.
fn ascii_json(value: &Value) -> String {
    let mut text = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ ..=b'~') => text.push(byte.into()),
            _ => text += &format!("\\u{unit:04x}"),
        }
    }
    text
}
