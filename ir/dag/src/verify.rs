//! Checks that a module is well formed: its layout, symbols and data here, each function's flow
//! in `body`, and each node's types in `typing`. Every other part may rely on what holds then.

mod body;
mod debug;
mod typing;

use crate::id::{Id, IdVec};
use crate::references::Definition;
use crate::{Block, Data, DataLayout, Function, Item, Linkage, Module, Symbol, SymbolKind};
use crate::{Type, VaList, Value};

/// A rule of the IR that a module breaks, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}{message}")]
#[non_exhaustive]
pub struct VerifyError {
    /// The symbol whose definition is at fault.
    pub symbol: Option<Symbol>,
    /// The block, in a function.
    pub block: Option<Block>,
    /// The node, unless the fault is in the block's parameters or terminator.
    pub value: Option<Value>,
    /// What is wrong.
    pub message: String,
    place: String,
}

impl VerifyError {
    fn new(message: String) -> Self {
        Self {
            symbol: None,
            block: None,
            value: None,
            message,
            place: String::new(),
        }
    }

    fn within(mut self, module: &Module, symbol: Symbol) -> Self {
        let name = module.symbols.get(symbol).map_or("?", |about| about.name());
        self.symbol = Some(symbol);
        self.place = match (self.block, self.value) {
            (Some(block), Some(value)) => format!("in `{name}`, at {value} of {block}: "),
            (Some(block), None) => format!("in `{name}`, at {block}: "),
            (None, _) => format!("in `{name}`: "),
        };
        self
    }
}

/// Success, or what is wrong.
type Check = Result<(), String>;

/// Leaves the function with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}
use require;

/// Which operators and forms of call a function may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Portable,
    Machine,
}

impl Module {
    /// Checks the whole module. Blocks that no path reaches are not part of a function.
    pub fn verify(&self) -> Result<(), VerifyError> {
        check_layout(&self.layout).map_err(VerifyError::new)?;
        let within = |symbol| move |message| VerifyError::new(message).within(self, symbol);

        let mut defined = IdVec::filled(false, self.symbols.len());
        for (symbol, definition) in self.each_definition() {
            check_definition(self, symbol, definition, &mut defined).map_err(within(symbol))?;
        }
        for data in &self.data {
            check_data(self, data).map_err(within(data.symbol))?;
        }
        for function in &self.functions {
            self.verify_function(function)?;
        }
        debug::check_module(self).map_err(VerifyError::new)?;
        for &(symbol, _) in self.constructors.iter().chain(&self.destructors) {
            check_kind(self, symbol, SymbolKind::Function).map_err(within(symbol))?;
        }

        let mut ends = IdVec::filled(false, self.symbols.len());
        for (symbol, &referenced) in self.referenced().iter() {
            check_aliases(self, symbol, &defined, &mut ends).map_err(within(symbol))?;
            // Assembly text can define a local symbol, but not a label.
            let is_needed_here = self[symbol].kind == SymbolKind::Label
                || (self[symbol].is_local() && self.assembly.is_empty());
            if referenced && is_needed_here && !defined[symbol] {
                let message = "it is local and used, but never defined";
                return Err(within(symbol)(message.into()));
            }
        }
        Ok(())
    }

    /// Checks one function that uses this module's symbols, whether or not the module holds it.
    #[doc(hidden)]
    pub fn verify_function(&self, function: &Function) -> Result<(), VerifyError> {
        body::check(self, function, Stage::Portable)
    }

    /// Checks a legalized function. It may use the machine's operators; its calls, returns and
    /// entry block have any values, and a call's results are `Output` nodes.
    #[doc(hidden)]
    pub fn verify_machine_function(&self, function: &Function) -> Result<(), VerifyError> {
        body::check(self, function, Stage::Machine)
    }
}

pub(crate) fn check_layout(layout: &DataLayout) -> Check {
    let (byte, pointer) = (layout.byte, layout.pointer);
    require!(
        byte.is_int() && byte <= Type::I32,
        "a byte cannot be {byte}"
    );
    let is_pointer = pointer >= byte.max(Type::I16) && pointer <= Type::I64;
    require!(is_pointer, "a pointer cannot be {pointer}");
    let ints = [
        byte,
        layout.short,
        layout.int,
        layout.long,
        layout.long_long,
    ];
    let ascend = ints.is_sorted() && layout.long_long.is_int();
    require!(
        ascend,
        "C's integer types must be integers of ascending width"
    );
    let floats = [Type::F32, layout.double, layout.long_double];
    require!(
        floats.is_sorted(),
        "C's float types must be floats of ascending width"
    );
    require!(
        !layout.motorola_f80 || (byte, layout.endian) == (Type::I8, crate::Endian::Big),
        "Motorola's f80 needs big-endian bytes of 8 bits"
    );
    check_align(layout.max_align)?;
    check_align(layout.biggest_align)?;
    let is_list = !matches!(layout.va_list, VaList::Record(0 | 65..));
    require!(is_list, "a va_list has from 1 to 64 words");
    Ok(())
}

