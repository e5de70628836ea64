//! Warnings about how names are used, or that they never are.

use super::Sema;
use super::scope::Symbol;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{Definition, ExprId, ExprKind, GlobalId, Linkage};

const DEPRECATED: Warning = Warning::on("deprecated-declarations");
const UNUSED_RESULT: Warning = Warning::on("unused-result");
const UNUSED_VARIABLE: Warning = Warning::all("unused-variable");
const UNUSED_FUNCTION: Warning = Warning::all("unused-function");
const UNUSED_PARAMETER: Warning = Warning::extra("unused-parameter");
const PARENTHESES: Warning = Warning::all("parentheses");

impl Sema<'_> {
    pub(super) fn note_use(&mut self, id: GlobalId, at: Location) {
        self.unit[id].first_use.get_or_insert(at);
        let global = &self.unit[id];
        let user = self
            .function
            .as_ref()
            .map(|function| &self.unit[function.global]);
        if global.properties.deprecated && user.is_none_or(|it| !it.properties.deprecated) {
            self.warn(
                DEPRECATED,
                at,
                format!("{} is deprecated", self.quote(global.name)),
            );
        } else if global.linkage == Linkage::Internal
            && let Some(function) = self.inline_definition()
        {
            let (name, function) = (self.quote(global.name), self.quote(function));
            self.tolerate(
                at,
                format!("{name} is static, but is used in the inline definition of {function}"),
            );
        }
    }

    pub(super) fn check_result_used(&mut self, expr: ExprId) {
        if let ExprKind::Call(callee, _) = self.unit[expr].kind
            && let Some(function) = self.unit.direct_callee(callee).map(|it| &self.unit[it])
            && function.properties.must_use
        {
            self.warn(
                UNUSED_RESULT,
                self.unit[expr].at,
                format!("the result of {} is ignored", self.quote(function.name)),
            );
        }
    }

    /// For a condition that has no parentheses of its own.
    pub fn check_not_assignment(&mut self, condition: ExprId) {
        if let ExprKind::Assign(..) = self.unit[condition].kind {
            self.warn(
                PARENTHESES,
                self.unit[condition].at,
                "an assignment is used as a condition; write '==', or add parentheses",
            );
        }
    }

    /// Checks the innermost scope, which is about to end. After an error, uses may have been skipped.
    pub(super) fn check_locals_used(&mut self) {
        if self.cx.diagnostics.has_errors() {
            return;
        }
        for binding in self.scopes.ordinary.at_depth(self.scopes.depth) {
            let Symbol::Local(local) = binding.meaning else {
                continue;
            };
            if !self.unit[local].is_used {
                let is_parameter = self
                    .function
                    .iter()
                    .flat_map(|it| &it.parameters)
                    .any(|it| it.0 == local);
                let (warning, kind) = if is_parameter {
                    (UNUSED_PARAMETER, "parameter")
                } else {
                    (UNUSED_VARIABLE, "variable")
                };
                let message = format!("the {kind} {} is never used", self.quote(binding.name));
                self.cx.diagnostics.warning(warning, binding.at, message);
            }
        }
    }

    pub(super) fn check_globals_used(&mut self) {
        if self.cx.diagnostics.has_errors() {
            return;
        }
        for id in self.unit.global_ids() {
            let (global, properties) = (&self.unit[id], &self.unit[id].properties);
            let is_wanted = properties.used
                || properties.maybe_unused
                || properties.constructor.or(properties.destructor).is_some();
            if global.linkage == Linkage::External
                && global.is_inline
                && !properties.gnu_inline
                && !self.has_gnu_inline()
                && matches!(global.definition, Definition::None)
            {
                self.tolerate(
                    global.at,
                    format!(
                        "the inline function {} is never defined",
                        self.quote(global.name)
                    ),
                );
                continue;
            } else if global.linkage == Linkage::External
                || global.name.is_none()
                || properties.weak_reference
            {
                continue;
            }
            let (warning, kind) = match (&global.definition, global.first_use) {
                (Definition::None, Some(used)) => {
                    self.tolerate(
                        used,
                        format!(
                            "the static function {} is used but never defined",
                            self.quote(global.name)
                        ),
                    );
                    continue;
                }
                (_, Some(_)) => continue,
                _ if is_wanted || global.is_inline => continue,
                (Definition::Function(_), _) => (UNUSED_FUNCTION, "function"),
                (Definition::Data(_) | Definition::Tentative, _)
                    if !self.types().innermost_element(global.ty).is_const() =>
                {
                    (UNUSED_VARIABLE, "variable")
                }
                _ => continue,
            };
            self.warn(
                warning,
                global.at,
                format!("the {kind} {} is never used", self.quote(global.name)),
            );
        }
    }

    /// The end of a message about an unknown name: the nearest of `known`, if one is near.
    pub(super) fn suggestion(&self, unknown: Name, known: impl Iterator<Item = Name>) -> String {
        let names = &self.cx.names;
        let typed = names.bytes(unknown);
        let allowed = (typed.len() / 3).min(MOST_EDITS);
        let near = known
            .filter(|&name| {
                names.bytes(name).len().abs_diff(typed.len()) <= allowed
                    && typed.len() <= LONGEST_CORRECTED
            })
            .map(|name| (edit_distance(typed, names.bytes(name)), name))
            .filter(|&(distance, _)| distance <= allowed);
        near.min().map_or(String::new(), |(_, name)| {
            format!("; did you mean {}?", self.quote(name))
        })
    }
}

const MOST_EDITS: usize = 3;
const LONGEST_CORRECTED: usize = 100;

/// How many bytes must be inserted, removed or changed to turn one spelling into the other.
fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
