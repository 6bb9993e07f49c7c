//! Modifiers and properties. Each suffix is a layer that the item's text goes through.

use super::cursor::{Layer, Over};
use super::pick::Allowed;
use super::stack::Target;
use super::{Machine, Move, NO_TEXT, Node, Stepped};
use crate::grammar::analysis::cost;
use crate::grammar::english::Modifier;
use crate::grammar::program::Code;
use crate::grammar::syntax::{Take, normal_name};

impl Machine<'_> {
    /// The last suffix is the lowest layer.
    pub(super) fn open_suffixes(&mut self, path: &mut Move, target: Target) -> Stepped {
        let suffixes = self.texts[target.suffixes].clone();
        let written = suffixes
            .split('.')
            .skip(1)
            .map(|suffix| (Modifier::from_suffix(suffix), suffix));
        let tagged = self
            .reference(target.site)
            .modifiers
            .iter()
            .map(|modifier| (Some(modifier.clone()), ""));
        let changes: Vec<_> = written.chain(tagged).collect();
        for (outer, (modifier, suffix)) in (0..).zip(changes.into_iter().rev()) {
            self.effort.spend(cost::OPEN_SUFFIX)?;
            let modifier = modifier.map(|modifier| self.cursors.modifiers.intern(modifier));
            let is_property =
                !suffix.is_empty() && !self.program.names.ending_in(suffix).is_empty();
            let property = if is_property {
                self.texts.intern_copy(suffix)
            } else {
                NO_TEXT
            };
            self.open(path, Layer::Suffix { modifier, property });
            path.rest = self.push(
                path.rest,
                Node::Suffixed {
                    site: target.site,
                    outer,
                },
            );
        }
        Ok(())
    }

    pub(super) fn after_suffix(&mut self, mut path: Move, site: Code, outer: u32) -> Stepped {
        let Some(Over {
            layer:
                Layer::Suffix {
                    modifier,
                    property: suffix,
                },
            text,
            passed,
            ..
        }) = self.over(path.point.cursor)
        else {
            self.close(&mut path);
            return self.go(path);
        };
        let text = self.texts[text].clone();
        let mut changed = String::new();
        self.effort.spend(cost::apply_suffix(text.len()))?;
        if suffix != NO_TEXT {
            changed = [&text, ".", &self.texts[suffix]].concat();
            if let Some(property) = self.program.names.find(&normal_name(&changed)) {
                if self.waits_to_take(
                    &path,
                    Node::Suffixed { site, outer },
                    property,
                    Take::Pick,
                )? {
                    return Ok(());
                }
                if self.offers(&path, property, None).is_some() {
                    self.close(&mut path);
                    return self.go_to(path, Node::Pick(property, Take::Pick, Allowed::Any));
                }
            }
        }
        self.close(&mut path);
        let Some(modifier) = modifier else {
            self.skip_suffixes(&mut path, outer);
            return self.print(path, &format!("({changed})"));
        };
        changed.clear();
        self.cursors.modifiers[modifier].apply(&text, &mut changed);
        self.print(path, changed.get(passed as usize..).unwrap_or_default())
    }

    /// A property that is missing is printed as it is. No text has reached the suffixes after it.
    fn skip_suffixes(&mut self, path: &mut Move, count: u32) {
        for _ in 0..count {
            self.close(path);
        }
        for _ in 0..count {
            self.open(path, Layer::Through);
        }
    }
}
