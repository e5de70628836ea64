//! Finds the subobject that a value is for: by its designators, or as the next in order.

use super::cursor::{Level, Subobject};
use super::{Choice, Demand, Filler, List, Placement, REPEATS_PER_NODE, Repeat, Repeats};
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::Designator;
use crate::tree::{ExprId, Store};
use crate::types::{Kind, Type};

impl Filler<'_, '_> {
    /// Finds the place of the next item of the innermost list: a `value`, or else a list.
    pub(super) fn place(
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
    pub(super) fn complete(&mut self, placement: Placement, at: Location) {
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
