//! Whose words steer later choices. Counting may treat all other words as alike.

use super::{Definition, Effects, Graph, NodeKind};
use crate::grammar::program::{Action, Code, Content, Reference, Role};

/// How far later choices depend on the words that a name gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::grammar::analysis) enum Influence {
    None,
    /// Only through the properties that they have.
    Properties,
    Spelling,
}

/// For each node of the graph. `effects` need only know how the names are used.
pub(super) fn of_nodes(
    graph: &Graph<'_>,
    effects: &Effects,
    ops: impl Iterator<Item = Code>,
) -> Vec<Influence> {
    let program = graph.program;
    let mut spelled = Vec::new();
    let mut looked_up = Vec::new();
    for code in ops {
        let description = program.describe(code);
        // What is made of its text may have properties.
        if !program.changes(code).is_empty() && !graph.property_nodes(code).is_empty() {
            let texts = description.children.iter();
            let texts = texts.flat_map(|child| program.texts_in(child.content));
            spelled.extend(texts.map(|text| text.0));
            spelled.extend(graph.property_nodes(code));
        }
        if let Some(reference) = description.reference.filter(Reference::searches) {
            graph.target_nodes(&reference, &mut spelled);
        }
        for child in description.children {
            match child.role {
                Role::Steers => spelled.extend(program.texts_in(child.content).map(|text| text.0)),
                // Evaluated items that come out alike are drawn together.
                Role::Assigned(name) => {
                    if matches!(child.content, Content::EveryItem(_)) && effects.usage(name).drawn {
                        spelled.push(graph.name_node(name));
                    }
                }
                Role::Printed | Role::Dropped | Role::Parameter(_) => {}
            }
        }
        if let Some(reference) = description.reference
            && let Some(targets) = graph.targets(code)
            && !targets.properties.is_empty()
        {
            if targets.chains {
                graph.target_nodes(&reference, &mut spelled);
                spelled.extend(&targets.properties);
            } else {
                graph.target_nodes(&reference, &mut looked_up);
            }
        }
    }
    let mut influences = vec![Influence::None; graph.size()];
    // Only a text's properties matter so long as it is passed on whole.
    while let Some(node) = looked_up.pop() {
        if std::mem::replace(&mut influences[node as usize], Influence::Properties)
            != Influence::None
        {
            continue;
        }
        let is_whole = match graph.kind(node) {
            NodeKind::Op(code) => passes_on_whole(graph, code),
            NodeKind::Name(_) | NodeKind::Group(_) => true,
        };
        graph.successors(
            node,
            if is_whole {
                &mut looked_up
            } else {
                &mut spelled
            },
        );
    }
    graph.walk_from(spelled, |node| {
        std::mem::replace(&mut influences[node as usize], Influence::Spelling)
            != Influence::Spelling
    });
    for name in program.names.ids() {
        // A row number tells items apart that are otherwise alike, and so do guards.
        let is_conditional = |definition: &Definition| match *definition {
            Definition::List(list) | Definition::Evaluated(list) => {
                program.list(list).is_conditional()
            }
            Definition::Parameter(_) | Definition::Text(_) | Definition::Candidate => false,
        };
        let usage = effects.usage(name);
        if usage.drawn && (usage.by_row || graph.definitions(name).iter().any(is_conditional)) {
            influences[graph.name_node(name) as usize] = Influence::Spelling;
        }
    }
    influences
}

/// Whether a text is one bare reference or choice.
fn passes_on_whole(graph: &Graph<'_>, code: Code) -> bool {
    let program = graph.program;
    let is_bare = match program.site(code).action {
        Action::Plain(..) => graph.targets(code).is_none(),
        Action::Choose(_) => true,
        Action::Nothing
        | Action::Call(_)
        | Action::Assign(_)
        | Action::Dice(_)
        | Action::ComputedDice(_)
        | Action::Conditional(_)
        | Action::Conditions(_)
        | Action::Quoted(_)
        | Action::Agree(..)
        | Action::Tag(_)
        | Action::Pop(_)
        | Action::Silent(_)
        | Action::Halt
        | Action::Resume
        | Action::Leave => false,
    };
    is_bare && program.literal(code).is_empty() && program.walk(code).count() == 1
}
