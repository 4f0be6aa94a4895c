//! The classes of a file's masks, and the value that each has in a label image.

use std::collections::HashMap;

use super::details::{Fields, Packed};

/// A category or label that masks belong to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// Its name, or its id if the file gives no name. It may hold any character.
    pub name: String,
    /// Its value under [`Values::Class`](super::Values::Class). That is its id if all ids are from 1 to 65,535.
    /// Otherwise all classes that the file declares or uses are sorted, and numbered from 1.
    pub value: u32,
    /// What masks refer to it by. Only COCO has a name apart from that.
    pub(super) id: String,
    /// Its place in the file's list of classes, if it is in one.
    pub(super) position: Option<usize>,
    pub(super) fields: Packed<Fields>,
}

impl Class {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), value: 0, id: name.to_owned(), position: None, fields: Packed::default() }
    }

    /// The colour that a name such as `#804080` stands for.
    pub(super) fn color(&self) -> Option<[u8; 3]> {
        let digits = self.name.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'))?;
        let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some([red, green, blue])
    }
}

/// The classes that have been met so far.
#[derive(Default)]
pub(super) struct ClassTable {
    index_by_id: HashMap<String, u32>,
    classes: Vec<Class>,
    declared: Vec<Class>,
}

impl ClassTable {
    /// The class of a mask.
    pub fn index_of(&mut self, id: &str) -> u32 {
        self.index_by_id.get(id).copied().unwrap_or_else(|| {
            let index = self.classes.len() as u32;
            self.index_by_id.insert(id.to_owned(), index);
            self.classes.push(Class::named(id));
            index
        })
    }

    /// Takes in an item of the file's list of classes, which may come before or after the masks.
    pub fn declare(&mut self, id: &str, name: &str, fields: &Fields) {
        let position = Some(self.declared.len());
        self.declared.push(Class { name: name.to_owned(), position, fields: Packed::new(fields), ..Class::named(id) });
    }

    /// All classes, and how many of them masks have. Those come first.
    pub fn finish(mut self) -> (Vec<Class>, usize) {
        let used_count = self.classes.len();
        for class in std::mem::take(&mut self.declared) {
            let index = self.index_of(&class.id) as usize;
            self.classes[index] = class;
        }
        let mut ids: Vec<_> =
            self.index_by_id.into_iter().map(|(id, index)| (id.parse::<i64>().ok(), id, index)).collect();
        ids.sort_unstable();
        let are_values = ids.iter().all(|(number, ..)| matches!(number, Some(1..=65_535)))
            && ids.is_sorted_by(|one, next| one.0 < next.0);
        for ((number, _, index), rank) in ids.into_iter().zip(1..) {
            self.classes[index as usize].value = match number {
                Some(number) if are_values => number as u32,
                _ => rank,
            };
        }
        (self.classes, used_count)
    }
}
