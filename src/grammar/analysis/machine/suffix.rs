//! Modifiers and properties. Each suffix is a layer that the item's text goes through.

use super::cursor::{Layer, Over};
use super::stack::Target;
use super::{Machine, Move, NO_TEXT, Node, Stepped};
use crate::grammar::analysis::cost;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Code, QuotedId};
use crate::grammar::syntax::{Take, normal_name};

impl Machine<'_> {
    pub(super) fn open_suffixes(&mut self, path: &mut Move, target: Target) -> Stepped {
        self.open_changes(path, target.site)?;
        let suffixes = self.texts[target.suffixes].clone();
        let modifiers = self.reference(target.site).modifiers;
        self.open_layers(path, target.site, &suffixes, modifiers)
    }

    pub(super) fn quoted(&mut self, mut path: Move, site: Code, id: QuotedId) -> Stepped {
        let quoted = self.program.quoted(id);
        if !self.program.knows_suffixes(&quoted.changes) {
            return self.missing(path, site);
        }
        self.open_changes(&mut path, site)?;
        self.enter(path, quoted.text)
    }

    fn open_changes(&mut self, path: &mut Move, site: Code) -> Stepped {
        for (index, change) in self.program.changes(site).iter().enumerate().rev() {
            self.open_layers(path, site, &change.suffixes, &[])?;
            match change
                .replace
                .map(|texts| texts.map(|text| self.program.fixed_text(text)))
            {
                None => {}
                Some([Some(old), Some(new)]) => {
                    let modifier = Modifier::Replace(Box::new((old.into(), new.into())));
                    self.open_layers(path, site, "", &[modifier])?;
                }
                Some(_) => {
                    self.open(path, Layer::Private);
                    let node = Node::Replace {
                        site,
                        change: index as u32,
                        done: 0,
                    };
                    path.rest = self.push(path.rest, node);
                }
            }
        }
        Ok(())
    }

    /// A `.replace` whose quoted texts must be evaluated.
    pub(super) fn replace(&mut self, mut path: Move, site: Code, change: u32, done: u8) -> Stepped {
        let mut arguments = self.program.changes(site)[change as usize].texts();
        if let Some(&argument) = arguments.nth(done.into()) {
            let done = done + 1;
            return self.work_out(path, argument, Node::Replace { site, change, done });
        }
        let [new, old, text] = [(); 3].map(|()| self.close(&mut path));
        let pair = (self.texts[old].to_string(), self.texts[new].to_string());
        let mut changed = String::new();
        Modifier::Replace(Box::new(pair)).apply(&self.texts[text], &mut changed);
        let size = changed.len().max(self.texts[text].len());
        self.effort.spend(cost::apply_suffix(size))?;
        self.print(path, &changed)
    }

    /// The last suffix is the lowest layer.
    fn open_layers(
        &mut self,
        path: &mut Move,
        site: Code,
        suffixes: &str,
        modifiers: &[Modifier],
    ) -> Stepped {
        let written = suffixes
            .split('.')
            .skip(1)
            .map(|suffix| (Modifier::from_suffix(suffix), suffix));
        let tagged = modifiers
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
            path.rest = self.push(path.rest, Node::Suffixed { site, outer });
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
                let node = Node::Suffixed { site, outer };
                let Some(factors) = self.weights_of_name(&path, property, node)?.ready() else {
                    return Ok(());
                };
                if let Some(allowed) = self.offers(&path, property, None, factors)? {
                    self.close(&mut path);
                    return self.go_to(path, Node::Pick(property, Take::Pick, allowed));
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
