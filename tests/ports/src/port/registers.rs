//! A random register file.

use burg_ir::Type;

use super::Dice;

const INTEGERS: [&str; 16] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14",
    "r15",
];
const FLOATS: [&str; 8] = ["f0", "f1", "f2", "f3", "f4", "f5", "f6", "f7"];

/// A class of a description.
#[derive(Clone)]
pub struct Class {
    /// Its name.
    pub name: &'static str,
    /// The types that it holds; none if it is a part of another.
    pub types: Vec<Type>,
    /// The parts of each register. A class in memory has none.
    pub members: Vec<Vec<&'static str>>,
}

impl Class {
    fn new(name: &'static str, types: &[Type], units: &[&'static str], parts: usize) -> Self {
        Self {
            name,
            types: types.to_vec(),
            members: units.chunks_exact(parts).map(<[_]>::to_vec).collect(),
        }
    }

    pub(super) fn declaration(&self) -> String {
        let types: Vec<&str> = self.types.iter().map(|ty| ty.name()).collect();
        let colon = if types.is_empty() { "" } else { ": " };
        let members: Vec<String> = self.members.iter().map(|parts| parts.join("+")).collect();
        let members = match members.is_empty() {
            true => "home".to_owned(),
            false => format!("[{}]", members.join(", ")),
        };
        format!(
            "class {}{colon}{} = {members};",
            self.name,
            types.join(" | ")
        )
    }
}

/// The registers of a port.
pub struct Registers {
    /// The integer registers that the allocator has.
    pub integers: Vec<&'static str>,
    /// The float registers, without pairs.
    pub floats: Vec<&'static str>,
    /// The bits in each of those.
    pub float_bits: u32,
    /// The first is `reg`, which holds the integers.
    pub classes: Vec<Class>,
}

impl Registers {
    /// These are as wide as the integer registers. An operand of the class `reg` may be one, and an
    /// operand of any part of that class may not.
    pub const RESERVED: [&str; 4] = ["sp", "fp", "lr", "at"];

    pub(super) fn random(dice: &mut Dice, word: Type) -> Self {
        let count = match dice.percent(6) {
            true => dice.pick(&[0, 0, 1]),
            false => dice.pick(&[2, 2, 3, 3, 4, 4, 5, 6, 6, 7, 8, 8, 11, 16]),
        };
        let integers = INTEGERS[..count].to_vec();
        let held: Vec<Type> = Type::INTS.iter().copied().filter(|&t| t <= word).collect();
        let mut classes = vec![Class::new("reg", &held, &dice.some(&integers, count), 1)];
        for name in ["low", "index"].into_iter().filter(|_| count > 1) {
            let size = dice.between(1, count - 1);
            classes.push(Class::new(name, &[], &dice.some(&integers, size), 1));
        }

        let (single, double) = (&[Type::F32], &[Type::F64]);
        let both = &[Type::F32, Type::F64];
        let (mut floats, mut float_bits) = (&FLOATS[..dice.pick(&[1, 2, 2, 3, 4, 8])], 32);
        match dice.between(0, 9) {
            0 => classes.push(Class::new("float", single, floats, 1)),
            1 | 2 => {
                float_bits = 64;
                classes.push(Class::new("float", both, floats, 1));
            }
            3 | 4 => {
                floats = &FLOATS[..dice.pick(&[2, 4, 4, 6, 8])];
                classes.push(Class::new("float", single, floats, 1));
                classes.push(Class::new("pair", double, floats, 2));
            }
            5 => {
                floats = &[];
                classes.push(Class::new("float", both, floats, 1));
            }
            _ => floats = &[],
        }
        Self {
            integers,
            floats: floats.to_vec(),
            float_bits,
            classes,
        }
    }

    /// The registers without pairs.
    pub fn units(&self) -> Vec<&'static str> {
        [&Self::RESERVED[..], &self.integers, &self.floats].concat()
    }

    /// The class that holds a type.
    pub fn home(&self, ty: Type) -> Option<&Class> {
        self.classes.iter().find(|class| class.types.contains(&ty))
    }
}
