//! Writes tasks for Label Studio's template for brush labels, whose tags are named `tag` and `image`.

use std::{
    collections::HashSet,
    io::{self, Write},
};

use serde::Serialize;
use serde_json::Value;

use super::{ATTRIBUTES, FILE_NAME, IMAGE_ID, IMAGE_URL, IS_CROWD, MADE_UP_ID, brush, task::path_of};
use crate::{
    Result,
    mask::{
        LossKind, Picture, Size,
        details::{Fields, id_number},
        loss::Losses,
        write::{Dataset, Instance, JsonLines, Output},
    },
};

#[derive(Serialize)]
struct BrushResult<'a> {
    id: &'a str,
    r#type: &'static str,
    from_name: &'static str,
    to_name: &'static str,
    original_width: u32,
    original_height: u32,
    image_rotation: u32,
    value: BrushValue<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    meta: Fields,
}

#[derive(Serialize)]
struct BrushValue<'a> {
    format: &'static str,
    brushlabels: [&'a str; 1],
    rle: Vec<u8>,
}

pub fn write(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<()> {
    for picture in dataset.pictures.iter().filter(|picture| !picture.records.is_empty()) {
        dataset.size_of(picture).map_or(Ok(()), brush::check_size)?;
    }
    dataset.lose_coco_fields(&mut output.losses);
    dataset.lose_unused_classes(&mut output.losses);
    let mut lines = JsonLines::default();
    for picture in &dataset.pictures {
        let data = Value::from(data_of(dataset, picture, &mut output.losses));
        let is_predicted = !picture.records.is_empty() && picture.records.iter().all(|it| it.score().is_some());
        let opinions = if is_predicted { "predictions" } else { "annotations" };
        write!(output.text, r#"{}{{"data":{data},"{opinions}":[{{"result":["#, lines.separator())?;
        let mut ids = HashSet::new();
        for (index, record) in picture.records.iter().enumerate() {
            let instance = dataset.instance(picture, record, &mut output.losses)?;
            // Results with one id would be one region.
            let id = match &instance.details.id {
                Some(id) if is_safe_id(id) && ids.insert(id.clone()) => id.clone(),
                own => {
                    output.losses.add_if(own.is_some(), LossKind::MaskIds);
                    format!("{MADE_UP_ID}{}", index + 1)
                }
            };
            if index > 0 {
                write!(output.text, ",")?;
            }
            write_result(&id, &dataset.classes[instance.class].name, instance, output)?;
        }
        write!(output.text, "]}}]}}")?;
    }
    Ok(writeln!(output.text, "{}", lines.end())?)
}

fn data_of(dataset: &Dataset<'_>, picture: &Picture, losses: &mut Losses) -> Fields {
    let name = dataset.name_of(picture);
    let mut others = picture.fields.get();
    let mut data = Fields::new();
    let leads_to_image = |url: &str| url.starts_with("data:") || path_of(url) == name;
    if others.get(IMAGE_URL).and_then(Value::as_str).is_some_and(leads_to_image) {
        data.insert("image".to_owned(), others.shift_remove(IMAGE_URL).into());
    } else {
        data.insert("image".to_owned(), name.into());
        if path_of(name) != name {
            data.insert(FILE_NAME.to_owned(), name.into());
        }
    }
    if let Some(Size { width, height }) = dataset.size_of(picture) {
        data.insert("width".to_owned(), width.into());
        data.insert("height".to_owned(), height.into());
    }
    if let Some(id) = picture.id.as_deref() {
        data.insert(IMAGE_ID.to_owned(), id_number(id).map_or(id.into(), Value::from));
    }
    for (name, value) in others {
        losses.add_if(data.contains_key(&name), LossKind::PictureFields);
        data.entry(name).or_insert(value);
    }
    data
}

/// Label Studio gives a meaning to other characters, such as `#`.
fn is_safe_id(id: &str) -> bool {
    !id.is_empty()
        && !id.starts_with(MADE_UP_ID)
        && id.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it))
}

fn write_result(id: &str, label: &str, instance: Instance, output: &mut Output<'_>) -> Result<()> {
    instance.lose_coco_fields(&mut output.losses);
    let Instance { mask, details, .. } = instance;
    let mut meta = Fields::new();
    if details.is_crowd {
        meta.insert(IS_CROWD.to_owned(), 1.into());
    }
    if !details.attributes.is_empty() {
        meta.insert(ATTRIBUTES.to_owned(), details.attributes.into());
    }
    let result = BrushResult {
        id,
        r#type: "brushlabels",
        from_name: "tag",
        to_name: "image",
        original_width: mask.size().width,
        original_height: mask.size().height,
        image_rotation: 0,
        value: BrushValue { format: "rle", brushlabels: [label], rle: brush::encode(&mask)? },
        score: details.score,
        meta,
    };
    output.mask_count += 1;
    Ok(serde_json::to_writer(&mut output.text, &result).map_err(io::Error::from)?)
}
