//! One instruction of a random description, and the constraints on its registers.

use burg_ir::Type;

use super::Class;

/// An instruction before its constraints are chosen.
#[derive(Default)]
pub struct Plain {
    pub result: Option<Type>,
    pub pattern: String,
    /// The mnemonic, and what follows the result among the operands.
    pub mnemonic: String,
    pub operands: String,
    /// The name and type of each operand in a register.
    pub inputs: Vec<(char, Type)>,
    /// Whether the first of those is in the place of the result.
    pub is_tied: bool,
    pub clauses: String,
    /// The registers that hold something else while it runs.
    pub occupied: Vec<&'static str>,
}

impl Plain {
    pub fn statement(mnemonic: &str, pattern: &str, operands: &str) -> Self {
        Self {
            pattern: pattern.to_owned(),
            mnemonic: mnemonic.to_owned(),
            operands: operands.to_owned(),
            ..Self::default()
        }
    }

    pub fn value(result: Type, mnemonic: &str, pattern: &str, operands: &str) -> Self {
        Self {
            result: Some(result),
            ..Self::statement(mnemonic, pattern, operands)
        }
    }

    /// An operator such as `Add.i32`, which is its own mnemonic, of operands in registers.
    pub fn operator(result: Type, operator: &str, inputs: &[Type]) -> Self {
        let names = &["$a", "$b"][..inputs.len()];
        let pattern = format!("{operator}({})", names.join(", "));
        Self {
            inputs: "ab".chars().zip(inputs.iter().copied()).collect(),
            ..Self::value(result, operator, &pattern, &names.join(" "))
        }
    }

    pub fn has_floats(&self) -> bool {
        self.result.is_some_and(Type::is_float)
    }

    pub fn input(mut self, name: char, ty: Type) -> Self {
        self.inputs.push((name, ty));
        self
    }

    pub fn tied(self, is_tied: bool) -> Self {
        Self { is_tied, ..self }
    }

    pub fn clause(mut self, clause: &str) -> Self {
        self.clauses += &format!(", {clause}");
        self
    }

    pub fn reach(mut self, reach: Option<u64>) -> Self {
        let Some(reach) = reach else { return self };
        self.operands += &format!(" reach={reach}");
        self.clause(&format!("reach {reach}"))
    }
}

/// Where an instruction's registers must lie.
pub struct Constraints {
    pub result: Option<Class>,
    pub inputs: Vec<Class>,
    /// The parts of each register.
    pub clobbers: Vec<Vec<&'static str>>,
    pub scratch: Option<Class>,
    pub is_early: bool,
}

impl Constraints {
    /// Whether there are registers enough beside those that are occupied.
    pub fn can_be_met(&self, occupied: &[&str]) -> bool {
        let early = self.result.iter().filter(|_| self.is_early);
        let reading = self.inputs.iter().chain(early).chain(&self.scratch);
        let writing = self.result.iter().chain(&self.scratch);
        self.fit(&Vec::from_iter(reading), occupied) && self.fit(&Vec::from_iter(writing), &[])
    }

    fn fit(&self, classes: &[&Class], taken: &[&str]) -> bool {
        let Some((class, others)) = classes.split_first() else {
            return true;
        };
        let is_fixed = class.members.len() == 1;
        let clobbered = self.clobbers.concat();
        let is_free = |unit| !taken.contains(unit) && (is_fixed || !clobbered.contains(unit));
        let mut free = (class.members.iter()).filter(|parts| parts.iter().all(is_free));
        class.members.is_empty() && self.fit(others, taken)
            || free.any(|parts| self.fit(others, &[taken, parts].concat()))
    }
}
