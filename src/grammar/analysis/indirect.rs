//! Finds the references that may mean a list without spelling its name.

use hashbrown::HashSet;

use super::graph::Graph;
use crate::grammar::program::{Code, Program};
use crate::source::Place;
use crate::source::limits::Limits;

/// The first computed name or property that may come out as `name`, whether or not that is defined.
pub(crate) fn indirect_reference(program: &Program, name: &str, limits: &Limits) -> Option<Place> {
    let codes = || program.codes_from(Code::END);
    let references = || codes().filter_map(|code| program.reference(code));
    let may_be_property = name.contains('.');
    if !may_be_property && references().all(|reference| reference.name().is_some()) {
        return None;
    }
    let graph = Graph::new(program, codes(), None, limits);
    let wanted = program.names.find(name).map(|name| graph.name_node(name));
    let mut searched = HashSet::new();
    for reference in references() {
        let mut nodes = graph.property_nodes(reference.site).to_vec();
        if reference.name().is_none() {
            graph.target_nodes(&reference, &mut nodes);
            let targets = graph.targets(reference.site);
            if targets.is_some_and(|targets| targets.missing.iter().any(|text| **text == *name)) {
                return Some(program.place(reference.site));
            }
        }
        let mut names = Vec::new();
        for node in nodes {
            if graph.name_at(node).is_some() {
                names.push(node);
            } else if searched.insert(node) {
                graph.successors(node, &mut names);
            }
        }
        if wanted.is_some_and(|wanted| names.contains(&wanted)) {
            return Some(program.place(reference.site));
        }
    }
    None
}
