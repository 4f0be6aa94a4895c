//! Decides what may be written where, and saves files so that each is whole or not there.

use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    io::{self, Write},
    path::{self, Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{
    Converted, FileError,
    file_error::About,
    staged::{Models, Staged},
};
use crate::{Error, Result};

/// No decoder of an earlier release is this long.
const MAX_OUTDATED_BYTES: u64 = 1 << 16;

/// Saves the files of one task. After a full disk, a kill or any other failure, the old file is whole and there is no
/// partial one under its name.
///
/// It replaces an existing file only if told to, and never an input or a file that it has saved itself. A file that
/// is replaced keeps its permissions and, where the system allows, its owner. A link leads to the file that is
/// replaced. Devices and pipes are written to.
#[derive(Debug, Default)]
pub struct Saver {
    overwrite: bool,
    fills_empty_files: bool,
    inputs: HashSet<Identity>,
    saved: Mutex<HashSet<Identity>>,
    /// In a dry run, the files that it would have saved, each with the checksum of its bytes.
    pretended: Option<Mutex<HashMap<PathBuf, u32>>>,
}

/// What is at a path that may be written.
enum Target {
    Nothing,
    File {
        real_path: PathBuf,
        old: Option<fs::Metadata>,
    },
    /// A device, a pipe, or an empty file that is to be filled.
    InPlace,
}

impl Saver {
    /// A saver that replaces nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether existing files are replaced. If not, they cause [`Error::Exists`].
    #[must_use]
    pub fn with_overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Sets whether it only pretends: it refuses what it would refuse, and writes nothing.
    #[must_use]
    pub fn with_dry_run(self, dry_run: bool) -> Self {
        Self { pretended: dry_run.then(Mutex::default), ..self }
    }

    /// Sets whether an empty file that may be replaced is written to instead. That is not atomic, but a program which
    /// made the file and holds it open sees the bytes, as file managers do when they ask for a thumbnail.
    #[must_use]
    pub fn with_filling_empty_files(self, fills_empty_files: bool) -> Self {
        Self { fills_empty_files, ..self }
    }

    /// Adds files that must not be replaced, under whatever name. They cause [`Error::WouldReplaceInput`].
    #[must_use]
    pub fn with_inputs(mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.inputs.extend(inputs.into_iter().filter_map(|input| identity(input.as_ref()).ok()));
        self
    }

    /// As [`with_inputs`](Self::with_inputs), for a file whose metadata has been read already.
    pub(super) fn add_input(&mut self, path: &Path, metadata: &fs::Metadata) {
        self.inputs.extend(identity_of(path, metadata));
    }

    /// Fails if saving to `path` would be refused, so that long work need not be done first.
    pub fn check(&self, path: &Path) -> Result<(), FileError> {
        self.target(path, self.overwrite).map(drop).about(path)
    }

    /// Saves one file.
    pub fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        let staged = self.stage_bytes(path, bytes, self.overwrite, None)?;
        self.commit(staged.into_iter().collect())
    }

    /// Saves a converted image and its companions. None of them gets its name until all are written.
    /// A companion that is there already with the same bytes, such as a shared decoder, is left alone, and one
    /// that it [supersedes](super::Companion::supersedes) is replaced.
    pub fn save_converted(&self, path: &Path, converted: &Converted) -> Result<(), FileError> {
        self.commit(self.stage_converted(path, converted, None)?)
    }

    /// The first half of [`save_converted`](Self::save_converted). The file at `path` takes after its `source`.
    pub(super) fn stage_converted(
        &self,
        path: &Path,
        converted: &Converted,
        source: Option<&fs::Metadata>,
    ) -> Result<Vec<Pending>, FileError> {
        let mut files = Vec::new();
        for companion in &converted.companions {
            let beside = path.with_file_name(&companion.name);
            if beside == path {
                return Err(FileError::new(path, Error::SameOutput));
            }
            if !self.holds(&beside, &companion.bytes) {
                let is_outdated = beside.metadata().is_ok_and(|it| it.is_file() && it.len() < MAX_OUTDATED_BYTES)
                    && fs::read(&beside).is_ok_and(|old| companion.supersedes(&old));
                files.extend(self.stage_bytes(&beside, &companion.bytes, self.overwrite || is_outdated, None)?);
            }
        }
        files.extend(self.stage_bytes(path, &converted.bytes, self.overwrite, source)?);
        Ok(files)
    }

    /// Gives the files their names.
    pub(super) fn commit(&self, files: Vec<Pending>) -> Result<(), FileError> {
        let mut saved = lock(&self.saved);
        for Pending { name, staged } in files {
            let path = staged.path.clone();
            let is_ours = |saved: &HashSet<Identity>| identity(&path).is_ok_and(|file| saved.contains(&file));
            // Another thread may have saved to this name while the file was being written.
            if staged.replaces && is_ours(&saved) {
                return Err(FileError::new(name, Error::SameOutput));
            }
            if let Err(error) = staged.rename() {
                let cause = match error.kind() {
                    io::ErrorKind::AlreadyExists if is_ours(&saved) => Error::SameOutput,
                    io::ErrorKind::AlreadyExists => Error::Exists,
                    _ => error.into(),
                };
                return Err(FileError::new(name, cause));
            }
            saved.extend(identity(&path));
        }
        Ok(())
    }

    /// As [`save`](Self::save), for a file that need not be in memory as a whole.
    #[cfg(feature = "mask")]
    pub(crate) fn save_stream<T>(
        &self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T, FileError> {
        if self.pretended.is_none() {
            return self.save_with(path, None, |file| write(file));
        }
        let mut bytes = Vec::new();
        let result = write(&mut bytes).about(path)?;
        self.save(path, &bytes)?;
        Ok(result)
    }

    /// Saves what `write` writes. It is not for a dry run.
    pub(super) fn save_with<T>(
        &self,
        path: &Path,
        source: Option<&fs::Metadata>,
        write: impl FnOnce(&mut File) -> Result<T>,
    ) -> Result<T, FileError> {
        let (result, pending) = self.stage(path, self.overwrite, source, write).about(path)?;
        self.commit(pending.into_iter().collect())?;
        Ok(result)
    }

    /// As [`check`](Self::check), but a file that merely exists is no obstacle.
    pub(super) fn check_ignoring_existence(&self, path: &Path) -> Result<(), FileError> {
        self.target(path, true).map(drop).about(path)
    }

    /// Counts a file that is there already as one of its own, so that no later output replaces it.
    pub(super) fn adopt(&self, path: &Path) {
        lock(&self.saved).extend(identity(path));
    }

    fn holds(&self, path: &Path, bytes: &[u8]) -> bool {
        match self.pretended_checksum(path) {
            Some(checksum) => checksum == crc32fast::hash(bytes),
            None => holds(path, bytes),
        }
    }

    fn pretended_checksum(&self, path: &Path) -> Option<u32> {
        lock(self.pretended.as_ref()?).get(&resolved(path)).copied()
    }

    fn target(&self, path: &Path, overwrite: bool) -> Result<Target> {
        if self.pretended_checksum(path).is_some() {
            return Err(Error::SameOutput);
        }
        let followed = match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Target::Nothing),
            Ok(link) if link.is_symlink() => path.metadata(),
            other => other,
        };
        let metadata = match followed {
            Ok(metadata) => metadata,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
            // A link that leads nowhere is replaced itself.
            Err(_) if overwrite => return Ok(Target::File { real_path: path.to_owned(), old: None }),
            Err(_) => return Err(Error::Exists),
        };
        if metadata.is_dir() {
            return Err(Error::IsFolder);
        }
        if !metadata.is_file() {
            return Ok(Target::InPlace);
        }
        match identity_of(path, &metadata)? {
            file if self.inputs.contains(&file) => Err(Error::WouldReplaceInput),
            file if lock(&self.saved).contains(&file) => Err(Error::SameOutput),
            _ if !overwrite => Err(Error::Exists),
            _ if self.fills_empty_files && metadata.len() == 0 => Ok(Target::InPlace),
            _ => Ok(Target::File { real_path: path.canonicalize()?, old: Some(metadata) }),
        }
    }

    fn stage_bytes(
        &self,
        path: &Path,
        bytes: &[u8],
        overwrite: bool,
        source: Option<&fs::Metadata>,
    ) -> Result<Option<Pending>, FileError> {
        if let Some(pretended) = &self.pretended {
            if !matches!(self.target(path, overwrite).about(path)?, Target::InPlace) {
                lock(pretended).insert(resolved(path), crc32fast::hash(bytes));
            }
            return Ok(None);
        }
        let ((), pending) = self.stage(path, overwrite, source, |file| Ok(file.write_all(bytes)?)).about(path)?;
        Ok(pending)
    }

    /// There is nothing pending if the file was written in place.
    fn stage<T>(
        &self,
        path: &Path,
        overwrite: bool,
        source: Option<&fs::Metadata>,
        write: impl FnOnce(&mut File) -> Result<T>,
    ) -> Result<(T, Option<Pending>)> {
        let (result, staged) = match self.target(path, overwrite)? {
            Target::Nothing => Staged::write(path.to_owned(), false, Models { replaced: None, source }, write)?,
            Target::File { real_path, old } => {
                Staged::write(real_path, true, Models { replaced: old.as_ref(), source }, write)?
            }
            Target::InPlace => {
                let mut file = File::options().write(true).open(path)?;
                // After a failure an empty file is empty again. A device just refuses this.
                let result = write(&mut file).inspect_err(|_| _ = file.set_len(0))?;
                return Ok((result, None));
            }
        };
        Ok((result, Some(Pending { name: path.to_owned(), staged })))
    }
}

