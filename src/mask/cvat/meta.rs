//! The `<meta>` of CVAT's XML: the labels, the types of their attributes, and the size of each task's video.

use std::collections::HashMap;

use serde_json::{Number, Value};

use crate::{
    Result,
    mask::{
        LossKind, Size,
        details::Fields,
        read::{Collector, fields},
    },
};

#[derive(Default)]
pub struct Meta {
    /// The id of the task that is being read, and the names of the label and the attribute.
    task: String,
    label: String,
    attribute: String,
    /// By the names of the label and the attribute.
    input_types: HashMap<(String, String), String>,
    /// The width and height, by the task's id. Outside any task, the id is empty.
    sizes: HashMap<String, [String; 2]>,
    has_work_records: bool,
}

impl Meta {
    /// Takes in an element that has ended. `path` names it and those around it.
    pub fn read(&mut self, path: &[&str], text: &str, into: &mut Collector) {
        match path {
            [.., "task", "id"] => self.task = text.trim().to_owned(),
            [.., "task"] => self.task.clear(),
            [.., "original_size", "width"] => self.sizes.entry(self.task.clone()).or_default()[0] = text.to_owned(),
            [.., "original_size", "height"] => self.sizes.entry(self.task.clone()).or_default()[1] = text.to_owned(),
            [.., "label", "name"] => {
                self.label = text.to_owned();
                into.classes.declare(text, text, &Fields::new());
            }
            [.., "attribute", "name"] => self.attribute = text.to_owned(),
            [.., "attribute", "input_type"] => {
                self.input_types.insert((self.label.clone(), self.attribute.clone()), text.to_owned());
            }
            [.., "label", "color"] => into.losses.add(LossKind::ClassFields, 1),
            [.., "meta"] => into.losses.add_if(self.has_work_records, LossKind::WorkRecords),
            _ => self.has_work_records |= !path.contains(&"labels") && !text.trim().is_empty(),
        }
    }

    /// The size of the frames of a track in this task. A track that names none has a size only if all tasks agree.
    pub fn video_size(&self, task: Option<&str>) -> Result<Option<Size>> {
        let sides = match task {
            Some(task) => self.sizes.get(task).or(self.sizes.get("")),
            None => self.sizes.values().next().filter(|&first| self.sizes.values().all(|other| other == first)),
        };
        sides.map_or(Ok(None), |[width, height]| fields::size_of_text(width, height))
    }

    /// The value of an attribute, in the type that its label declares.
    pub fn typed(&self, label: &str, attribute: &str, text: &str) -> Value {
        let value = match self.input_types.get(&(label.to_owned(), attribute.to_owned())).map(String::as_str) {
            Some("checkbox") => text.parse().ok().map(Value::Bool),
            Some("number") => text.parse::<Number>().ok().map(Value::Number),
            _ => None,
        };
        value.unwrap_or_else(|| text.into())
    }
}
