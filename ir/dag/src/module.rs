//! A translation unit: symbols, and the functions and data that define some of them.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::debug::DebugInfo;
use crate::id::IdVec;
use crate::{Builder, DataLayout, Function, Signature, Symbol, Type};

/// What a symbol names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A function.
    Function,
    /// An object.
    Object,
    /// An object of which each thread has its own.
    ThreadLocal,
    /// A place inside a function: see [`Function::labels`].
    Label,
}

/// Who sees a symbol, and whose definition counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Linkage {
    /// Only this module, and the name means nothing: it need not reach the object file.
    Private,
    /// Only this module.
    Internal,
    /// The whole program.
    External,
    /// The whole program. Another definition may replace this one; with none, its address is 0.
    Weak,
    /// The whole program. This zeroed object merges with other definitions.
    Common,
    /// The whole program, which defines it elsewhere. The body here serves only for inlining.
    Inline,
}

/// Who sees an external symbol across shared objects, as in ELF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Visibility {
    /// All do, and may replace it.
    #[default]
    Default,
    /// All do, and none may replace it.
    Protected,
    /// Only its own.
    Hidden,
}

/// How code reaches a thread-local object, as in ELF, from the most general to the most direct.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TlsModel {
    /// It may lie in any shared object, loaded at any time.
    #[default]
    GlobalDynamic,
    /// It lies in the shared object of the code that uses it.
    LocalDynamic,
    /// It lies in the executable, or in a shared object that is loaded with that.
    InitialExec,
    /// It lies in the executable, as does the code that uses it.
    LocalExec,
}

/// What is known of a symbol, whether or not the module defines it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolData {
    name: Arc<str>,
    /// What it names.
    pub kind: SymbolKind,
    /// Who sees it.
    pub linkage: Linkage,
    /// Who sees it across shared objects.
    pub visibility: Visibility,
    /// The section of its definition, if not the usual one.
    pub section: Option<String>,
    /// It is defined as another name for this symbol.
    pub alias: Option<Symbol>,
    /// Keep its definition even if nothing refers to it.
    pub used: bool,
    /// A call of it never returns.
    pub noreturn: bool,
    /// A call of it is rare.
    pub cold: bool,
    /// It need not mean what the C library's function of its name does.
    pub no_builtin: bool,
    /// How a thread-local object is reached, if the program says.
    pub tls_model: Option<TlsModel>,
}

impl SymbolData {
    /// Its name, unique in the module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether only this module sees it.
    pub fn is_local(&self) -> bool {
        matches!(self.linkage, Linkage::Private | Linkage::Internal)
    }
}

/// A piece of an object's initial value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// Bytes, as [`DataLayout::encode`] spells them in octets.
    #[doc(hidden)]
    Bytes(Vec<u8>),
    /// A pointer: the address of a symbol, plus an offset.
    #[doc(hidden)]
    Address(Symbol, i64),
    /// An integer of that type: the first label's address less the second's.
    #[doc(hidden)]
    Distance(Type, Symbol, Symbol),
}

impl Item {
    /// Bytes, as [`DataLayout::encode`] spells them in octets.
    pub fn bytes(octets: impl Into<Vec<u8>>) -> Self {
        Item::Bytes(octets.into())
    }

    /// A pointer: the address of a symbol, plus an offset.
    pub fn address(symbol: Symbol, offset: i64) -> Self {
        Item::Address(symbol, offset)
    }

    /// An integer of that type: the address of the label `to` less that of the label `from`.
    pub fn distance(ty: Type, to: Symbol, from: Symbol) -> Self {
        Item::Distance(ty, to, from)
    }

    /// How many bytes it takes.
    pub(crate) fn size(&self, layout: &DataLayout) -> u64 {
        match self {
            Item::Bytes(octets) => (octets.len() / layout.octets_per_byte()) as u64,
            Item::Address(..) => layout.width_of(layout.pointer),
            Item::Distance(ty, ..) => layout.width_of(*ty),
        }
    }
}

/// The definition of an object.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Data {
    /// Its name.
    pub symbol: Symbol,
    /// Its size in bytes.
    pub size: u64,
    /// Its alignment in bytes.
    pub align: u32,
    /// It never changes.
    pub constant: bool,
    /// It is constant and lies in code memory, which [`LoadCode`](crate::Op::LoadCode) reads.
    pub in_code: bool,
    /// Pieces at ascending offsets in bytes, which do not overlap. The rest is zero.
    pub items: Vec<(u64, Item)>,
}

