//! An output file that appears whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Dropping it without [`AtomicFile::commit`] leaves any earlier file as it was.
pub struct AtomicFile {
    /// None for a device or a pipe, which is written directly.
    temporary: Option<TempPath>,
    destination: PathBuf,
}

impl AtomicFile {
    /// Opens a temporary file beside `path`, or beside the file that `path` links to.
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let earlier = fs::metadata(path).ok();
        let (file, temporary) = if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            (File::create(path)?, None)
        } else {
            let folder = destination.parent().unwrap_or(Path::new("."));
            let mut builder = tempfile::Builder::new();
            let builder = builder.prefix(".psgrnd-").suffix(".partial");
            let (file, temporary) = builder
                .make_in(folder, |path| File::create_new(path))?
                .into_parts();
            if let Some(earlier) = earlier {
                file.set_permissions(earlier.permissions())?;
            }
            (file, Some(temporary))
        };
        Ok((
            Self {
                temporary,
                destination,
            },
            file,
        ))
    }

    /// Gives what was written its final name.
    pub fn commit(self) -> io::Result<()> {
        match self.temporary {
            Some(temporary) => Ok(temporary.persist(self.destination)?),
            None => Ok(()),
        }
    }
}
