//! Initializers (C17 6.7.9). The parser hands over braces, designators and values as it meets them,
//! and they are resolved into a flat list of `steps`, so that a huge object with few values costs
//! little.

mod cursor;
mod placement;
mod steps;

use rustc_hash::FxHashMap;

use super::Sema;
use super::conversion::Purpose;

use crate::constant::Image;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Designator, TypeName};
use crate::token::Token;
use crate::tree::{ExprId, ExprKind, Global, Linkage, Store};
use crate::types::{Kind, Length, RecordId, Type, Types};
use cursor::{Cursor, Subobject};
pub(super) use steps::Demand;
use steps::Steps;

/// How many elements of a range count as one node, at least.
const REPEATS_PER_NODE: usize = 8;

/// The earlier elements that a range designator also names.
#[derive(Clone, Copy)]
struct Repeat {
    count: u64,
    stride: u64,
    /// The index of the first choice that is made inside the element.
    first_choice: usize,
}

type Repeats = Vec<Repeat>;

/// A member of a union is given a value.
#[derive(Clone, Copy)]
struct Choice {
    union: Subobject,
    id: RecordId,
    member: u64,
}

/// An initializer that is being read.
pub(crate) struct Initializer {
    ty: Type,
    at: Location,
    steps: Steps,
    /// The lists whose closing braces are still to come, the innermost last.
    lists: Vec<List>,
    /// How many of them a range designator repeats. Until they close, their steps must wait.
    open_ranges: usize,
    /// Nothing has been stored from this offset on.
    untouched: u64,
    /// Which member each union was last given.
    chosen: FxHashMap<(u64, RecordId), u64>,
    /// The choices that a range designator may have to repeat.
    choices: Vec<Choice>,
    /// The length that an array takes from it.
    length: u64,
    /// The expression, if there are no braces.
    pub whole: Option<ExprId>,
}

struct List {
    /// `None` if its values have no place, for a fault that has been reported.
    cursor: Option<Cursor>,
    /// Its place in the list around it.
    placement: Option<Placement>,
    is_empty: bool,
    at: Location,
}

/// Where an item of a list goes.
struct Placement {
    target: Subobject,
    repeats: Repeats,
    /// The index of the item's first step.
    first: usize,
    /// What was untouched before the item.
    untouched: u64,
}

/// Adds to an initializer.
pub(crate) struct Filler<'s, 'c> {
    sema: &'s mut Sema<'c>,
    state: &'s mut Initializer,
}

impl<'c> Sema<'c> {
    pub(super) fn initializer(
        &mut self,
        mut ty: Type,
        demand: Demand,
        is_empty: bool,
        at: Location,
    ) -> Initializer {
        if self.types().has_variable_size(ty) && !is_empty {
            self.error(
                at,
                "an array of variable length can have only an empty initializer",
            );
            ty = Type::ERROR;
        } else if !self.types().is_open_array(ty) && !self.types().is_complete(ty) {
            let message = format!(
                "cannot initialize an object of incomplete type {}",
                self.show(ty)
            );
            self.error(at, message);
            ty = Type::ERROR;
        }
        Initializer {
            ty,
            at,
            steps: Steps::new(self, demand, at),
            lists: Vec::new(),
            open_ranges: 0,
            untouched: 0,
            chosen: FxHashMap::default(),
            choices: Vec::new(),
            length: 0,
            whole: None,
        }
    }

