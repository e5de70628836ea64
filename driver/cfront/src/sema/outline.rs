//! Notes what only debuggers want: typedefs, the constants of enumerations, and which block
//! declares which objects. Without `-g` nothing is noted.

use super::Sema;
use super::scope::{FILE, Symbol};
use crate::source::Location;
use crate::token::Name;
use crate::tree::{Linkage, Object, StmtId, Typedef, TypedefId};
use crate::types::{Kind, Type};

impl Sema<'_> {
    pub fn typedef_id(&self, name: Name) -> Option<TypedefId> {
        match self.scopes.lookup(name)? {
            Symbol::Typedef(_, id) => id,
            _ => None,
        }
    }

    fn outline_type(&mut self, ty: Type, typedef: Option<TypedefId>, at: Location) {
        if !self.cx.sources.is_in_system_header(at) {
            self.unit.outline.types.push((ty, typedef));
        }
    }

    /// `typedef` is the one among the specifiers of the new one.
    pub(super) fn outline_typedef(
        &mut self,
        name: Name,
        ty: Type,
        typedef: Option<TypedefId>,
        at: Location,
    ) -> Option<TypedefId> {
        if !self.options.debug_info {
            return None;
        }
        let id = self.unit.add_typedef(Typedef { name, ty, typedef });
        if self.at_file_scope() {
            self.outline_type(ty, Some(id), at);
        }
        Some(id)
    }

    pub(super) fn outline_enumerator(&mut self, ty: Type, name: Name, value: i128, at: Location) {
        if self.options.debug_info
            && let Kind::Enum(id) = self.types().kind(ty)
        {
            let constants = &mut self.unit.types.enumeration_mut(id).constants;
            constants.push((name, value));
            if constants.len() == 1 {
                self.outline_type(ty, None, at);
            }
        }
    }

    /// At the end of the unit.
    pub(super) fn outline_tags(&mut self) {
        if self.options.debug_info {
            for tag in self.scopes.tags.at_depth(FILE).to_vec() {
                self.outline_type(tag.meaning, None, tag.at);
            }
        }
    }

    /// The innermost scope is that of this block.
    pub(super) fn outline_block(&mut self, block: StmtId) {
        if !self.options.debug_info {
            return;
        }
        let bindings = self.scopes.ordinary.at_depth(self.scopes.depth).iter();
        let objects: Vec<Object> = bindings
            .filter_map(|binding| match binding.meaning {
                Symbol::Local(local) => Some(Object::Automatic(local)),
                Symbol::Global(global) if self.unit[global].linkage == Linkage::None => {
                    Some(Object::Static(global))
                }
                _ => None,
            })
            .collect();
        if !objects.is_empty() {
            self.unit.outline.blocks.insert(block, objects);
        }
    }
}
