//! Where a Linux target's C library lies: under a sysroot, among the host's own files, or in the
//! cross directory `/usr/TRIPLE`.

use std::path::{Path, PathBuf};

use crate::tools::Tools;

pub(crate) struct Glibc {
    pub headers: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    /// Whether these are a cross toolchain's, which the host's dynamic linker does not know.
    pub is_cross: bool,
    root: PathBuf,
}

impl Glibc {
    pub fn locate(tools: &Tools, sysroot: Option<&Path>) -> Glibc {
        let toolchain = &tools.toolchain;
        let triple = toolchain.triple.unwrap_or_default();
        let multiarch = toolchain.multiarch.unwrap_or(triple);
        let lib = format!("lib{}", toolchain.multilib);
        let root = sysroot.unwrap_or(Path::new("/"));
        let under_root = |paths: &[&str]| -> Vec<PathBuf> {
            let paths = paths.iter().map(|path| root.join(path));
            paths.filter(|path| path.is_dir()).collect()
        };

        let (own_headers, own_libraries) = (
            format!("usr/include/{multiarch}"),
            format!("usr/lib/{multiarch}"),
        );
        let is_host = tools.is_native() && toolchain.hosts[0] == std::env::consts::ARCH;
        let is_installed = root.join(&own_libraries).join("crt1.o").is_file();
        let is_cross = !(is_host || is_installed || sysroot.is_some());
        let (headers, libraries) = if is_cross {
            let headers = under_root(&[&format!("usr/{triple}/include")]);
            (headers, under_root(&[&format!("usr/{triple}/{lib}")]))
        } else {
            let headers = ["usr/local/include", &own_headers, "usr/include", "include"];
            let libraries = [
                &own_libraries,
                &format!("lib/{multiarch}"),
                &format!("usr/{lib}"),
                "usr/lib64",
                &lib,
            ];
            // Where both exist, `lib64` holds the libraries of the 64-bit host.
            let mut libraries = under_root(&libraries);
            libraries.sort_by_key(|path| !(is_host && !is_installed && path.ends_with("lib64")));
            (under_root(&headers), libraries)
        };
        Glibc {
            headers,
            libraries,
            is_cross,
            root: root.to_owned(),
        }
    }

    /// A start file or a library.
    pub fn file(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.libraries.iter().map(|folder| folder.join(name));
        paths.find(|path| path.exists())
    }

    /// The directory of the newest `libgcc.a`, if GCC is installed. Static glibc needs that library,
    /// as may any object that GCC compiled.
    pub fn gcc_directory(&self, tools: &Tools) -> Option<PathBuf> {
        let triple = tools.toolchain.triple?;
        let (cpu, _) = triple.split_once('-')?;
        let entries = |folder: PathBuf| {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            entries.map(|entry| entry.path())
        };
        let name = |path: &Path| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let is_for_target = |machine: &PathBuf| {
            let name = name(machine);
            name.split('-').next() == Some(cpu) && name.contains("linux")
        };
        let major = |version: &PathBuf| name(version).split('.').next()?.parse::<u32>().ok();
        let has_library = |version: &PathBuf| {
            version
                .join(tools.toolchain.multilib)
                .join("libgcc.a")
                .is_file()
        };
        let newest = ["usr/lib/gcc", "usr/lib/gcc-cross", "usr/lib64/gcc"]
            .into_iter()
            .flat_map(|folder| entries(self.root.join(folder)))
            .filter(is_for_target)
            .flat_map(entries)
            .filter(has_library)
            .max_by_key(major)?;
        Some(newest.join(tools.toolchain.multilib))
    }
}
