//! Takes a query's expression apart: into conditions that can be tested early, and joins that say where
//! to look for a parameter.

use std::ops::Range;

use super::forecast::Forecast;
use crate::story::program::{Code, Op};
use crate::story::syntax::{Binary, Logic, Unary, operands};

/// Some nodes of the query's expression, which are an expression themselves.
pub(super) type Part = Range<usize>;

/// How a condition must come out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Is(bool),
    Fails,
    NotTrue,
}

impl Want {
    pub(super) fn accepts(self, truth: Option<bool>) -> bool {
        match self {
            Self::Is(wanted) => truth == Some(wanted),
            Self::Fails => truth.is_none(),
            Self::NotTrue => truth != Some(true),
        }
    }

    fn is_possible(self, forecast: &Forecast) -> bool {
        [None, Some(false), Some(true)]
            .into_iter()
            .any(|truth| self.accepts(truth) && forecast.allows(truth))
    }
}

pub(super) struct Condition {
    pub(super) part: Part,
    pub(super) want: Want,
    /// The parameters that it mentions.
    pub(super) needs: Vec<usize>,
}

/// Once `needs` are bound, only a few entities can be `parameter`, and `from` leads to them.
pub(super) struct Join {
    pub(super) parameter: usize,
    pub(super) needs: Vec<usize>,
    pub(super) from: Part,
    pub(super) route: Route,
}

pub(super) enum Route {
    /// They are members of the value.
    Members,
    /// They have some relationship with the entity.
    Neighbours,
    /// This expression of the parameter has the same value.
    Equal(Part),
}

/// Members for which every condition comes out as wanted.
#[derive(Default)]
pub(super) struct Search {
    /// The parameters to bind.
    pub(super) parameters: Vec<usize>,
    pub(super) conditions: Vec<Condition>,
    /// The narrowest routes come first.
    pub(super) joins: Vec<Join>,
}

/// Longer conditions are not searched for joins.
const MAX_JOIN_NODES: usize = 128;
/// A longer run of `or` after `?` is not taken apart.
const MAX_ALTERNATIVES: usize = 8;
/// Nor is a longer run of `and`.
const MAX_SEARCHES: usize = 256;

impl Search {
    pub(super) fn for_matches(code: &Code, slots: &Range<u32>) -> Self {
        let wanted = (!code.is_empty()).then_some((0..code.len(), Want::Is(true)));
        Self {
            parameters: (0..slots.len()).collect(),
            ..Self::new(code, slots, wanted.into_iter().collect())
        }
    }

    /// `a or b` is not true if `a` fails, or if `a` is false and `b` is not true.
    pub(super) fn for_exceptions(code: &Code, slots: &Range<u32>) -> Vec<Self> {
        let mut searches = Vec::new();
        let conjuncts = conjuncts(code);
        if conjuncts.len() > MAX_SEARCHES {
            return vec![Self::new(code, slots, vec![(0..code.len(), Want::NotTrue)])];
        }
        for conjunct in conjuncts {
            let alternatives = split(code, conjunct.clone(), Logic::Or);
            if alternatives.len() > MAX_ALTERNATIVES {
                searches.push(Self::new(code, slots, vec![(conjunct, Want::NotTrue)]));
                continue;
            }
            let mut all_false = Vec::new();
            for alternative in alternatives {
                if Forecast::of(&code[alternative.clone()], slots, None).allows(None) {
                    let wanted = all_false
                        .iter()
                        .cloned()
                        .chain([(alternative.clone(), Want::Fails)]);
                    searches.push(Self::new(code, slots, wanted.collect()));
                }
                all_false.push((alternative, Want::Is(false)));
            }
            searches.push(Self::new(code, slots, all_false));
        }
        searches
    }

    fn new(code: &Code, slots: &Range<u32>, mut wanted: Vec<(Part, Want)>) -> Self {
        let mut search = Self::default();
        wanted.reverse();
        while let Some((part, want)) = wanted.pop() {
            match (&code[part.end - 1].term, want) {
                (Op::Unary(Unary::Not), Want::Is(truth)) => {
                    wanted.push((part.start..part.end - 1, Want::Is(!truth)))
                }
                (Op::Logic(logic), Want::Is(truth)) if truth == (*logic == Logic::And) => {
                    wanted.extend(
                        sides(code, &part)
                            .into_iter()
                            .rev()
                            .map(|side| (side, want)),
                    );
                }
                _ => search.add(code, slots, part, want),
            }
        }
        search.parameters.sort_unstable();
        search.parameters.dedup();
        search.joins.sort_by_key(|join| match join.route {
            Route::Members => 0,
            Route::Neighbours => 1,
            Route::Equal(_) => 2,
        });
        search
    }

