//! Keeps the runtime's archive and objects between runs. The cache only saves time: what it returns is checked
//! against a digest and held in memory, and any failure to read or write it counts as a miss.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::cleanup::Temporary;
use crate::error::Result;
use crate::session::Session;
use crate::tools;

const LOCK: &str = "lock";
/// How long the cache keeps what other builds of the compiler left in it.
const LIFE: Duration = Duration::from_secs(14 * 24 * 60 * 60);

/// The file of that name, which `build` makes unless the cache has it.
pub(super) fn fetch(
    session: &Session,
    name: &str,
    build: impl FnOnce() -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let Some(entry) = Entry::of(session, name) else {
        return build();
    };
    if let Some(bytes) = entry.read() {
        return Ok(bytes);
    }
    // Of several processes that start at once, one builds while the others wait.
    let _lock = entry.lock();
    if let Some(bytes) = entry.read() {
        return Ok(bytes);
    }
    let bytes = build()?;
    _ = entry.write(&bytes);
    entry.folder.parent().map(prune);
    Ok(bytes)
}

struct Entry<'a> {
    folder: PathBuf,
    name: &'a str,
    /// Stands for all that the folder's files depend on.
    key: u64,
}

impl<'a> Entry<'a> {
    fn of(session: &Session, name: &'a str) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        let tool = |name| session.tools.binutil(name).ok();
        for program in [std::env::current_exe().ok()?, tool("as")?, tool("ar")?] {
            // Packagers fix the time of modification, but cannot fix that of the last change.
            let file = program.metadata().ok()?;
            (program, file.len(), file.ctime(), file.ctime_nsec()).hash(&mut hasher);
        }
        let flags = session.call.machine_flags.iter();
        let flags = Vec::from_iter(flags.filter(|flag| !flag.starts_with("-mtune=")));
        let target = session.target.name();
        (target, flags, session.is_whole_program()).hash(&mut hasher);
        let key = hasher.finish();
        let cache = tools::user_directory("XDG_CACHE_HOME", ".cache")?;
        let folder = cache.join(format!("{target}-{key:016x}"));
        Some(Entry { folder, name, key })
    }

    fn digest_name(&self) -> String {
        format!("{}.digest", self.name)
    }

    fn digest(&self, bytes: &[u8]) -> Vec<u8> {
        let mut hasher = DefaultHasher::new();
        (self.key, self.name, bytes).hash(&mut hasher);
        format!("{:016x}\n", hasher.finish()).into_bytes()
    }

    fn read(&self) -> Option<Vec<u8>> {
        let read = |name: &str| {
            let path = self.folder.join(name);
            path.is_file().then(|| fs::read(path).ok())?
        };
        let bytes = read(self.name)?;
        (read(&self.digest_name())? == self.digest(&bytes)).then_some(bytes)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        for (name, contents) in [
            (self.name, bytes),
            (&self.digest_name(), &self.digest(bytes)),
        ] {
            let file = Temporary::file_in(&self.folder)?;
            fs::write(file.path(), contents)?;
            file.rename(&self.folder.join(name))?;
        }
        Ok(())
    }

    fn lock(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let file = File::create(self.folder.join(LOCK))?;
        file.lock()?;
        Ok(file)
    }
}

fn prune(cache: &Path) {
    for entry in cache.read_dir().into_iter().flatten().flatten() {
        let lock = entry.path().join(LOCK).metadata();
        let built = lock.and_then(|lock| lock.modified());
        if built.is_ok_and(|built| built.elapsed().is_ok_and(|age| age > LIFE)) {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}
