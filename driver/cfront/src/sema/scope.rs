//! Scopes. Each name space is a table from a name to its innermost binding, and a binding
//! remembers the one it hides, so that both looking up and leaving a scope are cheap.

use crate::source::Location;
use crate::token::Name;
use crate::tree::{GlobalId, LocalId, TypedefId, Wide};
use crate::types::Type;

/// What an ordinary identifier means.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Local(LocalId),
    Global(GlobalId),
    Typedef(Type, Option<TypedefId>),
    Enumerator(Wide, Type),
}

#[derive(Clone, Copy)]
pub(super) struct Binding<T> {
    pub name: Name,
    pub meaning: T,
    pub at: Location,
    pub depth: u32,
    /// One more than the index of the binding that this one hides, or 0.
    hidden: u32,
}

pub(super) struct NameSpace<T> {
    /// For each name, one more than the index of its innermost binding, or 0.
    innermost: Vec<u32>,
    bindings: Vec<Binding<T>>,
}

impl<T> Default for NameSpace<T> {
    fn default() -> Self {
        Self {
            innermost: Vec::new(),
            bindings: Vec::new(),
        }
    }
}

impl<T: Copy> NameSpace<T> {
    pub fn get(&self, name: Name) -> Option<Binding<T>> {
        let index = self.innermost.get(name.index())?.checked_sub(1)?;
        Some(self.bindings[index as usize])
    }

    /// `depth` is that of the innermost scope.
    pub fn bind(&mut self, name: Name, meaning: T, at: Location, depth: u32) {
        if self.innermost.len() <= name.index() {
            self.innermost
                .resize((name.index() + 1).next_power_of_two(), 0);
        }
        let hidden = std::mem::replace(
            &mut self.innermost[name.index()],
            self.bindings.len() as u32 + 1,
        );
        self.bindings.push(Binding {
            name,
            meaning,
            at,
            depth,
            hidden,
        });
    }

    /// The bindings of the innermost scope, which is at `depth`, in order.
    pub fn at_depth(&self, depth: u32) -> &[Binding<T>] {
        let count = self
            .bindings
            .iter()
            .rev()
            .take_while(|it| it.depth >= depth)
            .count();
        &self.bindings[self.bindings.len() - count..]
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.bindings.iter().map(|binding| binding.name)
    }

    pub fn leave_to(&mut self, depth: u32) {
        while let Some(binding) = self.bindings.pop_if(|it| it.depth > depth) {
            self.innermost[binding.name.index()] = binding.hidden;
        }
    }
}

/// What a parameter list declared, kept in case a function body follows.
#[derive(Default)]
pub(crate) struct SavedScope {
    ordinary: Vec<Binding<Symbol>>,
    tags: Vec<Binding<Type>>,
}

/// The scope of the names that the compiler predefines, which a program may declare anew.
pub(super) const PREDEFINED: u32 = 0;
pub(super) const FILE: u32 = 1;

#[derive(Default)]
pub(super) struct Scopes {
    pub depth: u32,
    pub ordinary: NameSpace<Symbol>,
    pub tags: NameSpace<Type>,
    /// The labels declared by `__label__`.
    pub labels: NameSpace<crate::tree::LabelId>,
}

impl Scopes {
    pub fn enter(&mut self) {
        self.depth += 1;
    }

    pub fn leave_to(&mut self, depth: u32) {
        self.depth = depth;
        self.ordinary.leave_to(depth);
        self.tags.leave_to(depth);
        self.labels.leave_to(depth);
    }

    pub fn lookup(&self, name: Name) -> Option<Symbol> {
        self.ordinary.get(name).map(|binding| binding.meaning)
    }

    pub fn in_innermost(&self, name: Name) -> Option<Binding<Symbol>> {
        self.ordinary
            .get(name)
            .filter(|binding| binding.depth == self.depth)
    }

    pub fn bind(&mut self, name: Name, symbol: Symbol, at: Location) {
        self.ordinary.bind(name, symbol, at, self.depth);
    }

    pub fn leave_and_save(&mut self) -> SavedScope {
        let saved = SavedScope {
            ordinary: self.ordinary.at_depth(self.depth).to_vec(),
            tags: self.tags.at_depth(self.depth).to_vec(),
        };
        self.leave_to(self.depth - 1);
        saved
    }

    pub fn restore(&mut self, saved: &SavedScope) {
        for binding in &saved.ordinary {
            self.bind(binding.name, binding.meaning, binding.at);
        }
        for binding in &saved.tags {
            self.tags
                .bind(binding.name, binding.meaning, binding.at, self.depth);
        }
    }
}
