//! The layers of the back end: imports point down the list and never up, and no step imports another.

use std::fs;
use std::path::Path;

const LAYERS: [&str; 5] = ["tools", "pipeline", "steps", "code", "model"];

/// Each path that starts at `crate` or `super` in a module's text, from the crate's root.
fn paths<'a>(module: &[&'a str], text: &'a str) -> Vec<Vec<&'a str>> {
    let is_code = |line: &&str| !line.trim_start().starts_with("//");
    let is_outside = |c: char| !c.is_alphanumeric() && c != '_' && c != ':';
    let words = text
        .lines()
        .filter(is_code)
        .flat_map(|line| line.split(is_outside));
    let resolve = |word: &'a str| {
        let names: Vec<&str> = word.split("::").collect();
        let ups = names.iter().take_while(|&&name| name == "super").count();
        match names[..] {
            ["crate", _, ..] => Some(names[1..].to_vec()),
            ["super", _, ..] => Some([&module[..module.len() - ups], &names[ups..]].concat()),
            _ => None,
        }
    };
    words.filter_map(resolve).collect()
}

/// A path that names no layer, such as one of the root's re-exports, hides where it leads.
fn may_use(module: &[&str], path: &[&str]) -> bool {
    let depth = |name| LAYERS.iter().position(|&layer| layer == name);
    match (module, path) {
        (["steps", own, ..], ["steps", other, ..]) => own == other,
        // The macro is another crate's.
        (_, ["machine"]) => true,
        _ => depth(module[0]).is_some() && depth(path[0]) >= depth(module[0]),
    }
}

fn faults(module: &[&str], text: &str) -> Vec<String> {
    let forbidden = paths(module, text)
        .into_iter()
        .filter(|path| !may_use(module, path));
    let spell = |path: Vec<&str>| format!("{} uses {}", module.join("::"), path.join("::"));
    forbidden.map(spell).collect()
}

/// The faults of all modules in a folder, and how many modules there are.
fn walk(folder: &Path, outer: &[&str]) -> (Vec<String>, usize) {
    let (mut all, mut count) = (Vec::new(), 0);
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let module = [outer, &[path.file_stem().unwrap().to_str().unwrap()]].concat();
        let (found, modules) = match path.is_dir() {
            true => walk(&path, &module),
            false if module == ["lib"] => continue,
            false => (faults(&module, &fs::read_to_string(&path).unwrap()), 1),
        };
        all.extend(found);
        count += modules;
    }
    (all, count)
}

#[test]
fn imports_point_down() {
    let (faults, modules) = walk(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    assert!(modules > LAYERS.len());
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_way_of_pointing_up_is_seen() {
    for (module, text) in [
        (&["model", "abi"][..], "use crate::code::Unit;"),
        (&["code", "mir"], "use super::super::steps::emit;"),
        (
            &["steps", "finish", "jumps"],
            "use crate::steps::emit::File;",
        ),
        (&["steps", "select"], "use super::{place, legalize};"),
        (&["steps", "select"], "let _ = crate::Simh::new();"),
        (&["pipeline"], "use crate::{tools, code};"),
    ] {
        assert_eq!(faults(module, text).len(), 1, "{text}");
    }
    assert!(
        faults(
            &["steps", "emit", "data"],
            "use super::File; use crate::model::Reg;"
        )
        .is_empty()
    );
}
