//! Initializers, which may hold arrays as values, or belong to arrays that C cannot initialize.

use super::{
    arrays::{DATA, EXTENT},
    code::{Code, c},
    expressions::{Expr, Form},
    parser::{Parsed, Parser, fault},
    types::{ArrayValue, Type},
};

pub(super) enum Initializer {
    Single(Expr),
    List { at: usize, items: Vec<Item> },
}

pub(super) struct Item {
    designators: Vec<Designator>,
    /// The designators and their `=`.
    prefix: Code,
    value: Initializer,
}

enum Designator {
    Member(usize),
    Index(Expr),
    /// `[low ... high]`.
    Indices,
}

/// How many ranges `struct __symrs_domain` has room for.
const LARGEST_DIMENSION: usize = 8;

impl Initializer {
    fn at(&self) -> usize {
        match self {
            Self::Single(value) => value.at,
            Self::List { at, .. } => *at,
        }
    }

    /// Whether it is an array that C would not accept as an initializer.
    pub fn is_array_value(&self) -> bool {
        matches!(self, Self::Single(value) if value.ty.rank() > 0 && !matches!(value.form, Form::String))
    }

    pub fn leaves(&self) -> Vec<&Expr> {
        match self {
            Self::Single(value) => vec![value],
            Self::List { items, .. } => items.iter().flat_map(|item| item.value.leaves()).collect(),
        }
    }

    /// A constant initializer of the same shape, from which C can count the elements.
    pub fn blank(&self) -> Code {
        match self {
            Self::Single(value) if matches!(value.form, Form::String) => value.code.clone(),
            Self::Single(value) if matches!(value.ty, Type::Record(_) | Type::Range | Type::Domain) => {
                c!(value.at, "{0}")
            }
            Self::Single(value) => c!(value.at, "0"),
            Self::List { at, items } => {
                braces(*at, items.iter().map(|item| item.prefix.clone().then(&item.value.blank())))
            }
        }
    }
}

fn braces(at: usize, items: impl IntoIterator<Item = Code>) -> Code {
    c!(at, "{ @items }", items = items.into_iter().map(|item| item.then(&c!(at, ","))).collect::<Code>())
}