fn check_align(align: u32) -> Check {
    require!(
        align.is_power_of_two(),
        "alignment {align} is not a power of two"
    );
    Ok(())
}

fn check_extent(layout: &DataLayout, size: u64, align: u32) -> Check {
    let limit = layout.pointer.mask().min(i64::MAX as u128);
    require!(
        u128::from(size) <= limit,
        "{size} bytes exceed the address space"
    );
    require!(
        u128::from(align) <= limit,
        "no address has alignment {align}"
    );
    check_align(align)
}

/// Checks that a type can be that of a value in memory, a parameter or an argument.
fn check_scalar(layout: &DataLayout, ty: Type) -> Check {
    require!(
        ty.is_int() || ty.is_float(),
        "expected an integer or a float, found {ty}"
    );
    require!(ty >= layout.byte, "{ty} is narrower than a byte");
    Ok(())
}

fn kind_of(module: &Module, symbol: Symbol) -> Result<SymbolKind, String> {
    let about = module.symbols.get(symbol);
    Ok(about
        .ok_or_else(|| format!("there is no symbol {}", symbol.index()))?
        .kind)
}

fn check_kind(module: &Module, symbol: Symbol, kind: SymbolKind) -> Check {
    let found = kind_of(module, symbol)?;
    let name = module[symbol].name();
    require!(
        found == kind,
        "`{name}` is declared as {found:?} and used as {kind:?}"
    );
    Ok(())
}

fn check_definition(
    module: &Module,
    symbol: Symbol,
    definition: Definition,
    defined: &mut IdVec<Symbol, bool>,
) -> Check {
    let kind = kind_of(module, symbol)?;
    let again = std::mem::replace(&mut defined[symbol], true);
    require!(!again, "it is defined twice");
    match (module[symbol].linkage, definition) {
        (Linkage::Common, Definition::Data(n)) => {
            require!(
                module.data[n].items.is_empty(),
                "a common object has no initial value"
            );
        }
        (Linkage::Common, _) => return Err("only an object can be common".into()),
        (Linkage::Inline, Definition::Data(_) | Definition::Alias(_)) => {
            return Err("only a function can have inline linkage".into());
        }
        _ => {}
    }
    match definition {
        Definition::Function(_) => check_kind(module, symbol, SymbolKind::Function),
        Definition::Label(_) => check_kind(module, symbol, SymbolKind::Label),
        Definition::Data(_) if kind == SymbolKind::ThreadLocal => Ok(()),
        Definition::Data(_) => check_kind(module, symbol, SymbolKind::Object),
        Definition::Alias(target) => {
            let kinds = [kind, kind_of(module, target)?];
            require!(!kinds.contains(&SymbolKind::Label), "a label has no alias");
            let [own, other] = kinds.map(|kind| kind == SymbolKind::ThreadLocal);
            require!(
                own == other,
                "an alias is thread-local just if its target is"
            );
            Ok(())
        }
    }
}

/// Checks that a chain of aliases ends in a definition; `ends` marks those known to.
fn check_aliases(
    module: &Module,
    mut symbol: Symbol,
    defined: &IdVec<Symbol, bool>,
    ends: &mut IdVec<Symbol, bool>,
) -> Check {
    let mut chain = Vec::new();
    while let Some(target) = module[symbol].alias.filter(|_| !ends[symbol]) {
        let name = module[target].name();
        require!(
            defined[target],
            "it is an alias of `{name}`, which is not defined here"
        );
        require!(chain.len() < defined.len(), "its aliases form a cycle");
        chain.push(symbol);
        symbol = target;
    }
    chain.into_iter().for_each(|symbol| ends[symbol] = true);
    Ok(())
}

fn check_data(module: &Module, data: &Data) -> Check {
    let layout = &module.layout;
    check_extent(layout, data.size, data.align)?;
    require!(
        data.constant || !data.in_code,
        "an object in code memory must be constant"
    );
    let mut end = 0;
    for (offset, item) in &data.items {
        match *item {
            Item::Bytes(ref octets) => {
                let is_whole = octets.len().is_multiple_of(layout.octets_per_byte());
                require!(is_whole, "the item at {offset} ends within a byte");
            }
            Item::Address(symbol, _) => {
                let is_fixed = kind_of(module, symbol)? != SymbolKind::ThreadLocal;
                require!(
                    is_fixed,
                    "the address of a thread-local object is not constant"
                );
            }
            Item::Distance(ty, to, from) => {
                require!(
                    ty.is_int() && ty >= layout.byte,
                    "a distance cannot be {ty}"
                );
                check_kind(module, to, SymbolKind::Label)?;
                check_kind(module, from, SymbolKind::Label)?;
            }
        }
        require!(
            *offset >= end,
            "the item at {offset} starts before the last one ends"
        );
        end = offset.saturating_add(item.size(layout));
        require!(
            end <= data.size,
            "the item at {offset} ends outside the object"
        );
    }
    Ok(())
}
