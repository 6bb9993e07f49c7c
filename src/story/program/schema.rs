//! Declared types.

use foldhash::{HashMap, HashSet};

use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Source, Span};
use crate::story::lists::read_number;
use crate::story::symbols::{Symbol, Symbols};
use crate::story::syntax::{Field, Unit};
use crate::story::world::{EntityId, Member, Owner, Value, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Type {
    Boolean,
    Number,
    String,
    /// Any value at all.
    Set,
    Entity(Symbol),
}

const BUILT_IN: [(&str, Type); 4] = [
    ("boolean", Type::Boolean),
    ("number", Type::Number),
    ("string", Type::String),
    ("set", Type::Set),
];

impl Type {
    pub(in crate::story) fn built_in(written: &str) -> Option<Self> {
        let &(_, kind) = BUILT_IN.iter().find(|(name, _)| *name == written)?;
        Some(kind)
    }

    pub(in crate::story) fn of(member: &Member, kind_of: impl FnOnce(EntityId) -> Symbol) -> Self {
        match member {
            Member::Boolean(_) => Self::Boolean,
            Member::Number(_) => Self::Number,
            Member::String(_) => Self::String,
            Member::Entity(entity) => Self::Entity(kind_of(*entity)),
        }
    }

    pub(in crate::story) fn describe(self, symbols: &Symbols) -> String {
        match self {
            Self::Boolean => "a boolean".into(),
            Self::Number => "a number".into(),
            Self::String => "a string".into(),
            Self::Set => "a set".into(),
            Self::Entity(kind) => format!("an entity of type {}", quoted(symbols.name(kind))),
        }
    }
}

/// `None` where the type that was written does not exist.
type Fields = HashMap<Symbol, Option<Type>>;

#[derive(Default)]
pub(in crate::story) struct Schema {
    entities: HashMap<Symbol, Fields>,
    relationships: Fields,
    /// By type of entity, in the order declared.
    required: HashMap<Symbol, Vec<(Symbol, Place)>>,
}

impl Schema {
    pub(super) fn new(
        units: &[(Source, Unit)],
        symbols: &mut Symbols,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut schema = Self::default();
        if units
            .iter()
            .all(|(_, unit)| unit.types.is_empty() && unit.relationships.is_empty())
        {
            return schema;
        }
        // An attribute may hold a type of entity that is used but not declared.
        let mut in_use = HashSet::default();
        for (source, unit) in units {
            let names = unit
                .types
                .iter()
                .map(|declaration| declaration.name)
                .chain(unit.parameters().map(|it| it.kind));
            in_use.extend(names.map(|name| symbols.intern(name.of(source.text()))));
        }
        for (source, unit) in units {
            let mut reader = Reader {
                source,
                symbols,
                in_use: &in_use,
                diagnostics,
            };
            reader.fields(&unit.relationships, &mut schema.relationships);
            for declaration in &unit.types {
                let kind = reader.symbols.intern(declaration.name.of(source.text()));
                if schema.entities.contains_key(&kind) {
                    reader.twice(declaration.name);
                }
                reader.fields(
                    &declaration.fields,
                    schema.entities.entry(kind).or_default(),
                );
                for field in &declaration.fields {
                    if let Some(required) = field.required {
                        let name = reader.symbols.intern(field.name.of(source.text()));
                        let place = source.place(field.name.to(required));
                        schema.required.entry(kind).or_default().push((name, place));
                    }
                }
            }
        }
        schema
    }

    pub(in crate::story) fn is_empty(&self) -> bool {
        self.entities.is_empty() && self.relationships.is_empty()
    }

    pub(in crate::story) fn of_entity(&self, kind: Symbol) -> Option<&Fields> {
        self.entities.get(&kind)
    }

    pub(in crate::story) fn of_relationships(&self) -> Option<&Fields> {
        Some(&self.relationships).filter(|fields| !fields.is_empty())
    }

    /// The attributes that every entity of a type must have, and where that is declared.
    pub(in crate::story) fn required(&self, kind: Symbol) -> &[(Symbol, Place)] {
        self.required.get(&kind).map_or(&[], Vec::as_slice)
    }

    pub(in crate::story) fn requires(&self, kind: Symbol, attribute: Symbol) -> bool {
        self.required(kind)
            .iter()
            .any(|&(name, _)| name == attribute)
    }

    fn of_owner(&self, world: &World, owner: Owner) -> Option<&Fields> {
        match owner {
            Owner::Entity(entity) => self.of_entity(world.entity(entity).kind),
            Owner::Link(_) => self.of_relationships(),
        }
    }

    /// A rolled value as the type that the attribute is declared to have, if it can be read so.
    pub(in crate::story) fn read_as_declared(
        &self,
        world: &World,
        owner: Owner,
        attribute: Symbol,
        rolled: Value,
    ) -> Value {
        let fields = self.of_owner(world, owner);
        let read = match fields.and_then(|fields| *fields.get(&attribute)?) {
            Some(Type::Number) => rolled.string().and_then(read_number),
            Some(Type::Boolean) => {
                let truth = rolled
                    .string()
                    .and_then(|text| text.trim().to_ascii_lowercase().parse::<bool>().ok());
                truth.map(Value::from)
            }
            Some(Type::String) => rolled
                .number()
                .map(|number| number.to_string().as_str().into()),
            _ => None,
        };
        read.unwrap_or(rolled)
    }

    /// Whether the declarations let an attribute hold this. It catches what cannot be known before play.
    pub(in crate::story) fn admits(
        &self,
        world: &World,
        owner: Owner,
        attribute: Symbol,
        value: &Value,
    ) -> bool {
        let Some(fields) = self.of_owner(world, owner) else {
            return true;
        };
        let Some(&declared) = fields.get(&attribute) else {
            return false;
        };
        match (declared, value) {
            (_, Value::Empty) => !matches!(owner, Owner::Entity(entity)
                if self.requires(world.entity(entity).kind, attribute)),
            (None | Some(Type::Set), _) => true,
            (Some(wanted), Value::One(member)) => {
                wanted == Type::of(member, |entity| world.entity(entity).kind)
            }
            (_, Value::Many(_)) => false,
        }
    }
}

struct Reader<'a> {
    source: &'a Source,
    symbols: &'a mut Symbols,
    in_use: &'a HashSet<Symbol>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    fn fields(&mut self, written: &[Field], fields: &mut Fields) {
        for field in written {
            let name = self.symbols.intern(field.name.of(self.source.text()));
            let kind = self.kind(field.kind);
            if fields
                .insert(name, kind)
                .is_some_and(|earlier| earlier != kind)
            {
                self.twice(field.name);
            }
        }
    }

    fn twice(&mut self, name: Span) {
        let message = format!("{} is declared twice", quoted(name.of(self.source.text())));
        self.diagnostics.push(
            Diagnostic::error("redefined", message)
                .at(self.source.place(name), "")
                .hint("keep one"),
        );
    }

    fn kind(&mut self, span: Span) -> Option<Type> {
        let written = span.of(self.source.text());
        let found = Type::built_in(written).or_else(|| {
            self.symbols
                .find(written)
                .filter(|kind| self.in_use.contains(kind))
                .map(Type::Entity)
        });
        if found.is_none() {
            self.diagnostics.push_with(Severity::Error, || {
                let mut names: Vec<&str> = self
                    .in_use
                    .iter()
                    .map(|&kind| self.symbols.name(kind))
                    .collect();
                names.extend(BUILT_IN.map(|(name, _)| name));
                names.sort_unstable();
                let place = self.source.place(span);
                let message = format!("no type is called {}", quoted(written));
                let error = Diagnostic::error("unknown-type", message).at(place.clone(), "");
                match NearNames::new(names).closest(written) {
                    Some(near) => error
                        .hint(format!("did you mean `{near}`?"))
                        .edit(place, near),
                    None => error
                        .hint("a type is `string`, `number`, `boolean`, `set` or a type of entity"),
                }
            });
        }
        found
    }
}
