//! Checks that the descriptions for debuggers refer only to what exists.

use super::body::check_loc;
use super::{Check, require};
use crate::debug::{Declaration, Place, Role, SourceType, TypeIndex, Variable};
use crate::id::Id;
use crate::{Function, Module};

pub(super) fn check_module(module: &Module) -> Check {
    let Some(info) = &module.debug else {
        return Ok(());
    };
    for ty in &info.types {
        let mut last = 0;
        ty.clone().for_each_part(|part| last = last.max(*part));
        source_type(module, last)?;
        if let &SourceType::Enum(_, base, _) = ty {
            let is_basic = matches!(source_type(module, base)?, SourceType::Basic(..));
            require!(is_basic, "type {base} cannot underlie an enumeration");
        }
    }
    for global in &info.globals {
        require!(global.role == Role::Plain, "a global variable has no role");
        check_variable(module, global, 0)?;
    }
    let mut is_counted = vec![false; info.types.len()];
    let scopes = module.functions.iter().flat_map(|it| it.scopes.first());
    for variable in scopes.flat_map(|scope| &scope.variables) {
        if let Role::Count(array) = variable.role {
            source_type(module, array)?;
            let is_twice = std::mem::replace(&mut is_counted[array as usize], true);
            require!(!is_twice, "type {array} has two counts");
        }
    }
    Ok(())
}

pub(super) fn check_function(module: &Module, function: &Function) -> Check {
    for (number, scope) in function.scopes.iter().enumerate() {
        check_loc(module, scope.loc, number)?;
        match &scope.function {
            Some(declaration) => check_declaration(module, declaration)?,
            None => require!(number > 0, "its first scope names no function"),
        }
        for variable in &scope.variables {
            let is_count = matches!(variable.role, Role::Count(_));
            require!(number == 0 || !is_count, "scope {number} has a count");
            check_variable(module, variable, function.slots.len())?;
        }
    }
    Ok(())
}

fn source_type(module: &Module, index: TypeIndex) -> Result<&SourceType, String> {
    let found = (module.debug.as_ref()).and_then(|info| info.types.get(index as usize));
    found.ok_or_else(|| format!("type {index} is not described"))
}

fn check_declaration(module: &Module, declaration: &Declaration) -> Check {
    source_type(module, declaration.ty)?;
    check_loc(module, declaration.loc, 0)
}

fn check_variable(module: &Module, variable: &Variable, slots: usize) -> Check {
    let exists = match variable.place {
        Place::Unknown => true,
        Place::Symbol(symbol) => symbol.index() < module.symbols.len(),
        Place::Slot(slot, align) => slot.index() < slots && align.is_power_of_two(),
        Place::Indirect(slot) => slot.index() < slots,
    };
    let name = &variable.declaration.name;
    require!(exists, "the place of variable `{name}` does not exist");
    check_declaration(module, &variable.declaration)
}
