//! What an initializer has come to so far. Its steps are evaluated into an image a batch at a time
//! and their expressions are then dropped, so a table of any length costs only its bytes.

use std::ops::Range;

use crate::constant::{self, Image, Reads, Refusal};
use crate::limits::MAX_NODES;
use crate::sema::Sema;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Definition, ExprId, ExprKind, Global, Linkage, Mark, Store};
use crate::types::{Length, Qualifiers, Type};

/// How many values or steps are evaluated together.
const BATCH: usize = 1024;

/// What the values must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::sema) enum Demand {
    /// Anything, as the object is automatic.
    Nothing,
    /// Whatever folds.
    Constant,
    Constexpr,
}

/// The object starts as `image`, and then `stores` apply.
pub(super) struct Steps {
    pub demand: Demand,
    image: Image,
    pub stores: Vec<Store>,
    /// How many values have been read since the last batch.
    values: usize,
    /// What the tree held before them.
    mark: (Mark, Option<ExprId>),
    /// A value was not constant, so the image is closed.
    is_closed: bool,
    at: Location,
}

impl Steps {
    pub fn new(sema: &Sema, demand: Demand, at: Location) -> Self {
        Self {
            demand,
            image: Image::default(),
            stores: Vec::new(),
            values: 0,
            mark: Self::mark(sema),
            is_closed: false,
            at,
        }
    }

    /// Besides statements, only the function's record of `__func__` can hold on to an expression.
    fn mark(sema: &Sema) -> (Mark, Option<ExprId>) {
        let name = sema.function.as_ref().and_then(|it| it.name_literal);
        (sema.unit.mark(), name)
    }

    /// Evaluates the waiting steps if there are many.
    pub fn relieve(&mut self, sema: &mut Sema) {
        if self.stores.len() >= BATCH {
            self.evaluate(sema);
        }
    }

    /// Notes that one more value has been placed, and that only the steps refer to its expression.
    pub fn count_value(&mut self, sema: &mut Sema) {
        self.values += 1;
        if self.values < BATCH {
            return;
        }
        self.evaluate(sema);
        if self.stores.is_empty() && Self::mark(sema).1 == self.mark.1 {
            sema.unit.drop_expressions(self.mark.0);
        }
        (self.values, self.mark) = (0, Self::mark(sema));
    }

    /// Writes some of the octets of an `#embed` after the steps so far; false if the image can take no more.
    pub fn write(
        &mut self,
        sema: &mut Sema,
        offset: u64,
        token: Token,
        range: Range<usize>,
    ) -> bool {
        self.evaluate(sema);
        if !self.is_closed {
            let before = constant::data_weight(&self.image);
            let octets = &token.embedded(&sema.cx.names)[range];
            self.image.write(sema.types(), offset, octets);
            sema.reserve(constant::data_weight(&self.image) - before, self.at);
        }
        !self.is_closed
    }

    /// Moves the steps into the image. If one is not constant, an automatic object keeps them.
    fn evaluate(&mut self, sema: &mut Sema) {
        if !self.is_closed {
            let before = constant::data_weight(&self.image);
            let outcome = self.apply(sema);
            sema.unit.contents += constant::data_weight(&self.image) - before;
            self.is_closed = outcome.is_err();
            match outcome {
                Err(Refusal::NotConstant(_)) if self.demand == Demand::Nothing => {}
                Err(refusal) => sema.refuse_data(refusal, self.at),
                Ok(()) => {}
            }
        }
        if !self.is_closed || self.demand != Demand::Nothing {
            self.stores.clear();
        }
    }

    fn apply(&mut self, sema: &mut Sema) -> Result<(), Refusal> {
        let room = MAX_NODES.saturating_sub(sema.unit.size());
        let mut apply =
            |reads| constant::apply_stores(&sema.unit, &mut self.image, &self.stores, reads, room);
        if self.demand == Demand::Nothing {
            return apply(Reads::InCode(sema.folding()));
        }
        match (self.demand, apply(Reads::Constexpr)) {
            (Demand::Constant, Err(Refusal::NotConstant(culprit))) => {
                apply(Reads::Const)?;
                sema.extension(sema.unit[culprit].at, "folding this into a constant");
                Ok(())
            }
            (_, outcome) => outcome,
        }
    }

    /// The value of a static object.
    pub fn into_image(mut self, sema: &mut Sema) -> Image {
        self.evaluate(sema);
        self.image
    }

    /// The steps for an automatic object of type `ty`. The first copies the image, if there is one.
    pub fn into_stores(mut self, sema: &mut Sema, ty: Type) -> Vec<Store> {
        if self.image.end() > 0 {
            self.evaluate(sema);
            let types = &mut sema.unit.types;
            let byte = types.qualified(Type::CHAR, Qualifiers::CONST);
            let bytes = types.array_of(byte, Length::Fixed(self.image.end()));
            let global = sema.unit.add_global(Global {
                align: Some(sema.types().align(ty)),
                definition: Definition::Data(self.image),
                ..Global::new(None, bytes, self.at, Linkage::None)
            });
            let copy = Store {
                offset: 0,
                bits: None,
                ty: bytes,
                value: Some(sema.node(ExprKind::Global(global), bytes, self.at)),
                shared: false,
            };
            self.stores.insert(0, copy);
        }
        sema.reserve(self.stores.len(), self.at);
        self.stores
    }
}
