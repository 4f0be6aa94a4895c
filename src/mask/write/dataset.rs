//! The masks to be written, whether they come from a file or from images.

use std::collections::HashSet;

use serde_json::Value;

use crate::{
    Limits, Progress, Result,
    mask::{
        Class, Geometry, LossKind, Mask, MaskFile, Picture, Record, Rect, Size,
        details::{Details, Fields, id_number},
        file::located,
        loss::Losses,
        read::fields,
    },
};

/// For a picture with no name and a mask with no class, where the format needs one.
const NO_NAME: &str = "mask";

pub(in crate::mask) struct Dataset<'a> {
    pub pictures: Vec<&'a Picture>,
    /// Those that masks have come first.
    pub classes: Vec<Class>,
    used_class_count: usize,
    /// The class of the masks that have none, if there are any.
    spare_class: Option<usize>,
    pub fields: Fields,
    pub geometry: Geometry,
    /// The columns that a CSV file gets besides its ids and runs.
    pub has_class_column: bool,
    pub has_size_columns: bool,
    limits: Limits,
    progress: &'a Progress,
}

/// A mask on its way out.
pub(in crate::mask) struct Instance {
    pub mask: Mask,
    /// An index into the dataset's classes.
    pub class: usize,
    pub details: Details,
}

impl<'a> Dataset<'a> {
    pub fn of_file(file: &'a MaskFile, geometry: Geometry, progress: &'a Progress) -> Self {
        let pictures = file.pictures.iter().chain(&file.undrawn).collect();
        let mut dataset = Self {
            used_class_count: file.used_class_count,
            fields: file.fields.get(),
            has_class_column: file.used_class_count > 0,
            has_size_columns: true,
            limits: file.limits,
            ..Self::new(pictures, file.classes.clone(), geometry, progress)
        };
        if dataset.records().any(|record| record.class.is_none()) {
            let known = dataset.classes.iter().position(|class| class.name == NO_NAME);
            dataset.spare_class = Some(known.unwrap_or(dataset.classes.len()));
            if known.is_none() {
                dataset.classes.push(Class { value: u32::MAX, ..Class::named(NO_NAME) });
            }
        }
        dataset
    }

    /// Every mask must have one of the classes.
    pub fn new(pictures: Vec<&'a Picture>, classes: Vec<Class>, geometry: Geometry, progress: &'a Progress) -> Self {
        progress.expect(pictures.iter().map(|picture| picture.records.len() as u64).sum());
        Self {
            pictures,
            used_class_count: classes.len(),
            classes,
            spare_class: None,
            fields: Fields::new(),
            geometry,
            has_class_column: false,
            has_size_columns: false,
            limits: Limits::default(),
            progress,
        }
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.pictures.iter().flat_map(|picture| &picture.records)
    }

    /// The file name, with its folders.
    pub fn name_of(&self, picture: &'a Picture) -> &'a str {
        match picture.path.as_deref().unwrap_or(&picture.name) {
            "" => NO_NAME,
            name => name,
        }
    }

    /// Only a picture with no mask may have none.
    pub fn size_of(&self, picture: &Picture) -> Option<Size> {
        picture.size.or(self.geometry.size)
    }

    pub fn class_of(&self, record: &Record) -> usize {
        record.class().or(self.spare_class).expect("there is a spare class if any mask has none")
    }

    /// The indices of the classes: as the file lists them, and then by value.
    pub fn class_order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.classes.len()).collect();
        order.sort_by_key(|&index| (self.classes[index].position.unwrap_or(usize::MAX), self.classes[index].value));
        order
    }

    /// A number for each picture: its own id if all have one and no two the same, or else its position from `first`.
    pub fn picture_numbers(&self, first: i64, losses: &mut Losses) -> Vec<i64> {
        let ids: Vec<_> = self.pictures.iter().map(|picture| picture.id.as_deref()).collect();
        numbers(&ids, first, losses, LossKind::PictureIds)
    }

    /// As [`picture_numbers`](Self::picture_numbers), for each mask.
    pub fn mask_numbers(&self, first: i64, losses: &mut Losses) -> Vec<i64> {
        let ids: Vec<_> = self.records().map(|record| record.details().id).collect();
        numbers(&ids, first, losses, LossKind::MaskIds)
    }

    pub fn instance(&self, picture: &Picture, record: &Record, losses: &mut Losses) -> Result<Instance> {
        self.progress.advance(1)?;
        losses.add_if(record.shape.is_polygons(), LossKind::Polygons);
        let size = self.size_of(picture).expect("a picture with masks and no size is a fault");
        let mask = record.shape.to_mask(size, self.geometry.order, self.limits);
        let mask = mask.map_err(|error| located(picture, Some(record), error))?;
        Ok(Instance { mask, class: self.class_of(record), details: record.details() })
    }

    /// Counts what only COCO has a place for, of the classes and of the whole.
    pub fn lose_coco_fields(&self, losses: &mut Losses) {
        losses.add(LossKind::DatasetFields, self.fields.len());
        for class in &self.classes {
            losses.add_if(class.id != class.name, LossKind::ClassIds);
            losses.add(LossKind::ClassFields, class.fields.get().len());
        }
    }

    /// For a format with no list of classes.
    pub fn lose_unused_classes(&self, losses: &mut Losses) {
        let unused = (self.used_class_count..self.classes.len()).filter(|&index| Some(index) != self.spare_class);
        losses.add(LossKind::UnusedClasses, unused.count());
    }

    /// For a format that tells pictures by their names.
    pub fn lose_shared_names(&self, losses: &mut Losses) {
        let names: HashSet<_> = self.pictures.iter().map(|picture| self.name_of(picture)).collect();
        losses.add(LossKind::SharedNames, self.pictures.len() - names.len());
    }
}

impl Instance {
    /// Whether it only stands for a blank picture. As an annotation, it would be an object that no detector can find.
    pub fn is_placeholder(&self) -> bool {
        self.mask.runs().is_empty() && self.details.id.is_none() && self.details.score.is_none()
    }

    /// Counts what only COCO has a place for. An area and a box that the pixels give again are not lost.
    pub fn lose_coco_fields(&self, losses: &mut Losses) {
        let Rect { left, top, width, height } = self.mask.bounds().unwrap_or_default();
        let own_box = [left, top, width, height].map(|side| Some(f64::from(side)));
        for (name, value) in &self.details.coco {
            match name.as_str() {
                "area" => losses.add_if(value.as_f64() != Some(self.mask.area() as f64), LossKind::AreasAndBoxes),
                "bbox" => {
                    let is_own = fields::items(value).iter().map(Value::as_f64).eq(own_box);
                    losses.add_if(!is_own, LossKind::AreasAndBoxes);
                }
                _ => losses.add(LossKind::MaskFields, 1),
            }
        }
    }
}

fn numbers(ids: &[Option<impl AsRef<str>>], first: i64, losses: &mut Losses, kind: LossKind) -> Vec<i64> {
    let own: Option<Vec<_>> = ids.iter().map(|id| id_number(id.as_ref()?.as_ref())).collect();
    match own {
        Some(own) if own.iter().collect::<HashSet<_>>().len() == own.len() => own,
        _ => {
            losses.add(kind, ids.iter().flatten().count());
            (first..).take(ids.len()).collect()
        }
    }
}
