//! The test harness: a window to act on and inspect, with its own temporary folder.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use eframe::egui::{
    DroppedFile, Event, Key, KeyboardShortcut, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2,
    TouchPhase, Ui, UiBuilder, ViewportCommand, ViewportId,
};
use egui_kittest::Harness;
use rle_studio::Bitmap;
use tempfile::TempDir;

use super::{images, painted::Textures};
use crate::{
    app::App,
    gate::{Checkpoint, Gate},
    input,
    state::{Desktop, Settings},
    system_dialog,
};

/// Longer tolerates a slower machine, but reports a hang later.
const TIMEOUT: Duration = Duration::from_secs(300);
/// Between frames while workers run. Shorter notices a result sooner, but takes CPU time from them.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// A window that wants no frame sooner is idle: all that it waits for is a success to fade.
const MIN_IDLE_DELAY: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

pub struct Window {
    /// The first frame makes the app.
    pub harness: Harness<'static, Option<App>>,
    pub textures: Textures,
    /// What the app has asked of the system so far.
    pub requests: Vec<ViewportCommand>,
    /// What the system's file dialog returns. The dialog stays open while this is locked.
    pub answer: Arc<Mutex<Vec<PathBuf>>>,
    /// The folders that the file manager was asked to show.
    pub shown_folders: Arc<Mutex<Vec<PathBuf>>>,
    folder: TempDir,
}

impl Window {
    /// With nothing open. The system's dialogs are off, so paths are typed.
    pub fn new() -> Self {
        Self::with_arguments(tempfile::tempdir().unwrap(), Vec::new())
    }

    /// With settings as an earlier run saved them.
    pub fn with_saved_settings(saved: &str) -> Self {
        let storage = Storage([(eframe::APP_KEY.to_owned(), saved.to_owned())].into());
        Self::start(tempfile::tempdir().unwrap(), storage, Vec::new())
    }

    pub fn with_arguments(folder: TempDir, paths: Vec<PathBuf>) -> Self {
        let mut storage = Storage::default();
        eframe::set_value(&mut storage, eframe::APP_KEY, &Settings { system_dialogs: false, ..Settings::default() });
        Self::start(folder, storage, paths)
    }

    /// With `image.png` open.
    pub fn showing(bitmap: &Bitmap) -> Self {
        let mut window = Self::new();
        window.open("image.png", &images::png(bitmap));
        window
    }

    pub fn restart(mut self) -> Self {
        let mut storage = Storage::default();
        eframe::App::save(self.harness.state_mut().as_mut().unwrap(), &mut storage);
        Self::start(self.folder, storage, Vec::new())
    }

    /// Holds this window's workers at `checkpoint` until the gate is opened. While one is held the window is busy,
    /// so use [`step_until`](Self::step_until) and the `_without_waiting` actions.
    pub fn hold(&self, checkpoint: Checkpoint) -> Gate {
        Gate::close(&self.harness.ctx, checkpoint)
    }

    /// Moves the window's clock on by `seconds`, and stops it there. Then waits for the workers, but not for
    /// playback to end.
    pub fn advance_clock(&mut self, seconds: f64) {
        let now = self.harness.ctx.input(|input| input.time);
        self.harness.input_mut().time = Some(now + seconds);
        self.step_until(|window| !window.is_busy());
    }

    pub fn is_busy(&self) -> bool {
        self.harness.state().as_ref().is_none_or(App::is_busy)
    }

    fn start(folder: TempDir, storage: Storage, paths: Vec<PathBuf>) -> Self {
        let textures = Textures::default();
        let answer = Arc::<Mutex<Vec<PathBuf>>>::default();
        let dialog_answer = answer.clone();
        let builder = Harness::builder().with_size([1280.0, 840.0]).with_step_dt(1.0 / 60.0).with_max_steps(0);
        let shown_folders = Arc::<Mutex<Vec<PathBuf>>>::default();
        let file_manager = shown_folders.clone();
        let desktop = Desktop {
            file_dialog: Arc::new(move |_, _| {
                system_dialog::interpret(dialog_answer.lock().unwrap().clone(), Duration::ZERO)
            }),
            show_folder: Arc::new(move |folder| {
                file_manager.lock().unwrap().push(folder.to_owned());
                Ok(())
            }),
        };
        // kittest's own eframe support would make the library's tests build the windowing crates too.
        let mut frame = eframe::Frame::_new_kittest();
        let draw = move |ui: &mut Ui, app: &mut Option<App>| {
            let Some(app) = app else {
                let mut creation = eframe::CreationContext::_new_kittest(ui.ctx().clone());
                creation.storage = Some(&storage);
                *app = Some(App::new(&creation, paths.clone(), desktop.clone()));
                return;
            };
            let whole = ui.ctx().content_rect();
            let mut ui = ui.new_child(UiBuilder::new().max_rect(whole));
            ui.set_clip_rect(whole);
            eframe::App::logic(app, ui.ctx(), &mut frame);
            eframe::App::ui(app, &mut ui, &mut frame);
        };
        let harness = builder.renderer(textures.clone()).build_ui_state(draw, None);
        let mut window = Self { harness, textures, requests: Vec::new(), answer, shown_folders, folder };
        window.settle();
        window
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Every file in the folder and below it, hidden ones too.
    pub fn files(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.folder.path()).sort_by_file_name().into_iter().map(Result::unwrap);
        let name = |path: &Path| path.strip_prefix(self.folder.path()).unwrap().to_string_lossy().replace('\\', "/");
        entries.filter(|entry| entry.file_type().is_file()).map(|entry| name(entry.path())).collect()
    }

