//! The items of a repeat, the gaps between them, and `sorted`.

use super::cursor::Layer;
use super::search::{Request, Taken};
use super::stack::Target;
use super::{Machine, Move, Node, Stepped};
use crate::grammar::analysis::cost;
use crate::grammar::english::sorted_order;
use crate::grammar::syntax::Selector;
use crate::intern::Id;

impl Machine<'_> {
    pub(super) fn begin_repeat(&mut self, mut path: Move, target: Target, count: i64) -> Stepped {
        if count <= 0 {
            return self.go(path);
        }
        if self.reference(target.site).listing.is_sorted {
            path.rest = self.push(path.rest, Node::Sort(target.site, count));
        }
        self.repeat(path, target, count, Id::FIRST)
    }

    /// `left` is 1 or more. With `sorted`, each item and each gap is kept in a layer of its own.
    pub(super) fn repeat(
        &mut self,
        mut path: Move,
        target: Target,
        left: i64,
        taken: Id<Taken>,
    ) -> Stepped {
        let listing = self.reference(target.site).listing;
        if listing.is_sorted {
            self.open(&mut path, Layer::Private);
        }
        if listing.is_distinct {
            let request = Request {
                target,
                row: None,
                later: left - 1,
                taken,
            };
            return self.search(path, request);
        }
        if left > 1 {
            self.push_later_items(&mut path, target, left - 1, taken);
        }
        self.refer(path, target, None)
    }

    pub(super) fn push_later_items(
        &mut self,
        path: &mut Move,
        target: Target,
        left: i64,
        taken: Id<Taken>,
    ) {
        let reference = self.reference(target.site);
        let repeat = Node::Repeat {
            target,
            left,
            taken,
        };
        path.rest = self.push(path.rest, repeat);
        if let Some(&gap) = reference.listing.before(left) {
            path.rest = self.push_text(path.rest, gap);
        } else if let Selector::Repeat(_, joiner) = reference.selector {
            let gap = self.texts.intern_copy(joiner.before(left));
            path.rest = self.push(path.rest, Node::Print(gap));
        }
        if reference.listing.is_sorted {
            path.rest = self.push(path.rest, Node::Collect);
        }
    }

    pub(super) fn sort(&mut self, mut path: Move, count: i64) -> Stepped {
        let pieces = self.close_all(&mut path, 2 * count as u32 - 1)?;
        let texts: Vec<&str> = pieces.iter().map(|&text| &*self.texts[text]).collect();
        let order = sorted_order(&texts).into_iter();
        let sorted: String = order.map(|piece| texts[piece]).collect();
        self.effort
            .spend(pieces.len() * cost::apply_suffix(0) + cost::copy(sorted.len()))?;
        self.print(path, &sorted)
    }
}