impl Data {
    /// A variable that starts as zeros.
    pub fn zeroed(symbol: Symbol, size: u64, align: u32) -> Self {
        Self {
            symbol,
            size,
            align,
            constant: false,
            in_code: false,
            items: Vec::new(),
        }
    }
}

/// A translation unit. Indexing by a [`Symbol`] gives its data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    /// The name of the target that it is meant for, if any.
    pub target: Option<String>,
    /// The sizes and formats that it assumes.
    pub layout: DataLayout,
    /// The functions that it defines.
    pub functions: Vec<Function>,
    /// The objects that it defines.
    pub data: Vec<Data>,
    /// Functions to call before `main`, each with a priority; lower runs first.
    #[doc(hidden)]
    pub constructors: Vec<(Symbol, u16)>,
    /// Functions to call at exit, each with a priority; lower runs last.
    #[doc(hidden)]
    pub destructors: Vec<(Symbol, u16)>,
    /// Assembly text outside any function.
    pub assembly: Vec<String>,
    /// The registers that only inline assembly touches, by name, each with the type that it holds.
    pub registers: Vec<(String, Type)>,
    /// The source files that each [`Loc`](crate::Loc) refers to.
    pub files: Vec<String>,
    /// Its description for debuggers, if it has one.
    #[doc(hidden)]
    pub debug: Option<DebugInfo>,
    #[doc(hidden)]
    pub symbols: IdVec<Symbol, SymbolData>,
    names: FxHashMap<Arc<str>, Symbol>,
}

impl Module {
    /// The priority of a constructor or destructor that states none.
    pub(crate) const USUAL_PRIORITY: u16 = u16::MAX;

    /// An empty module.
    pub fn new(layout: DataLayout) -> Self {
        Self {
            target: None,
            layout,
            functions: Vec::new(),
            data: Vec::new(),
            constructors: Vec::new(),
            destructors: Vec::new(),
            assembly: Vec::new(),
            registers: Vec::new(),
            files: Vec::new(),
            debug: None,
            symbols: IdVec::default(),
            names: FxHashMap::default(),
        }
    }

    /// The symbol of that name, if there is one.
    pub fn lookup(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).copied()
    }

    /// The symbol of that name. A new one is external and of that kind.
    pub fn declare(&mut self, name: &str, kind: SymbolKind) -> Symbol {
        if let Some(symbol) = self.lookup(name) {
            return symbol;
        }
        let name: Arc<str> = name.into();
        let symbol = self.symbols.push(SymbolData {
            name: name.clone(),
            kind,
            linkage: Linkage::External,
            visibility: Visibility::Default,
            section: None,
            alias: None,
            used: false,
            noreturn: false,
            cold: false,
            no_builtin: false,
            tls_model: None,
        });
        self.names.insert(name, symbol);
        symbol
    }

    /// A new private symbol, named `stem`, a dot and a number.
    pub fn declare_unique(&mut self, stem: &str, kind: SymbolKind) -> Symbol {
        let name = (self.symbols.len()..)
            .map(|number| format!("{stem}.{number}"))
            .find(|name| self.lookup(name).is_none())
            .expect("a module has finitely many names");
        let symbol = self.declare(&name, kind);
        self[symbol].linkage = Linkage::Private;
        symbol
    }

    /// Has a function called before `main`. A lower priority runs earlier; the default is 65535.
    pub fn add_constructor(&mut self, function: Symbol, priority: Option<u16>) {
        let priority = priority.unwrap_or(Self::USUAL_PRIORITY);
        self.constructors.push((function, priority));
    }

    /// Has a function called at exit. A lower priority runs later; the default is 65535.
    pub fn add_destructor(&mut self, function: Symbol, priority: Option<u16>) {
        let priority = priority.unwrap_or(Self::USUAL_PRIORITY);
        self.destructors.push((function, priority));
    }

    /// Starts the definition of a function, to be pushed on [`functions`](Self::functions).
    pub fn build(&self, symbol: Symbol, signature: impl Into<Arc<Signature>>) -> Builder {
        Builder::new(Function::new(symbol, signature.into(), self.layout.pointer))
    }
}

impl Index<Symbol> for Module {
    type Output = SymbolData;

    fn index(&self, symbol: Symbol) -> &SymbolData {
        &self.symbols[symbol]
    }
}

impl IndexMut<Symbol> for Module {
    fn index_mut(&mut self, symbol: Symbol) -> &mut SymbolData {
        &mut self.symbols[symbol]
    }
}