impl Parser<'_> {
    pub fn initializer(&mut self) -> Parsed<Initializer> {
        let at = self.next;
        if self.accept("{").is_none() {
            return self.assignment().map(Initializer::Single);
        }
        let mut items = Vec::new();
        while self.peek() != "}" {
            items.push(self.nested(Self::item)?);
            if self.accept(",").is_none() {
                break;
            }
        }
        self.expect("}")?;
        Ok(Initializer::List { at, items })
    }

    fn item(&mut self) -> Parsed<Item> {
        let (mut designators, mut prefix) = (Vec::new(), Code::default());
        loop {
            if let Some(dot) = self.accept(".") {
                let name = self.name()?;
                prefix = prefix.then(&dot).then(&Code::token(name));
                designators.push(Designator::Member(name));
            } else if let Some(open) = self.accept("[") {
                let index = self.conditional()?;
                prefix = prefix.then(&open).then(&index.code);
                designators.push(if let Some(dots) = self.accept("...") {
                    prefix = prefix.then(&dots).then(&self.conditional()?.code);
                    Designator::Indices
                } else {
                    Designator::Index(index)
                });
                prefix.push(&self.expect("]")?);
            } else {
                break;
            }
        }
        if !designators.is_empty() {
            prefix.push(&self.expect("=")?);
        }
        Ok(Item { designators, prefix, value: self.initializer()? })
    }

    pub fn is_constant_initializer(&self, initializer: &Initializer, target: &Type) -> bool {
        !self.holds_values(target) && initializer.leaves().iter().all(|leaf| leaf.is_constant)
    }

    /// The C initializer for an object of type `target`.
    pub fn lower_initializer(&self, initializer: &Initializer, target: &Type) -> Parsed<Code> {
        match (initializer, target) {
            (Initializer::Single(value), Type::Value(_)) if self.is_zero(value) => Ok(c!(value.at, "{0}")),
            (_, Type::Value(value)) => {
                let (at, name) = (initializer.at(), self.fresh("array"));
                let fill = self.fill_from_initializer(&c!(at, "@name", name), value, initializer)?;
                Ok(c!(at, "({ struct @tag @name; @fill @name; })", tag = value.tag, name, fill))
            }
            (Initializer::Single(value), Type::Other | Type::Array(..)) if value.is_fresh && value.ty.rank() > 0 => {
                fault(
                    value.at,
                    "an array with constant extents cannot be initialized so within braces; assign it afterwards",
                )
            }
            (Initializer::Single(value), _) => Ok(self.convert(value, target)),
            (Initializer::List { at, items }, Type::Domain) => {
                let ranges = initializer.leaves();
                if ranges.len() > LARGEST_DIMENSION || ranges.iter().any(|range| !matches!(range.ty, Type::Range)) {
                    return fault(
                        *at,
                        format!("a `$domain` is a list of up to {LARGEST_DIMENSION} ranges, such as `{{0 .. 3}}`"),
                    );
                }
                let ranges = braces(*at, ranges.iter().map(|range| range.code.clone()));
                Ok(c!(*at, "{ @dimension, @ranges }", dimension = items.len(), ranges))
            }
            (Initializer::List { at, items }, _) => {
                let mut position = Some(0);
                let lowered = items.iter().map(|item| {
                    let mut inner = Type::Other;
                    if self.holds_values(target) {
                        inner = self.item_type(target, item, &mut position)?;
                        self.check_braces(&item.value, &inner, items.len())?;
                    }
                    Ok(item.prefix.clone().then(&self.lower_initializer(&item.value, &inner)?))
                });
                Ok(braces(*at, lowered.collect::<Parsed<Vec<_>>>()?))
            }
        }
    }

    /// The type of the part of `aggregate` that `item` initializes. `position` is the next member, where known.
    fn item_type(&self, aggregate: &Type, item: &Item, position: &mut Option<usize>) -> Parsed<Type> {
        let members = if let Type::Record(record) = aggregate { &self.records[*record].members[..] } else { &[] };
        let here = match (&item.designators[..], *position) {
            ([], None) => return fault(item.value.at(), "say which member this initializes, as in `.name = value`"),
            ([], here) => here,
            ([Designator::Member(name)], _) => {
                members.iter().position(|member| member.name.as_deref() == Some(self.unit.text(*name)))
            }
            ([_], _) => Some(0),
            _ => None,
        };
        *position = here.map(|here| here + 1);
        if item.designators.is_empty() {
            return Ok(here.and_then(|here| members.get(here)).map_or(aggregate.target(), |member| member.ty.clone()));
        }
        item.designators.iter().try_fold(aggregate.clone(), |outer, designator| match (&outer, designator) {
            (Type::Value(_), _) => fault(item.value.at(), "initialize this array as a whole, not element by element"),
            (_, Designator::Member(name)) => Ok(self.member_type(&outer, self.unit.text(*name))),
            _ => Ok(outer.target()),
        })
    }

    /// Without braces, only the extents could tell which item goes where, and we do not evaluate those.
    fn check_braces(&self, initializer: &Initializer, target: &Type, item_count: usize) -> Parsed<()> {
        let Initializer::Single(value) = initializer else { return Ok(()) };
        let is_whole = match (target, &value.ty) {
            (Type::Record(wanted), Type::Record(given)) => wanted == given,
            (Type::Array(element, _), _) => matches!((&**element, &value.form), (Type::Integer { .. }, Form::String)),
            (Type::Record(_), _) => false,
            _ => true,
        };
        if is_whole || value.is_fresh && value.ty.rank() > 0 || (item_count == 1 && self.is_zero(value)) {
            return Ok(());
        }
        fault(value.at, "put braces around the initializer of each struct and array within this one")
    }

    /// Statements that give `place` its first value.
    pub fn initialize(&self, place: &Expr, initializer: &Initializer) -> Parsed<Code> {
        let (at, target) = (place.at, &place.code);
        if let (Initializer::Single(value), true) = (initializer, place.ty.rank() > 0 && initializer.is_array_value()) {
            return Ok(self.assign_array(at, place, value)?.then(&c!(at, ";")));
        }
        if place.ty.has_variable_size() {
            let stores = self.store_items(target, &place.ty, initializer)?;
            return Ok(c!(at, "__builtin_memset((void *)@target, 0, sizeof @target); @stores", target, stores));
        }
        let value = self.lower_initializer(initializer, &place.ty)?;
        if matches!(initializer, Initializer::Single(_)) && place.ty.rank() == 0 {
            return Ok(c!(at, "@target = @value;", target, value));
        }
        let template =
            "{ __typeof__(@target) @copy = @value; __builtin_memcpy((void *)&@target, &@copy, sizeof @copy); }";
        Ok(c!(at, template, target, value, copy = self.fresh("value")))
    }

    /// Statements that set the unset descriptor `target`.
    pub fn fill_from_initializer(&self, target: &Code, value: &ArrayValue, initializer: &Initializer) -> Parsed<Code> {
        let at = match initializer {
            Initializer::Single(source) => return self.fill(source.at, target, value, source),
            Initializer::List { at, .. } => *at,
        };
        let (mut code, mut rows) = (Code::default(), vec![initializer]);
        let mut extents = Vec::new();
        for (level, declared) in value.extents.iter().enumerate() {
            let lists: Vec<_> = rows
                .iter()
                .filter_map(|row| if let Initializer::List { items, .. } = row { Some(items) } else { None })
                .collect();
            if declared.is_none() && lists.iter().copied().flatten().any(|item| !item.designators.is_empty()) {
                return fault(at, "an open extent cannot be counted from designators; list every element");
            }
            let longest = lists.iter().map(|items| items.len()).max().unwrap_or(0);
            let extent = declared.clone().unwrap_or_else(|| c!(at, "@longest", longest));
            extents.push(c!(at, "@target.@field[@level]", target, field = EXTENT, level));
            code.push(&c!(at, "@field = @extent;", field = extents[level], extent));
            rows = lists.into_iter().flatten().map(|item| &item.value).collect();
        }
        let data = c!(at, "@target.@field", target, field = DATA);
        let rank = extents.len();
        code.push(&c!(at, "__symrs_array_create(&@target, @rank, sizeof *@data, 1);", target, rank, data));
        let array = super::arrays::view(at, &data, &extents);
        Ok(code.then(&self.store_items(&array, &value.element.clone().with_rank(rank), initializer)?))
    }

    /// Assignments, one for each element, to an array that is all zeros.
    fn store_items(&self, place: &Code, ty: &Type, initializer: &Initializer) -> Parsed<Code> {
        let at = initializer.at();
        let items = match initializer {
            _ if ty.rank() == 0 => return self.initialize(&Expr::new(at, place.clone(), ty.clone()), initializer),
            Initializer::List { items, .. } => items,
            Initializer::Single(value) if self.is_zero(value) => return Ok(Code::default()),
            Initializer::Single(_) => return fault(at, "give each row of this array as a list in braces"),
        };
        let (mut code, mut start, mut offset) = (Code::default(), c!(at, "0"), 0_usize);
        for item in items {
            match &item.designators[..] {
                [] => {}
                [Designator::Index(index)] => (start, offset) = (index.code.clone(), 0),
                _ => return fault(item.value.at(), "use one `[index] =` for each level of braces in this array"),
            }
            let element = c!(item.value.at(), "@place[(@start) + @offset]", place, start, offset);
            code.push(&self.store_items(&element, &ty.target(), &item.value)?);
            offset += 1;
        }
        Ok(code)
    }
}