    pub fn fill<'s>(&'s mut self, state: &'s mut Initializer) -> Filler<'s, 'c> {
        Filler { sema: self, state }
    }

    /// The object's type, with the length that an array takes from its initializer.
    fn initialized_type(&mut self, initializer: &Initializer) -> Type {
        let Initializer { ty, at, length, .. } = *initializer;
        match self.types().kind(ty) {
            Kind::Array(element, Length::Unknown) => self.fixed_array(element, length.into(), at),
            _ if initializer.untouched > self.types().model.max_object_size() => {
                self.error(at, "the flexible array member makes the object too large");
                ty
            }
            _ => ty,
        }
    }

    pub(super) fn static_value(&mut self, initializer: Initializer) -> (Type, Image) {
        let ty = self.initialized_type(&initializer);
        (ty, initializer.steps.into_image(self))
    }

    pub(super) fn automatic_value(&mut self, initializer: Initializer) -> (Type, Vec<Store>) {
        let ty = self.initialized_type(&initializer);
        (ty, initializer.steps.into_stores(self, ty))
    }

    pub fn begin_compound_literal(&mut self, mut ty: Type, at: Location) -> Initializer {
        if self.types().has_variable_size(ty) {
            self.error(at, "a compound literal cannot have a variable length");
            ty = Type::ERROR;
        }
        match self.in_function() {
            true => self.initializer(ty, Demand::Nothing, false, at),
            false => self.initializer(ty, Demand::Constant, false, at),
        }
    }

    pub fn compound_literal(
        &mut self,
        TypeName { ty, prelude }: TypeName,
        initializer: Initializer,
        at: Location,
    ) -> ExprId {
        if initializer.ty.is_error() {
            return self.poisoned(at);
        } else if !self.in_function() {
            let global = self
                .unit
                .add_global(Global::new(None, ty, at, Linkage::None));
            self.initialize_global(global, initializer, at);
            self.check_space(global, at);
            return self.node(ExprKind::Global(global), self.unit[global].ty, at);
        }
        self.forbid_flash(ty, "a compound literal in a function", at);
        let (ty, stores) = self.automatic_value(initializer);
        let object = self.temporary(ty, at);
        // Before C99 a literal is an extension, and fewer statements are blocks.
        if self.standard() > crate::preprocess::Standard::C89 {
            self.confine_to_block(object);
        }
        let kind = ExprKind::Literal(object, self.unit.add_initializer(stores));
        let literal = self.node(kind, ty, at);
        if prelude.is_none() {
            return literal;
        }
        let address = self.address_as(literal, ty);
        let address = self.after(prelude, address);
        self.dereference(address, at)
    }
}

impl Filler<'_, '_> {
    fn types(&self) -> &Types {
        &self.sema.unit.types
    }

    fn has_parts(&self, ty: Type) -> bool {
        matches!(
            self.types().kind(ty),
            Kind::Record(_) | Kind::Array(..) | Kind::Vector(..)
        )
    }

    fn is_string_for(&self, ty: Type, expr: ExprId) -> bool {
        matches!(self.sema.unit[expr].kind, ExprKind::String(_))
            && matches!(self.types().kind(ty), Kind::Array(element, _) if self.types().is_integer(element))
    }

    /// Whether `expr` is meant for all of an object of type `ty`, and not for its first scalar.
    fn takes_whole(&self, ty: Type, expr: ExprId) -> bool {
        let (types, given) = (self.types(), self.sema.ty(expr));
        match types.kind(ty) {
            Kind::Array(..) => self.is_string_for(ty, expr) || given.is_error(),
            Kind::Record(_) => types.kind(ty) == types.kind(given) || given.is_error(),
            Kind::Vector(..) => types.is_vector(given),
            _ => true,
        }
    }

    fn store(&mut self, Subobject { ty, offset, bits }: Subobject, value: Option<ExprId>) {
        let size = bits.map_or(self.types().size(ty), |bits| bits.bytes.into());
        self.state.untouched = self.state.untouched.max(offset.saturating_add(size));
        self.state.steps.stores.push(Store {
            offset,
            bits,
            ty,
            value,
            shared: false,
        });
    }

    fn clear_if_written(&mut self, object: Subobject) {
        if object.offset < self.state.untouched {
            self.store(object, None);
        }
    }

    /// Initializes an object with one expression. Gives the length, if it is an array.
    fn whole(&mut self, mut object: Subobject, expr: ExprId) -> u64 {
        let (given, at) = (self.sema.ty(expr), self.sema.unit[expr].at);
        let Kind::Array(element, length) = self.types().kind(object.ty) else {
            let value = self
                .sema
                .assign_to(object.ty, expr, Purpose::Initialization);
            self.store(object, Some(value));
            return 1;
        };
        let is_string = self.is_string_for(object.ty, expr);
        let is_literal = match self.sema.unit[expr].kind {
            ExprKind::Global(global) => self.sema.unit[global].name.is_none(),
            kind => matches!(kind, ExprKind::Literal(..)),
        };
        let (Kind::Array(unit, Length::Fixed(count)), true) =
            (self.types().kind(given), is_string || is_literal)
        else {
            self.sema.wrong_type(
                expr,
                at,
                "an array's initializer must be a list in braces or a string literal",
            );
            return 1;
        };
        let is_character = |ty| {
            self.types()
                .int_kind(ty)
                .is_some_and(|kind| kind.rank() == 1)
        };
        let suits = self
            .types()
            .compatible(element.unqualified(), unit.unqualified())
            || is_character(element) && is_character(unit);
        match length {
            _ if !suits
                || !is_string && length != Length::Unknown && length != Length::Fixed(count) =>
            {
                let message = format!(
                    "cannot initialize {} with {}",
                    self.sema.show(object.ty),
                    self.sema.show(given)
                );
                self.sema.error(at, message);
            }
            Length::Fixed(room) if room + 1 < count => self
                .sema
                .tolerate(at, "the string is too long for the array"),
            Length::Fixed(_) => {}
            _ => object.ty = self.sema.unit.types.array_of(element, Length::Fixed(count)),
        }
        self.clear_if_written(object);
        self.store(object, Some(expr));
        count
    }