    fn add(&mut self, code: &Code, slots: &Range<u32>, part: Part, want: Want) {
        let needs = mentions(&code[part.clone()], slots);
        if part.len() <= MAX_JOIN_NODES && !needs.is_empty() {
            self.join_by_relationship(code, slots, &part, want);
            self.join_by_comparison(code, slots, &part, want);
        }
        self.parameters.extend(&needs);
        self.conditions.push(Condition { part, want, needs });
    }

    /// If the condition cannot come out as wanted for two unrelated entities, each is a neighbour of the other.
    fn join_by_relationship(&mut self, code: &Code, slots: &Range<u32>, part: &Part, want: Want) {
        for at in part
            .clone()
            .filter(|&at| matches!(code[at].term, Op::Link(..)))
        {
            let [left, right] = sides(code, &(at + 1 - code[at].size as usize..at + 1));
            let unrelated = [&code[left.clone()], &code[right.clone()]];
            if !want.is_possible(&Forecast::of(&code[part.clone()], slots, Some(unrelated))) {
                self.join(code, slots, &left, &right, Route::Neighbours);
                self.join(code, slots, &right, &left, Route::Neighbours);
            }
        }
    }

    fn join_by_comparison(&mut self, code: &Code, slots: &Range<u32>, part: &Part, want: Want) {
        let (Op::Binary(operator), Want::Is(truth)) = (&code[part.end - 1].term, want) else {
            return;
        };
        let [left, right] = sides(code, part);
        match (operator, truth) {
            (Binary::Subset, true) => self.join(code, slots, &left, &right, Route::Members),
            (Binary::Superset, true) => self.join(code, slots, &right, &left, Route::Members),
            (Binary::Equal, true) | (Binary::Unequal, false) => {
                for (one, other) in [(&left, &right), (&right, &left)] {
                    let route = if one.len() == 1 {
                        Route::Members
                    } else {
                        Route::Equal(one.clone())
                    };
                    self.join(code, slots, one, other, route);
                }
            }
            _ => {}
        }
    }

    /// Adds the join if `to` is about one parameter, and `from` can be worked out without it.
    fn join(&mut self, code: &Code, slots: &Range<u32>, to: &Part, from: &Part, route: Route) {
        let needs = mentions(&code[from.clone()], slots);
        let fits = if matches!(route, Route::Equal(_)) {
            !needs.is_empty()
        } else {
            to.len() == 1
        };
        if let [parameter] = mentions(&code[to.clone()], slots)[..]
            && fits
            && !needs.contains(&parameter)
        {
            self.joins.push(Join {
                parameter,
                needs,
                from: from.clone(),
                route,
            });
        }
    }
}

fn mentions(code: &Code, slots: &Range<u32>) -> Vec<usize> {
    let parameter = |op: &Op| match op {
        Op::Slot(slot) if slots.contains(slot) => Some((slot - slots.start) as usize),
        _ => None,
    };
    let mut parameters: Vec<usize> = code
        .iter()
        .filter_map(|node| parameter(&node.term))
        .collect();
    parameters.sort_unstable();
    parameters.dedup();
    parameters
}

/// The two operands of a part, without any shortcut between them.
fn sides(code: &Code, part: &Part) -> [Part; 2] {
    let (left, _) = operands(&code[part.clone()]);
    let middle = part.start + left.len();
    let shortcut = usize::from(matches!(code[part.end - 1].term, Op::Logic(_)));
    [part.start..middle - shortcut, middle..part.end - 1]
}

/// The parts that `and` joins at the top of an expression, from left to right.
pub(in crate::story) fn conjuncts(code: &Code) -> Vec<Part> {
    if code.is_empty() {
        Vec::new()
    } else {
        split(code, 0..code.len(), Logic::And)
    }
}

fn split(code: &Code, whole: Part, logic: Logic) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut waiting = vec![whole];
    while let Some(part) = waiting.pop() {
        if code[part.end - 1].term == Op::Logic(logic) {
            waiting.extend(sides(code, &part).into_iter().rev());
        } else {
            parts.push(part);
        }
    }
    parts
}
