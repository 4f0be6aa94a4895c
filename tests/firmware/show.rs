//! A program that shows images, animations and sets, and what it must print on any processor.

use rle_studio::{
    Bitmap, Choice, FrameSource, PixelType, Progress, Sequence,
    firmware::{self, CExport, PixelFormat, PixelFormat::*},
    variant::Variant,
};

use crate::{
    colors_of,
    common::{sample_animation, sample_bitmap},
    export_c,
    project::Project,
};

pub struct Show {
    pub project: Project,
    calls: String,
    expected: Vec<String>,
}

impl Show {
    pub fn new() -> Self {
        Self { project: Project::new(), calls: String::new(), expected: Vec::new() }
    }

    /// Something of every kind, in these variants and in `auto`.
    pub fn add_samples(&mut self, variants: &[Variant]) {
        let icons =
            [(9, 11), (1, 1), (17, 9)].map(|(width, height)| sample_bitmap(PixelType::Indexed2, width, height, 3));
        let icons = [&icons[..], &[sample_bitmap(PixelType::Rgb8, 5, 8, 1)]].concat();
        let choices = [Choice::AUTO].into_iter().chain(variants.iter().copied().map(Choice::from));
        for (choice, format) in choices.zip([I8, Rgb888, MonoPages, L8].into_iter().cycle()) {
            self.add_image(&sample_bitmap(PixelType::Rgb8, 31, 13, 5), format, choice);
            self.add_animation(&sample_animation(PixelType::Rgb8, 16, 10, 5), format, choice);
            self.add_set(&icons, format, choice);
        }
    }

    pub fn add_image(&mut self, bitmap: &Bitmap, format: PixelFormat, choice: Choice) -> &CExport {
        let (name, color) = self.next_names(format);
        self.project.add_export(&name, export_c(bitmap, &name, Some(format), choice));
        self.show_rows(&format!("{name}, {color}"), "&decoder", choice, &shown(bitmap, format));
        self.project.images.last().unwrap()
    }

    pub fn add_animation(&mut self, source: &Sequence, format: PixelFormat, choice: Choice) -> &CExport {
        let (name, color) = self.next_names(format);
        let export = firmware::export_c_animation(source, name.as_ref(), Some(format), choice, &Progress::new());
        self.project.add_export(&name, export.unwrap());
        self.show_rows(&format!("{name}, {color}"), "&decoder", choice, &shown(&source.frames()[0], format));

        self.calls += &format!("SHOW_FRAMES({name}, {color}, {}_DECODED_SIZE)\n", name.to_uppercase());
        let mut values = vec![0];
        for (frame, delay) in source.frames().iter().zip(&source.animation().unwrap().delays) {
            values.extend(shown(frame, format).into_iter().chain([delay.as_millis().round() as u32]));
        }
        values.push(0);
        self.expected.extend([hash(&values), hash(&values)]);
        self.project.images.last().unwrap()
    }

    pub fn add_set(&mut self, icons: &[Bitmap], format: PixelFormat, choice: Choice) -> &CExport {
        let (name, color) = self.next_names(format);
        let labels: Vec<_> = (0..icons.len()).map(|nth| format!("icon-{nth}")).collect();
        let images: Vec<_> = labels.iter().map(AsRef::as_ref).zip(icons).collect();
        let export = firmware::export_c_set(&images, name.as_ref(), Some(format), choice, &Progress::new());
        self.project.add_export(&name, export.unwrap());
        for (nth, icon) in icons.iter().enumerate() {
            let id = format!("{}_ID_ICON_{nth}", name.to_uppercase());
            let values = shown(icon, format);
            self.show_rows(&format!("{name}, {color}"), &format!("&decoder, {id}"), choice, &values);
            self.calls += &format!("SHOW_WHOLE({name}, {color}, {id});\n");
            self.expected.push(hash(&[values, vec![icon.width(), icon.height()]].concat()));
        }
        self.calls += &format!("SHOW_WHOLE({name}, {color}, {}_COUNT);\n", name.to_uppercase());
        self.expected.push(hash(&[]));
        self.project.images.last().unwrap()
    }

    /// Builds `main.c` with all else in the folder, and checks what the command prints.
    pub fn assert_shown_by(&self, command: &str) {
        let includes: String =
            (0..self.project.images.len()).map(|nth| format!("#include \"image{nth}.h\"\n")).collect();
        let calls = &self.calls;
        let main = format!("{includes}{}int main(void) {{\n{calls}stop();\nreturn 0;\n}}\n", include_str!("show.c"));
        self.project.write("main.c", &main);
        let printed = self.project.run(command);
        let hashes: Vec<_> = printed.split('<').skip(1).map(|rest| rest.split('>').next().unwrap()).collect();
        assert_eq!(hashes, self.expected, "{command}");
    }

    /// The next export's name, and its function from a byte to a colour.
    fn next_names(&self, format: PixelFormat) -> (String, String) {
        let name = format!("image{}", self.project.images.len());
        let color = if format == I8 { format!("{name}_palette_color") } else { "NULL".to_owned() };
        (name, color)
    }

    /// Only a program that names `keep` has to leave its rows alone.
    fn show_rows(&mut self, image: &str, arguments: &str, choice: Choice, values: &[u32]) {
        let spoils = u8::from(choice != Variant::KEEP.into());
        for buffer_count in [1, 2] {
            self.calls += &format!("SHOW_ROWS({image}, {buffer_count}, {spoils}, {arguments});\n");
            self.expected.push(hash(values));
        }
    }
}

/// The bytes of an image as the manual describes them, or for `i8` the colours.
fn shown(bitmap: &Bitmap, format: PixelFormat) -> Vec<u32> {
    let colors = colors_of(&format.convert(bitmap, &Progress::new()).unwrap().preview).into_iter();
    let width = bitmap.width() as usize;
    match format {
        L8 => colors.map(|[gray, ..]| gray.into()).collect(),
        Rgb888 => colors.flat_map(|[red, green, blue, _]| [blue, green, red].map(u32::from)).collect(),
        I8 => colors.map(|color| u32::from_be_bytes(color).rotate_right(8)).collect(),
        MonoPages => {
            let mut pages = vec![0; width * bitmap.height().div_ceil(8) as usize];
            for (at, [gray, ..]) in colors.enumerate() {
                pages[at / width / 8 * width + at % width] |= u32::from(gray & 1) << (at / width % 8);
            }
            pages
        }
        other => panic!("no test program shows {other}"),
    }
}

fn hash(values: &[u32]) -> String {
    format!("{:08x}", values.iter().fold(0_u32, |hash, value| hash.wrapping_mul(33).wrapping_add(hash >> 27) ^ value))
}
