//! Atomic saving: a file is written under a temporary name, and takes its own only when it is whole.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use tempfile::NamedTempFile;

use super::{Converted, FileError, file_error::About};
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
    inputs: HashSet<Identity>,
    saved: Mutex<HashSet<Identity>>,
}

/// What is at a path that may be written.
enum Target {
    Nothing,
    File { real_path: PathBuf, old: Option<fs::Metadata> },
    Device,
}

/// A file that is written, but does not have its name yet.
struct Staged {
    temporary: NamedTempFile,
    path: PathBuf,
    replaces: bool,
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
        self.save_with(path, |file| Ok(file.write_all(bytes)?))
    }

    /// Saves a converted image and its companions. None of them gets its name until all are written.
    /// A companion that is there already with the same bytes, such as a shared decoder, is left alone, and one
    /// that it [supersedes](super::Companion::supersedes) is replaced.
    pub fn save_converted(&self, path: &Path, converted: &Converted) -> Result<(), FileError> {
        let mut files = Vec::new();
        for companion in &converted.companions {
            let beside = path.with_file_name(&companion.name);
            if beside == path {
                return Err(FileError::new(path, Error::SameOutput));
            }
            if !holds(&beside, &companion.bytes) {
                let is_outdated = beside.metadata().is_ok_and(|it| it.is_file() && it.len() < MAX_OUTDATED_BYTES)
                    && fs::read(&beside).is_ok_and(|old| companion.supersedes(&old));
                files.push((beside, &companion.bytes, self.overwrite || is_outdated));
            }
        }
        files.push((path.to_owned(), &converted.bytes, self.overwrite));

        let mut all_staged = Vec::new();
        for (path, bytes, overwrite) in &files {
            let ((), staged) = self.stage(path, *overwrite, |file| Ok(file.write_all(bytes)?)).about(path)?;
            all_staged.extend(staged.map(|staged| (path, staged)));
        }
        let mut saved = self.saved();
        for (path, staged) in all_staged {
            staged.commit(&mut saved).about(path)?;
        }
        Ok(())
    }

    /// Saves what `write` writes.
    pub(super) fn save_with<T>(&self, path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T, FileError> {
        let (result, staged) = self.stage(path, self.overwrite, write).about(path)?;
        staged.map_or(Ok(()), |staged| staged.commit(&mut self.saved())).about(path)?;
        Ok(result)
    }

    fn saved(&self) -> MutexGuard<'_, HashSet<Identity>> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn target(&self, path: &Path, overwrite: bool) -> Result<Target> {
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
            return Ok(Target::Device);
        }
        match identity_of(path, &metadata)? {
            file if self.inputs.contains(&file) => Err(Error::WouldReplaceInput),
            file if self.saved().contains(&file) => Err(Error::SameOutput),
            _ if !overwrite => Err(Error::Exists),
            _ => Ok(Target::File { real_path: path.canonicalize()?, old: Some(metadata) }),
        }
    }

    fn stage<T>(
        &self,
        path: &Path,
        overwrite: bool,
        write: impl FnOnce(&mut File) -> Result<T>,
    ) -> Result<(T, Option<Staged>)> {
        let (path, old, replaces) = match self.target(path, overwrite)? {
            Target::Nothing => (path.to_owned(), None, false),
            Target::File { real_path, old } => (real_path, old, true),
            Target::Device => return Ok((write(&mut File::options().write(true).open(path)?)?, None)),
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        // The crate's own way to create a file would make it private to its owner.
        let mut temporary =
            tempfile::Builder::new().prefix(".rle-").suffix(".tmp").make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = old {
            copy_access(&old, temporary.as_file())?;
        }
        let result = write(temporary.as_file_mut())?;
        if replaces {
            // Some file systems report a full disk only now, and the old file must not go before the new one is safe.
            unless_unsupported(temporary.as_file().sync_data())?;
        }
        Ok((result, Some(Staged { temporary, path, replaces })))
    }
}

impl Staged {
    fn commit(self, saved: &mut HashSet<Identity>) -> Result<()> {
        let Self { temporary, path, replaces } = self;
        // Another thread may have saved to this name while the file was being written.
        if replaces && identity(&path).is_ok_and(|file| saved.contains(&file)) {
            return Err(Error::SameOutput);
        }
        let renamed = match if replaces { temporary.persist(&path) } else { temporary.persist_noclobber(&path) } {
            Ok(_) => Ok(()),
            Err(failure) if replaces || failure.error.kind() == io::ErrorKind::AlreadyExists => Err(failure.error),
            Err(failure) => rename_over_placeholder(failure.file, &path),
        };
        renamed.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists if identity(&path).is_ok_and(|file| saved.contains(&file)) => {
                Error::SameOutput
            }
            io::ErrorKind::AlreadyExists => Error::Exists,
            _ => error.into(),
        })?;
        saved.extend(identity(&path));
        Ok(())
    }
}

/// For FAT, exFAT and network mounts with neither hard links nor a rename that refuses to replace. An empty file
/// claims the name, so that still no other file is replaced.
fn rename_over_placeholder(temporary: NamedTempFile, path: &Path) -> io::Result<()> {
    File::create_new(path)?;
    temporary.persist(path).map(drop).map_err(|failure| {
        _ = fs::remove_file(path);
        failure.error
    })
}

/// Hands the owner and the permissions of a file on to the one that replaces it.
fn copy_access(old: &fs::Metadata, new: &File) -> io::Result<()> {
    // Only root may give a file away, but a member may keep its group. This goes first: it clears the set-id bits.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    if old.permissions() == new.metadata()?.permissions() {
        return Ok(());
    }
    unless_unsupported(new.set_permissions(old.permissions()))
}

/// Ignores the ways in which a file system says that it has no such operation.
fn unless_unsupported(result: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    result.or_else(|error| {
        if matches!(error.kind(), Unsupported | InvalidInput | PermissionDenied) { Ok(()) } else { Err(error) }
    })
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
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
            let slow = saver.save_with(&path, |file| {
                saver.save(&path, b"quick").unwrap();
                Ok(file.write_all(b"slow")?)
            });
            assert!(matches!(slow.unwrap_err().error, Error::SameOutput));
            assert_eq!(fs::read(&path).unwrap(), b"quick");
        }
    }

    #[test]
    fn a_plain_rename_saves_a_new_file_and_replaces_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.rle");
        let save = |bytes: &[u8]| {
            let mut temporary = NamedTempFile::new_in(&folder).unwrap();
            temporary.write_all(bytes).unwrap();
            rename_over_placeholder(temporary, &path)
        };
        save(b"first").unwrap();
        assert_eq!(save(b"second").unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