    /// Draws one frame for each queued event, or one if there is none.
    pub fn step(&mut self) {
        self.harness.step();
        self.requests.extend(self.harness.output().viewport_output[&ViewportId::ROOT].commands.iter().cloned());
    }

    pub fn step_until(&mut self, mut is_reached: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        self.step();
        while !is_reached(self) {
            assert!(start.elapsed() < TIMEOUT, "still waiting, with {:#?}", self.texts());
            if self.is_busy() {
                std::thread::sleep(POLL_INTERVAL);
            }
            self.step();
        }
    }

    /// Waits until no worker runs and no frame is asked for, as an idle window must, and checks that every control
    /// has a name.
    pub fn settle(&mut self) {
        self.step_until(|window| {
            let delay = window.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay;
            !window.is_busy() && delay > MIN_IDLE_DELAY
        });
        self.harness.check_accessibility();
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.click_without_waiting(label);
        self.settle();
    }

    /// Clicks without waiting for the work that follows.
    #[track_caller]
    pub fn click_without_waiting(&mut self, label: &str) {
        assert!(self.is_enabled(label), "{label:?} is disabled");
        self.control(label).click_accesskit();
        self.step();
        // A menu is measured in one frame and shown in the next.
        self.step();
    }

    /// Opens a menu or a list, and picks from it. The Export menu has the formats of masks in a submenu.
    #[track_caller]
    pub fn choose(&mut self, list: &str, item: &str) {
        self.click(list);
        if list == "Export" && !self.has_control(item) {
            self.click("Masks");
        }
        self.click(item);
    }

    pub fn press(&mut self, key: Key) {
        self.shortcut(KeyboardShortcut::new(Modifiers::NONE, key));
    }

    pub fn press_each(&mut self, keys: &[Key]) {
        for &key in keys {
            self.press(key);
        }
    }

    pub fn shortcut(&mut self, KeyboardShortcut { modifiers, logical_key: key }: KeyboardShortcut) {
        for pressed in [true, false] {
            self.harness.input_mut().events.push(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            });
            self.step();
        }
        self.settle();
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.settle();
    }

    /// Replaces what a field holds.
    #[track_caller]
    pub fn fill(&mut self, label: &str, text: &str) {
        self.control(label).focus();
        self.settle();
        self.shortcut(KeyboardShortcut::new(Modifiers::COMMAND, Key::A));
        self.send(Event::Text(text.to_owned()));
    }

    /// Answers the dialog that asks for a path.
    #[track_caller]
    pub fn type_path(&mut self, name: &str) {
        self.fill("Path", self.path(name).to_str().unwrap());
        self.press(Key::Enter);
    }

    /// Clicks a control that opens the system's file dialog, and picks these names there.
    pub fn pick(&mut self, label: &str, names: &[&str]) {
        *self.answer.lock().unwrap() = names.iter().map(|name| self.path(name)).collect();
        self.click_without_waiting(label);
        self.step_until(|window| !window.has("Waiting for the file dialog"));
        self.settle();
    }

    /// Writes a file, and opens it by its path.
    pub fn open(&mut self, name: &str, bytes: &[u8]) {
        self.write(name, bytes);
        self.shortcut(input::OPEN);
        self.type_path(name);
    }

    /// Drops files or folders on the window, without waiting for the work that follows.
    pub fn drop_without_waiting(&mut self, names: &[&str]) {
        let files = names.iter().map(|name| Arc::new(Dropped(self.path(name))) as _).collect();
        self.harness.input_mut().dropped_files = files;
        self.step();
    }

    pub fn drop_files(&mut self, names: &[&str]) {
        self.drop_without_waiting(names);
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        for event in [Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)] {
            self.harness.event(event);
        }
        self.settle();
    }

    /// Turns the wheel under the pointer. A negative distance goes down.
    pub fn scroll(&mut self, points: f32) {
        let delta = [0.0, points].into();
        self.send(Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta,
            phase: TouchPhase::Move,
            source: MouseWheelSource::Unknown,
            modifiers: Modifiers::NONE,
        });
    }

    pub fn point_at(&mut self, side: Side, pixel: [u32; 2]) {
        self.send(Event::PointerMoved(self.position_of(side, pixel)));
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[derive(Default)]
struct Storage(HashMap<String, String>);

impl eframe::Storage for Storage {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, value: String) {
        self.0.insert(key.to_owned(), value);
    }

    fn remove_string(&mut self, key: &str) {
        self.0.remove(key);
    }

    fn flush(&mut self) {}
}