/// A staged file, and the name that it was asked for by. That differs from its path if it is a link.
pub(super) struct Pending {
    name: PathBuf,
    staged: Staged,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The same for most ways to write one path, whether or not its file or its folder exists.
fn resolved(path: &Path) -> PathBuf {
    let absolute = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (absolute.parent().map(Path::canonicalize), absolute.file_name()) {
        (Some(Ok(folder)), Some(name)) => folder.join(name),
        _ => absolute,
    }
}

pub(super) fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|found| found == bytes)
}

/// The same for all names of a file.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

fn identity(path: &Path) -> io::Result<Identity> {
    identity_of(path, &path.metadata()?)
}

#[cfg(unix)]
fn identity_of(_: &Path, metadata: &fs::Metadata) -> io::Result<Identity> {
    use std::os::unix::fs::MetadataExt;
    Ok((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity_of(path: &Path, _: &fs::Metadata) -> io::Result<Identity> {
    path.canonicalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_that_another_overtakes_replaces_nothing() {
        for exists in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a.rle");
            if exists {
                fs::write(&path, "old").unwrap();
            }
            let saver = Saver::new().with_overwrite(true);
            let slow = saver.save_with(&path, None, |file| {
                saver.save(&path, b"quick").unwrap();
                Ok(file.write_all(b"slow")?)
            });
            assert!(matches!(slow.unwrap_err().error, Error::SameOutput));
            assert_eq!(fs::read(&path).unwrap(), b"quick");
        }
    }
}
