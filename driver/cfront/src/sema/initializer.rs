//! Initializers (C17 6.7.9). The parser hands over braces, designators and values as it meets them,
//! and they are resolved into a flat list of `steps`, so that a huge object with few values costs
//! little.

mod cursor;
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
use cursor::{Cursor, Level, Subobject};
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
            return self.node(ExprKind::Global(global), self.unit[global].ty, at);
        }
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

    /// Finds the place of the next item of the innermost list: a `value`, or else a list.
    fn place(
        &mut self,
        designators: &[Designator],
        value: Option<ExprId>,
        at: Location,
    ) -> Option<Placement> {
        let list = self.state.lists.last_mut()?;
        list.is_empty = false;
        // After a fault the cursor is not put back.
        let mut cursor = list.cursor.take()?;
        self.sema
            .has_room(self.state.steps.stores.len(), at)
            .then_some(())?;
        if self.state.open_ranges == 0 {
            self.state.choices.clear();
        }
        let untouched = self.state.untouched;
        let repeats = self.designate(&mut cursor.levels, designators)?;
        let target = self.next_target(&mut cursor.levels, value, at);
        let listed = cursor.levels[0].object.ty;
        self.state.lists.last_mut()?.cursor = Some(cursor);
        let Some(target) = target else {
            let message = format!(
                "excess element in the initializer of {}",
                self.sema.show(listed)
            );
            self.sema.tolerate(at, message);
            return None;
        };
        let first = self.state.steps.stores.len();
        let reach: u64 = repeats.iter().map(|it| it.count * it.stride).sum();
        if reach > 0 && target.offset - reach < self.state.untouched && self.has_parts(target.ty) {
            self.store(target, None);
        }
        Some(Placement {
            target,
            repeats,
            first,
            untouched,
        })
    }

    /// Moves on from an item whose steps have been made.
    fn complete(&mut self, placement: Placement, at: Location) {
        if !placement.repeats.is_empty() {
            let first = self.repeat_choices(&placement, at);
            self.repeat(first, &placement.repeats, at);
        }
        if let Some(List {
            cursor: Some(cursor),
            ..
        }) = self.state.lists.last_mut()
        {
            cursor.advance(self.sema.types());
        }
    }

    /// Leaves the levels that are full, and enters those whose braces are elided.
    fn next_target(
        &mut self,
        levels: &mut Vec<Level>,
        value: Option<ExprId>,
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
            match value {
                Some(expr) if !self.takes_whole(target.ty, expr) => levels.push(Level {
                    object: target,
                    index: 0,
                }),
                _ => return Some(target),
            }
        }
    }

    /// Notes that `target`, the current part of `level`, is about to get a value.
    fn enter(&mut self, level: Level, target: Subobject, at: Location) {
        let Kind::Record(id) = self.types().kind(level.object.ty) else {
            return;
        };
        if self.types().is_open_array(target.ty)
            && (self.state.steps.demand == Demand::Nothing || level.object.offset > 0)
        {
            self.sema.error(
                at,
                "only a static object's own flexible array member can be initialized",
            );
        } else if self.types().is_open_array(target.ty) {
            self.sema
                .extension(at, "initializing a flexible array member");
        }
        if self.types().record(id).is_union {
            let (union, member) = (level.object, level.index);
            self.choose(Choice { union, id, member });
        }
    }

    /// Clears the union, unless the member that it holds is getting more values.
    fn choose(&mut self, choice: Choice) {
        let Choice { union, id, member } = choice;
        let earlier = self.state.chosen.insert((union.offset, id), member);
        let is_whole = !self.has_parts(self.types().record(id).fields[member as usize].ty);
        if is_whole || earlier.is_some_and(|it| it != member) {
            self.clear_if_written(union);
        }
        self.state.choices.push(choice);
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
                        repeats.push(Repeat {
                            count: (last - first) as u64,
                            stride: self.types().size(element),
                            first_choice: self.state.choices.len(),
                        });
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

    /// Makes an item's choices in the other elements of each range too, ahead of its steps. Gives
    /// where those start then.
    fn repeat_choices(&mut self, placement: &Placement, at: Location) -> usize {
        let own = self.state.steps.stores.split_off(placement.first);
        let untouched = std::mem::replace(&mut self.state.untouched, placement.untouched);
        for repeat in placement.repeats.iter().rev() {
            let made = repeat.first_choice..self.state.choices.len();
            let count = repeat.count.try_into().unwrap_or(usize::MAX);
            if made.is_empty() || !self.sema.has_room(made.len().saturating_mul(count), at) {
                continue;
            }
            for back in 1..=repeat.count {
                for index in made.clone() {
                    let mut choice = self.state.choices[index];
                    choice.union.offset -= back * repeat.stride;
                    self.choose(choice);
                }
            }
        }
        let first = self.state.steps.stores.len();
        self.state.steps.stores.extend(own);
        self.state.untouched = self.state.untouched.max(untouched);
        first
    }

    /// Copies the steps from `first` on to the other elements of each range.
    fn repeat(&mut self, first: usize, repeats: &Repeats, at: Location) {
        let steps = &mut self.state.steps;
        for (depth, &Repeat { count, stride, .. }) in repeats.iter().enumerate().rev() {
            let last = steps.stores.split_off(first);
            let added = last
                .len()
                .saturating_mul(count.try_into().unwrap_or(usize::MAX));
            if last.is_empty() || !self.sema.has_room(added / REPEATS_PER_NODE, at) {
                return;
            }
            for back in (0..=count).rev() {
                steps.stores.extend(last.iter().map(|store| Store {
                    offset: store.offset - back * stride,
                    shared: true,
                    ..*store
                }));
                if depth == 0 && self.state.open_ranges == 0 {
                    steps.relieve(self.sema);
                }
                if !self.sema.has_room(steps.stores.len(), at) {
                    return;
                }
            }
        }
    }
}
