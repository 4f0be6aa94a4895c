//! Which images a task is about, and what they are called.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::{FILE_NAME, IMAGE_ID, IMAGE_URL, read::has_brush};
use crate::{
    formats,
    mask::{
        Picture, Size,
        details::{Packed, other_fields},
        read::fields,
    },
};

/// What JSON-MIN puts beside a task's data.
#[rustfmt::skip]
const RECORD_KEYS: [&str; 8] = [
    "id", "annotator", "annotation_id", "created_at", "updated_at", "lead_time", "agreement", "result",
];

pub struct Task<'a> {
    item: &'a Value,
    /// In JSON-MIN, that is the task itself.
    data: &'a Value,
    /// The member of the data that has the image, or a list of them.
    image_key: Option<&'a str>,
}

impl<'a> Task<'a> {
    pub fn new(item: &'a Value) -> Self {
        let data = item.get("data").filter(|data| data.is_object()).unwrap_or(item);
        let members = data.as_object().into_iter().flatten();
        let texts: Vec<_> = members.filter_map(|(key, value)| Some((key.as_str(), address_in(value, 0)?))).collect();
        let is_only_text = texts.len() == 1 && item["data"].is_object();
        let image = texts.iter().find(|(key, _)| *key == "image");
        let image = image.or_else(|| texts.iter().find(|(_, text)| is_of_image(text)));
        let image = image.or_else(|| texts.iter().find(|(_, text)| is_only_text || is_url(text)));
        Self { item, data, image_key: image.map(|(key, _)| *key) }
    }

    pub fn has_image(&self) -> bool {
        self.image_key.is_some()
    }

    /// The member of the data that the image tag of this name shows. Only the labelling setup says so for certain,
    /// but a tag is usually named after its member. If it is not, it shows the task's image unless there are others.
    pub fn key_of_tag(&self, tag: &'a str, is_only_tag: bool) -> &'a str {
        match self.image_key {
            Some(key) if is_only_tag && address_in(&self.data[tag], 0).is_none() => key,
            _ => tag,
        }
    }

    /// The key and index of each image in the task's own member.
    pub fn images(&self) -> impl Iterator<Item = (&'a str, usize)> {
        let key = self.image_key.unwrap_or_default();
        (0..fields::items(&self.data[key]).len().max(1)).map(move |index| (key, index))
    }

    /// The size that we write into the data.
    pub fn size(&self) -> Option<Size> {
        fields::size(&self.data["width"], &self.data["height"]).unwrap_or_default()
    }

    /// A picture for the image under `key`, at `index` if that is a list. With no address, it is named by its id.
    pub fn picture(&self, key: &str, index: usize, size: Option<Size>) -> Picture {
        let task_id = fields::text(&self.item["id"]);
        let mut picture = Picture::new(task_id.as_deref().unwrap_or_default(), size);
        picture.id = fields::text(&self.data[IMAGE_ID]).or(task_id).map(Box::from);
        let mut others = other_fields(self.data, &[key, IMAGE_ID, "width", "height"]);
        if !self.item["data"].is_object() {
            others.retain(|name, value| !RECORD_KEYS.contains(&name.as_str()) && !has_brush(value));
        }
        match address_in(&self.data[key], index) {
            None => {}
            Some(address) if address.starts_with("data:") => _ = others.insert(IMAGE_URL.to_owned(), address.into()),
            Some(address) if self.data[FILE_NAME] == address => {
                picture.name = address.into();
                others.shift_remove(FILE_NAME);
            }
            Some(address) => {
                let path = path_of(address);
                let name = if is_url(address) { path.rsplit('/').next().unwrap_or_default() } else { &path };
                picture.name = name.into();
                picture.path = Some(path.as_ref().into());
                if path != address {
                    others.insert(IMAGE_URL.to_owned(), address.into());
                }
            }
        }
        picture.fields = Packed::new(&others);
        picture
    }
}

/// The file name in an address, with the folders that are the user's own.
pub fn path_of(address: &str) -> Cow<'_, str> {
    let path = if let Some((_, query)) = address.split_once("?d=") {
        // Local storage has the path in the query.
        query.split('?').next().unwrap_or(query)
    } else if is_url(address) {
        // Cloud storage has a signature there.
        let address = address.split('?').next().unwrap_or(address);
        let path = address.split_once("://").map_or(address, |(_, rest)| rest.split_once('/').map_or(rest, |it| it.1));
        // An upload lies in a folder that is named by the project's number.
        match path.split_once("data/upload/") {
            Some((_, upload)) => upload.rsplit('/').next().unwrap_or(upload),
            None => path,
        }
    } else {
        address
    };
    percent_decode_str(path).decode_utf8().unwrap_or(path.into())
}

fn address_in(value: &Value, index: usize) -> Option<&str> {
    value.as_str().or_else(|| value[index].as_str())
}

fn is_url(text: &str) -> bool {
    text.starts_with('/') || text.contains("://")
}

fn is_of_image(text: &str) -> bool {
    let has_extension = |(_, extension): (&str, &str)| formats::EXTENSIONS.contains(&&*extension.to_ascii_lowercase());
    text.starts_with("data:image/") || path_of(text).rsplit_once('.').is_some_and(has_extension)
}
