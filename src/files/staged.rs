//! A file that is written under a temporary name, and takes its own only when it is whole.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::Result;

/// A file that is written and closed, but does not have its name yet. Dropping it removes it.
pub(super) struct Staged {
    temporary: TempPath,
    pub path: PathBuf,
    /// Whether it may take the place of what has that name.
    pub replaces: bool,
}

/// Which other files a new one takes after.
#[derive(Clone, Copy, Default)]
pub(super) struct Models<'a> {
    /// The file that it replaces, for the owner and the permissions.
    pub replaced: Option<&'a fs::Metadata>,
    /// The file that it was made from, for the modification time and the permissions.
    pub source: Option<&'a fs::Metadata>,
}

impl Staged {
    pub fn write<T>(
        path: PathBuf,
        replaces: bool,
        models: Models<'_>,
        write: impl FnOnce(&mut File) -> Result<T>,
    ) -> Result<(T, Self)> {
        let folder = path.parent().unwrap_or(Path::new(""));
        // The crate's own way to create a file would make it private to its owner.
        let created =
            tempfile::Builder::new().prefix(".rle-").suffix(".tmp").make_in(folder, |it| File::create_new(it));
        let mut temporary = created?;
        // The permissions are set first, so that nobody can read the new file who should not.
        if let Some(replaced) = models.replaced {
            copy_access(replaced, temporary.as_file())?;
        }
        if let Some(source) = models.source {
            unless_unsupported(temporary.as_file().set_permissions(plain_permissions(source)))?;
        }
        let result = write(temporary.as_file_mut())?;
        if let Some(source) = models.source {
            temporary.as_file().set_modified(source.modified()?)?;
        }
        if replaces {
            // Some file systems report a full disk only now, and the old file must not go before the new one is safe.
            unless_unsupported(temporary.as_file().sync_data())?;
        }
        Ok((result, Self { temporary: temporary.into_temp_path(), path, replaces }))
    }

    /// Gives the file its name.
    pub fn rename(self) -> io::Result<()> {
        let Self { temporary, path, replaces } = self;
        if replaces {
            return temporary.persist(&path).map_err(|failure| failure.error);
        }
        match temporary.persist_noclobber(&path) {
            Ok(()) => Ok(()),
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => Err(failure.error),
            Err(failure) => rename_over_placeholder(failure.path, &path),
        }
    }
}

/// For FAT, exFAT and network mounts with neither hard links nor a rename that refuses to replace. An empty file
/// claims the name, so that still no other file is replaced.
fn rename_over_placeholder(temporary: TempPath, path: &Path) -> io::Result<()> {
    File::create_new(path)?;
    temporary.persist(path).map_err(|failure| {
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

/// The permissions of a file without its set-id bits, which would mean something else on a file of another owner.
fn plain_permissions(metadata: &fs::Metadata) -> fs::Permissions {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        const READ_WRITE_EXECUTE: u32 = 0o777;
        fs::Permissions::from_mode(metadata.permissions().mode() & READ_WRITE_EXECUTE)
    }
    #[cfg(not(unix))]
    metadata.permissions()
}

/// Ignores the ways in which a file system says that it has no such operation.
fn unless_unsupported(result: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    result.or_else(|error| {
        if matches!(error.kind(), Unsupported | InvalidInput | PermissionDenied) { Ok(()) } else { Err(error) }
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use tempfile::NamedTempFile;

    use super::*;

    #[test]
    fn a_plain_rename_saves_a_new_file_and_replaces_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.rle");
        let save = |bytes: &[u8]| {
            let mut temporary = NamedTempFile::new_in(&folder).unwrap();
            temporary.write_all(bytes).unwrap();
            rename_over_placeholder(temporary.into_temp_path(), &path)
        };
        save(b"first").unwrap();
        assert_eq!(save(b"second").unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
