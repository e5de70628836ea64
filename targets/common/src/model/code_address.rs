//! Addresses of code, on a machine that does not count them as it counts those of data.

/// How an assembler spells the value of a pointer to a function or a label.
///
/// It is used in data and in every template but those of `Call`, `TailCall` and `JumpTo`, which get
/// the symbol's own name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeAddress {
    spelling: &'static str,
    unit: u32,
}

impl CodeAddress {
    /// The same as the address of an object.
    pub const PLAIN: Self = Self::new("{}", 1);

    /// `spelling` makes the pointer's value of the assembler's address `{}`. A difference of 1
    /// between pointers is one of `unit` between those addresses.
    pub const fn new(spelling: &'static str, unit: u32) -> Self {
        Self { spelling, unit }
    }

    /// What stands before and after the assembler's address.
    pub(crate) fn brackets(self) -> (&'static str, &'static str) {
        self.spelling.split_once("{}").unwrap_or(("", ""))
    }

    /// What to add to the assembler's address for this offset of a pointer.
    pub(crate) fn scaled(self, offset: i64) -> i64 {
        offset.wrapping_mul(self.unit.into())
    }

    /// The pointer at an offset from the symbol of that name.
    pub(crate) fn write(self, name: &str, offset: i64, out: &mut String) {
        let (before, after) = self.brackets();
        out.extend([before, name]);
        super::names::offset(out, self.scaled(offset));
        out.push_str(after);
    }

    /// The difference between the pointers to two labels.
    pub(crate) fn distance(self, to: &str, from: &str) -> String {
        match self.unit {
            1 => format!("{to}-{from}"),
            unit => format!("({to}-{from})/{unit}"),
        }
    }
}
