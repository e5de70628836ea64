//! The linker's flags that are about memory, in GNU's spellings.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::invocation::{Input, Invocation};
use crate::output::STANDARD_STREAM;

#[derive(Default)]
pub(crate) struct Request {
    /// The address of each section that has been given one.
    pub starts: BTreeMap<String, u64>,
    pub has_script: bool,
    pub map_file: Option<PathBuf>,
    pub shows_usage: bool,
    pub collects_garbage: bool,
    /// What `--defsym` defines.
    pub symbols: Vec<(String, String)>,
    /// What `-u` asks for.
    pub required: Vec<String>,
    /// The positions of the inputs that a script of ours stands in for.
    pub placing: Vec<usize>,
    /// Those of them that only ask for the summary.
    pub reporting: Vec<usize>,
    /// The positions of all the inputs that are obeyed without a linker.
    pub obeyed: Vec<usize>,
}

/// The flags whose value follows `=` or is the next word, without their dashes.
const WITH_VALUE: &str = "Ttext Tdata Tbss section-start Map defsym T script u undefined";

impl Request {
    pub fn read(call: &Invocation) -> Result<Request> {
        let mut request = Request::default();
        let flags = call.inputs.iter().enumerate();
        let mut flags = flags.filter_map(|(index, input)| match input {
            Input::LinkerFlag(flag) => Some((index, flag.to_string_lossy().into_owned())),
            _ => None,
        });
        while let Some((first, flag)) = flags.next() {
            let Some(word) = flag.strip_prefix("--").or(flag.strip_prefix('-')) else {
                continue;
            };
            let (name, last, value) = match word.split_once('=') {
                Some((name, value)) => (name, first, value.to_owned()),
                None if WITH_VALUE.split(' ').any(|name| name == word) => {
                    let missing = || Error::Fault(format!("'{flag}' needs a value"));
                    let (last, value) = flags.next().ok_or_else(missing)?;
                    (word, last, value)
                }
                None => (word, first, String::new()),
            };
            request.obey(name, &value, [first, last])?;
        }
        let linking = &call.linking;
        if request.has_script && linking.rom.or(linking.ram).is_some() {
            let message = "a linker script takes the place of '--rom' and '--ram'";
            return Err(Error::fault(message));
        }
        Ok(request)
    }

    fn obey(&mut self, name: &str, value: &str, positions: [usize; 2]) -> Result {
        let pair = || {
            let fault = || Error::Fault(format!("'--{name}' needs NAME=VALUE, not '{value}'"));
            value.split_once('=').ok_or_else(fault)
        };
        match name {
            "Ttext" | "Tdata" | "Tbss" | "section-start" => {
                let (section, address) = match name.strip_prefix('T') {
                    Some(stem) => (format!(".{stem}"), value),
                    None => pair().map(|(section, address)| (section.to_owned(), address))?,
                };
                let digits = address.trim_start_matches("0x").trim_start_matches("0X");
                let fault = |_| Error::Fault(format!("'{address}' is no hexadecimal address"));
                let address = u64::from_str_radix(digits, 16).map_err(fault)?;
                self.starts.insert(section, address);
                self.placing.extend(positions);
            }
            "print-memory-usage" => {
                self.shows_usage = true;
                self.reporting.extend(positions);
                self.placing.extend(positions);
            }
            "gc-sections" | "no-gc-sections" => self.collects_garbage = name == "gc-sections",
            "Map" => self.map_file = Some(value.into()),
            "M" | "print-map" => self.map_file = Some(STANDARD_STREAM.into()),
            "defsym" => {
                let (symbol, value) = pair()?;
                self.symbols.push((symbol.into(), value.into()));
            }
            "u" | "undefined" => self.required.push(value.into()),
            _ => {
                let is_address = ["Ttext-", "Trodata-", "Tldata-"].map(|it| name.starts_with(it));
                self.has_script |=
                    name == "script" || name.starts_with('T') && is_address == [false; 3];
                if is_address.contains(&true) {
                    return Err(Error::Fault(format!(
                        "a bare machine has no segments for '-{name}'; use '-Ttext' and '-Tdata'"
                    )));
                }
                return Ok(());
            }
        }
        self.obeyed.extend(positions);
        Ok(())
    }
}

/// The origin and the length in the value of `--rom` or `--ram`.
pub(crate) fn region(flag: &str, text: &str) -> Result<(u64, u64)> {
    let parts = text.split_once([',', ':']);
    let region = parts.and_then(|(origin, length)| number(origin).zip(number(length)));
    let is_sound = |&(origin, length): &(u64, u64)| origin.checked_add(length) > Some(origin);
    region.filter(is_sound).ok_or_else(|| {
        Error::Fault(format!(
            "'{flag}' needs an origin and a length, as in '{flag}=0x8000,32k', not '{text}'"
        ))
    })
}

/// A number as a linker script has it: in C's notation, and perhaps with `k` or `M` after it.
pub(super) fn number(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let (digits, unit) = match (text.strip_suffix('k'), text.strip_suffix('m')) {
        (Some(digits), _) => (digits, 1 << 10),
        (_, Some(digits)) => (digits, 1 << 20),
        _ => (&*text, 1),
    };
    let radix = if digits.starts_with('0') { 8 } else { 10 };
    let (digits, radix) = (digits.strip_prefix("0x")).map_or((digits, radix), |hex| (hex, 16));
    u64::from_str_radix(digits, radix).ok()?.checked_mul(unit)
}
