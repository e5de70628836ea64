//! Initializers (C17 6.7.9). Braces, elided braces and designators are resolved into a flat list of
//! stores, so that a huge object with few values costs little.

mod cursor;

use rustc_hash::FxHashMap;

use super::Sema;
use super::conversion::Purpose;

use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Designator, Initializer, Item, TypeName};
use crate::token::Token;
use crate::tree::{ExprId, ExprKind, Global, Linkage, Store};
use crate::types::{Kind, Length, RecordId, Type, Types};
use cursor::{Cursor, Level, Subobject};

/// The earlier elements that a range designator also names: their number and their size.
type Repeats = Vec<(u64, u64)>;

struct Filler<'s, 'c> {
    sema: &'s mut Sema<'c>,
    is_static: bool,
    stores: Vec<Store>,
    /// Nothing has been stored from this offset on.
    untouched: u64,
    /// Which member each union was last given.
    chosen: FxHashMap<(u64, RecordId), u64>,
}

impl Sema<'_> {
    /// Gives the type, with the length that an array takes from its initializer, and the stores.
    pub(super) fn initialize(
        &mut self,
        ty: Type,
        initializer: &Initializer,
        is_static: bool,
        at: Location,
    ) -> (Type, Vec<Store>) {
        let is_empty = matches!(initializer, Initializer::List(items, _) if items.is_empty());
        let is_open = self.types().is_open_array(ty);
        if self.types().has_variable_size(ty) && !is_empty {
            self.error(
                at,
                "an array of variable length can have only an empty initializer",
            );
            return (ty, Vec::new());
        } else if !is_open && !self.types().is_complete(ty) {
            self.error(
                at,
                format!(
                    "cannot initialize an object of incomplete type {}",
                    self.show(ty)
                ),
            );
            return (Type::ERROR, Vec::new());
        }
        let mut filler = Filler {
            sema: self,
            is_static,
            stores: Vec::new(),
            untouched: 0,
            chosen: FxHashMap::default(),
        };
        let object = Subobject {
            ty,
            offset: 0,
            bits: None,
        };
        let length = match *initializer {
            _ if ty.is_error() => 0,
            Initializer::List(ref items, at) => filler.list(object, items, at),
            Initializer::Expr(expr) => filler.whole(object, expr),
        };
        let (stores, reach) = (filler.stores, filler.untouched);
        match self.types().kind(ty) {
            Kind::Array(element, Length::Unknown) => {
                (self.fixed_array(element, length.into(), at), stores)
            }
            _ if reach > self.types().model.max_object_size() => {
                self.error(at, "the flexible array member makes the object too large");
                (ty, Vec::new())
            }
            _ => (ty, stores),
        }
    }

    pub fn compound_literal(
        &mut self,
        TypeName { ty, prelude }: TypeName,
        initializer: Initializer,
        at: Location,
    ) -> ExprId {
        if self.types().has_variable_size(ty) {
            return self.invalid(at, "a compound literal cannot have a variable length");
        } else if !self.in_function() {
            let global = self
                .unit
                .add_global(Global::new(None, ty, at, Linkage::None));
            self.initialize_global(global, &initializer, at);
            return self.node(ExprKind::Global(global), self.unit[global].ty, at);
        }
        let (ty, stores) = self.initialize(ty, &initializer, false, at);
        let kind = ExprKind::Literal(self.temporary(ty, at), self.unit.add_initializer(stores));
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
        self.untouched = self.untouched.max(offset.saturating_add(size));
        self.stores.push(Store {
            offset,
            bits,
            ty,
            value,
            shared: false,
        });
    }

    fn clear_if_written(&mut self, object: Subobject) {
        if object.offset < self.untouched {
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

    /// Initializes an object with a list in braces. Gives the length, if it is an array.
    fn list(&mut self, object: Subobject, items: &[Item], at: Location) -> u64 {
        if let [Item::Designated(designators, Initializer::Expr(expr))] = items
            && designators.is_empty()
            && self.is_string_for(object.ty, *expr)
        {
            return self.whole(object, *expr);
        }
        if self.has_parts(object.ty) || items.is_empty() {
            self.clear_if_written(object);
        }
        let mut cursor = Cursor {
            levels: vec![Level { object, index: 0 }],
            length: 0,
        };
        _ = items.iter().try_for_each(|item| match item {
            Item::Designated(designators, value) => self.item(&mut cursor, designators, value),
            Item::Numbers(numbers) => self.numbers(&mut cursor, numbers),
        });
        if items.is_empty() {
            self.sema.since(Standard::C23, at, "an empty initializer");
        }
        cursor.length
    }

    /// Places one value of a list. `None` if the rest of the list cannot be placed.
    fn item(
        &mut self,
        cursor: &mut Cursor,
        designators: &[Designator],
        value: &Initializer,
    ) -> Option<()> {
        let at = match *value {
            Initializer::Expr(expr) => self.sema.unit[expr].at,
            Initializer::List(_, at) => at,
        };
        self.sema.reserve(1, at).then_some(())?;
        let repeats = self.designate(&mut cursor.levels, designators)?;
        let Some(target) = self.next_target(&mut cursor.levels, value, at) else {
            let ty = self.sema.show(cursor.levels[0].object.ty);
            self.sema
                .tolerate(at, format!("excess element in the initializer of {ty}"));
            return Some(());
        };
        let first = self.stores.len();
        let reach: u64 = repeats.iter().map(|(count, stride)| count * stride).sum();
        if reach > 0 && target.offset - reach < self.untouched && self.has_parts(target.ty) {
            self.store(target, None);
        }
        match *value {
            Initializer::List(ref items, at) => self.list(target, items, at),
            Initializer::Expr(expr) => self.whole(target, expr),
        };
        self.repeat(first, &repeats, at);
        cursor.advance(self.types());
        Some(())
    }

    fn numbers(&mut self, cursor: &mut Cursor, mut numbers: &[Token]) -> Option<()> {
        while let Some(&first) = numbers.split_off_first() {
            // This one enters the array that those after it may fill.
            let value = Initializer::Expr(self.sema.constant(first));
            self.item(cursor, &[], &value)?;
            numbers = &numbers[self.table(cursor, numbers).unwrap_or(0)..];
        }
        Some(())
    }

    /// Places the first of `numbers` at once, if they go on in an array. Gives how many.
    fn table(&mut self, cursor: &mut Cursor, numbers: &[Token]) -> Option<usize> {
        let level = cursor.levels.last_mut()?;
        let (element, length) = level.array(self.types())?;
        let start = level.current(self.types())?;
        let room = (length - level.index).min(numbers.len() as u64) as usize;
        let (table, count) = self.sema.table(element, &numbers[..room])?;
        let ty = (self.sema.unit.types).array_of(element, Length::Fixed(count as u64));
        self.store(Subobject { ty, ..start }, Some(table));
        level.index += count as u64 - 1;
        cursor.advance(self.types());
        Some(count)
    }

    /// Leaves the levels that are full, and enters those whose braces are elided.
    fn next_target(
        &mut self,
        levels: &mut Vec<Level>,
        value: &Initializer,
        at: Location,
    ) -> Option<Subobject> {
        loop {
            let level = *levels.last()?;
            let Some(target) = level.current(self.types()) else {
                if levels.len() == 1 {
                    return None;
                }
                levels.pop();
                levels.last_mut()?.advance(&self.sema.unit.types);
                // An empty aggregate uses up a value, or an open array of them would never end.
                if level.index == 0 {
                    return None;
                }
                continue;
            };
            self.enter(level, target, at);
            match *value {
                Initializer::Expr(expr) if !self.takes_whole(target.ty, expr) => {
                    levels.push(Level {
                        object: target,
                        index: 0,
                    })
                }
                _ => return Some(target),
            }
        }
    }

    /// Notes that `target`, the current part of `level`, is about to get a value.
    fn enter(&mut self, level: Level, target: Subobject, at: Location) {
        let Kind::Record(id) = self.types().kind(level.object.ty) else {
            return;
        };
        if self.types().is_open_array(target.ty) && (!self.is_static || level.object.offset > 0) {
            self.sema.error(
                at,
                "only a static object's own flexible array member can be initialized",
            );
        } else if self.types().is_open_array(target.ty) {
            self.sema
                .extension(at, "initializing a flexible array member");
        }
        if self.types().record(id).is_union
            && self
                .chosen
                .insert((level.object.offset, id), level.index)
                .is_some_and(|it| it != level.index)
        {
            self.clear_if_written(level.object);
        }
    }

    /// Moves to the designated subobject; for a range, to its last element. `None` after an error.
    fn designate(
        &mut self,
        levels: &mut Vec<Level>,
        designators: &[Designator],
    ) -> Option<Repeats> {
        let mut repeats = Repeats::new();
        for (position, &designator) in designators.iter().enumerate() {
            let at = match designator {
                Designator::Field(_, at) => at,
                Designator::Index(index, _) => self.sema.unit[index].at,
            };
            self.sema.since(Standard::C99, at, "a designator");
            if position == 0 {
                levels.truncate(1);
            } else {
                self.descend(levels, at)?;
            }
            match designator {
                Designator::Field(name, _) => loop {
                    let level = levels.last_mut()?;
                    let record = self.types().as_record(level.object.ty);
                    let Some((record, index)) = record.and_then(|it| Some((it, it.find(name)?)))
                    else {
                        return self.reject(
                            level.object.ty,
                            &format!("has no member named {}", self.sema.quote(name)),
                            at,
                        );
                    };
                    level.index = index as u64;
                    if record.fields[index].name.is_some() {
                        break;
                    }
                    self.descend(levels, at)?;
                },
                Designator::Index(first, last) => {
                    let level = levels.last_mut()?;
                    let Kind::Array(element, _) = self.types().kind(level.object.ty) else {
                        return self.reject(
                            level.object.ty,
                            "is not an array, so it takes no index",
                            at,
                        );
                    };
                    let first = self.sema.integer_constant(first)?;
                    let last = last.map_or(Some(first), |last| self.sema.integer_constant(last))?;
                    level.index = u64::try_from(last).unwrap_or(u64::MAX);
                    if first < 0 || first > last || level.current(self.types()).is_none() {
                        return self.reject(level.object.ty, "has no element at this index", at);
                    } else if first < last {
                        self.sema.extension(at, "a range designator");
                        repeats.push(((last - first) as u64, self.types().size(element)));
                    }
                }
            }
        }
        Some(repeats)
    }

    fn descend(&mut self, levels: &mut Vec<Level>, at: Location) -> Option<()> {
        let level = *levels.last()?;
        let object = level.current(self.types())?;
        self.enter(level, object, at);
        levels.push(Level { object, index: 0 });
        Some(())
    }

    fn reject<T>(&mut self, ty: Type, problem: &str, at: Location) -> Option<T> {
        if !ty.is_error() {
            self.sema
                .error(at, format!("{} {problem}", self.sema.show(ty)));
        }
        None
    }

    /// Copies the stores from `first` on to the other elements of each range.
    fn repeat(&mut self, first: usize, repeats: &Repeats, at: Location) {
        for &(count, stride) in repeats.iter().rev() {
            let last = self.stores.split_off(first);
            let added = last
                .len()
                .saturating_mul(count.try_into().unwrap_or(usize::MAX));
            if last.is_empty() || !self.sema.reserve(added, at) {
                return;
            }
            for back in (0..=count).rev() {
                self.stores.extend(last.iter().map(|store| Store {
                    offset: store.offset - back * stride,
                    shared: true,
                    ..*store
                }));
            }
        }
    }
}