    /// The whole object, if it is sound.
    fn object(&self) -> Option<Subobject> {
        let ty = self.state.ty;
        (!ty.is_error()).then_some(Subobject {
            ty,
            offset: 0,
            bits: None,
        })
    }

    fn cursor(&mut self) -> Option<&mut Cursor> {
        self.state.lists.last_mut()?.cursor.as_mut()
    }

    /// An opening brace.
    pub fn open(&mut self, designators: &[Designator], at: Location) {
        let placement = self.place(designators, None, at);
        let object = match &placement {
            _ if self.state.lists.is_empty() => self.object(),
            placement => placement.as_ref().map(|it| it.target),
        };
        if let Some(object) = object.filter(|it| self.has_parts(it.ty)) {
            self.clear_if_written(object);
        }
        self.state.open_ranges +=
            usize::from(placement.as_ref().is_some_and(|it| !it.repeats.is_empty()));
        self.state.lists.push(List {
            cursor: object.map(Cursor::new),
            placement,
            is_empty: true,
            at,
        });
    }

    /// A closing brace.
    pub fn close(&mut self) {
        let list = self.state.lists.pop().expect("braces match");
        if list.is_empty {
            self.sema
                .since(Standard::C23, list.at, "an empty initializer");
        }
        if let Some(cursor) = list.cursor {
            let object = cursor.levels[0].object;
            if list.is_empty && !self.has_parts(object.ty) {
                self.clear_if_written(object);
            }
            if self.state.lists.is_empty() {
                self.state.length = cursor.length;
            }
        }
        if let Some(placement) = list.placement {
            self.state.open_ranges -= usize::from(!placement.repeats.is_empty());
            self.complete(placement, list.at);
        }
    }

    /// A value. `is_alone` says that its list, if it has one, holds nothing else.
    pub fn value(&mut self, designators: &[Designator], expr: ExprId, is_alone: bool) {
        let at = self.sema.unit[expr].at;
        let listed = self.cursor().map(|cursor| cursor.levels[0].object);
        if self.state.lists.is_empty() {
            self.state.whole = Some(expr);
            self.state.length = self.object().map_or(0, |object| self.whole(object, expr));
        } else if let Some(object) = listed
            .filter(|it| is_alone && designators.is_empty() && self.is_string_for(it.ty, expr))
        {
            let length = self.whole(object, expr);
            if let Some(List {
                cursor: Some(cursor),
                is_empty,
                ..
            }) = self.state.lists.last_mut()
            {
                (cursor.length, *is_empty) = (length, false);
            }
        } else {
            if let Some(placement) = self.place(designators, Some(expr), at) {
                self.whole(placement.target, expr);
                self.complete(placement, at);
            }
            if self.state.open_ranges == 0 {
                self.state.steps.count_value(self.sema);
            }
        }
    }

    /// The values of an `#embed`. Those that go on in an array of bytes are placed at once.
    pub fn embedded(&mut self, token: Token) {
        let mut done = 0;
        while let Some(&octet) = token.embedded(&self.sema.cx.names).get(done)
            && self.sema.has_room(0, token.location)
        {
            let value = self.sema.int(octet.into(), Type::INT, token.location);
            self.value(&[], value, false);
            done += 1;
            done += self.bytes(token, done).unwrap_or(0);
        }
    }

    /// Places the octets of `token` from `first` on, as far as the current array has room for them.
    /// Gives how many.
    fn bytes(&mut self, token: Token, first: usize) -> Option<usize> {
        let level = *self.cursor()?.levels.last()?;
        let types = self.types();
        let ((element, length), start) = (level.array(types)?, level.current(types)?);
        let is_byte = types.int_kind(element)?.rank() == 1;
        if !is_byte || self.state.open_ranges > 0 {
            return None;
        }
        let left = token.embedded(&self.sema.cx.names).len() - first;
        let count = (length - level.index).min(left as u64);
        let range = first..first + count as usize;
        if count == 0
            || !self
                .state
                .steps
                .write(self.sema, start.offset, token, range)
        {
            return None;
        }
        self.state.untouched = self.state.untouched.max(start.offset + count);
        let cursor = self.state.lists.last_mut()?.cursor.as_mut()?;
        cursor.levels.last_mut()?.index += count - 1;
        cursor.advance(self.sema.types());
        Some(count as usize)
    }
}
