//! Finds the constant expressions of a unit, and decides which of them clang must not see.

use std::{ffi::OsString, ops::Range, path::Path};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    libclang::{Folded, Identity, Kind, Library, Node, Type},
    number::{self, Number},
    symbols::Symbols,
};
use crate::{
    Literals,
    term::{FloatFormat, Rational},
};

/// Ends the text, to tell how wide the target's `long double` is.
const PROBE: &str =
    "\nint __symrs_width = 1.000000000000000001L == 1 ? 64 : 1.000000000000000000000001L == 1 ? 80 : 128;\n";

/// Other text for some whole tokens.
pub(super) struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

pub(super) struct Findings {
    /// In order, and none inside another.
    pub edits: Vec<Edit>,
    pub symbols: Symbols,
    /// Why a constant is left rounded.
    pub loss: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Function,
    StaticInitializer,
    /// Where only an integer or a type counts: an array's size, an enumerator, `typeof`.
    Declarator,
}

/// What would happen to a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stored,
    /// It meets a value that is known only at run time.
    Operand,
    /// Clang may fold it into an expression that we do not work out, such as `(x = 0.1) * 3`.
    Folded,
    /// It is in a division by zero, which must be left to run.
    Faulty,
}

#[derive(Clone)]
struct Constant {
    value: Number,
    ty: Type,
    /// Whether a floating type has a part in it.
    involves_reals: bool,
    /// Whether no step of it rounds.
    is_binary: bool,
    /// Whether it names a variable whose initializer we have replaced.
    is_from_edit: bool,
    /// Whether its imaginary part, if that is zero, is -0. That picks the side of a branch cut.
    is_below_axis: bool,
}

struct Search {
    is_optimised: bool,
    findings: Findings,
    /// The `const` variables of arithmetic type, and the enumerators whose expressions were replaced.
    values: FxHashMap<Identity, Constant>,
    /// The `const` variables through which clang could reach a floating constant while it compiles.
    tables: FxHashSet<Identity>,
    /// Where functions name `const` variables, other than for a known value.
    mentions: Vec<(Identity, String, Range<usize>)>,
    /// How many floating constants, and addresses in static initializers, have been seen.
    leads: usize,
    /// A place where a static initializer computes with a part of a table.
    table_read: Option<String>,
    /// Whether an array's size or an enumerator was replaced. The tree's sizes and enumerators may then be stale.
    has_new_declarator: bool,
    /// Whether any integer was replaced, so that the tree may hold a stale one in a variable.
    has_new_integer: bool,
}

/// Searches the text of `source`, or with none, preprocessed text, for which alone the edits hold.
/// The error says why no constant can be kept.
pub(super) fn search(
    library: &'static Library,
    source: Option<&Path>,
    text: &[u8],
    flags: &[OsString],
    is_optimised: bool,
) -> Result<Findings, String> {
    let tree = library.parse(source, &[text, PROBE.as_bytes()].concat(), flags)?;
    let mut declarations = tree.declarations();
    let Some(Folded::Integer(width)) = declarations.pop().and_then(Node::folded) else {
        return Err("libclang cannot parse the source to its end".into());
    };
    let mut search = Search {
        is_optimised,
        findings: Findings { edits: Vec::new(), symbols: Symbols::new(width as u32), loss: None },
        values: FxHashMap::default(),
        tables: FxHashSet::default(),
        mentions: Vec::new(),
        leads: 0,
        table_read: None,
        has_new_declarator: false,
        has_new_integer: false,
    };
    for node in declarations {
        // The compiler's intrinsics are many, and have no constants that round.
        if !(node.kind() == Kind::Function && node.is_in_system_header() && node.name().starts_with('_')) {
            search.visit(node, Place::Declarator, Fate::Stored);
        }
    }
    search.finish()
}

impl Search {
    fn finish(mut self) -> Result<Findings, String> {
        if let Some(place) = self.table_read {
            return Err(format!("the static initializer at {place} computes with a part of another variable"));
        }
        let edits = &mut self.findings.edits;
        for (_, name, range) in self.mentions.into_iter().filter(|(variable, ..)| self.tables.contains(variable)) {
            // The casts cost no instruction, but clang does not look through them for the initializer.
            edits.push(Edit { text: format!("(*(__typeof__(&{name}))(char*)&{name})"), range });
        }
        edits.sort_by_key(|edit| (edit.range.start, usize::MAX - edit.range.end));
        edits.dedup_by(|later, earlier| later.range.start < earlier.range.end);
        Ok(self.findings)
    }

    fn format(&self, ty: Type) -> Option<FloatFormat> {
        match ty {
            Type::Real(precision) | Type::Complex(precision) => Some(self.findings.symbols.format(precision)),
            _ => None,
        }
    }

    /// The value of a constant expression. In any other node, settles the constants that it holds.
    fn visit(&mut self, node: Node<'_>, place: Place, fate: Fate) -> Option<Constant> {
        let (kind, ty) = (node.kind(), node.is_expression().then(|| node.ty()).flatten());
        match kind {
            Kind::StaticAssertion => return None,
            Kind::Size if self.has_new_declarator => return None,
            Kind::Integer | Kind::Size => return self.folded_integer(node, ty?),
            Kind::Floating => return self.literal(node, ty?),
            Kind::Name => return self.name(node, place),
            Kind::Variable => {
                self.variable(node);
                return None;
            }
            _ => {}
        }
        let mut children = node.children();
        // What comes before the operand of a cast is its type.
        children.drain(..if kind == Kind::Cast { children.len().saturating_sub(1) } else { 0 });
        if let ([child], Some(_), Kind::Implicit) = (&children[..], ty, kind) {
            if let Some(constant) = self.value_of_variable(*child).filter(|constant| Some(constant.ty) == ty) {
                return Some(constant);
            }
            if place == Place::StaticInitializer && self.reads_table(*child, fate) {
                self.table_read.get_or_insert_with(|| node.place());
            }
        }
        let place = match kind {
            Kind::Block => Place::Function,
            Kind::Enumerator => Place::Declarator,
            _ => place,
        };
        let operator = match kind {
            Kind::Unary | Kind::Binary => node.operator(),
            Kind::Call => node.name(),
            _ => String::new(),
        };
        let computes = match (kind, &children[..]) {
            (Kind::Unary | Kind::Binary, _) => !["=", ",", "&", "__extension__"].contains(&&*operator),
            (Kind::Implicit | Kind::Cast, [child]) => ty.is_some() && child.ty().is_some_and(|from| Some(from) != ty),
            (Kind::Call, _) => operator.starts_with("__builtin_") && operator != "__builtin_complex",
            _ => false,
        };
        let mut inner = match fate {
            _ if computes && place == Place::StaticInitializer => Fate::Folded,
            _ if computes => Fate::Operand,
            _ if kind == Kind::Call && !operator.starts_with("__builtin_") => Fate::Stored,
            Fate::Stored => Fate::Stored,
            _ if kind == Kind::Parentheses => fate,
            _ => Fate::Folded,
        };
        children.drain(..usize::from(kind == Kind::Call).min(children.len())).for_each(|callee| {
            self.visit(callee, place, Fate::Stored);
        });
        let leads = self.leads;
        let mut operands: Vec<_> = children.iter().map(|child| self.visit(*child, place, inner)).collect();
        let is_real = ty.is_some_and(|ty| self.format(ty).is_some());
        // Clang knows more integers than we work out: `offsetof`, and the parts of `const` variables.
        if let ([child], [operand @ None], true) = (&children[..], &mut operands[..], computes && is_real)
            && !self.has_new_integer
            && is_plain_integer(*child)
        {
            *operand = child.ty().and_then(|ty| self.folded_integer(*child, ty));
        }
        if let Some((ty, all)) = ty.zip(operands.iter().map(Option::as_ref).collect::<Option<Vec<_>>>()) {
            if let Some(constant) = self.combine(node, ty, &operator, &all) {
                return Some(constant);
            }
            if computes {
                inner = if operator == "/" && place == Place::Function { Fate::Faulty } else { Fate::Folded };
            }
        }
        let has_real = operands.iter().flatten().any(|operand| self.format(operand.ty).is_some());
        if computes && has_real && place == Place::Declarator && self.has_new_declarator {
            self.lose(node);
        } else if computes && has_real && inner == Fate::Operand {
            if node.folded().is_some() || children.iter().any(|child| is_assignment(*child)) {
                inner = Fate::Folded;
            }
        } else if computes && place == Place::StaticInitializer {
            // An expression of vectors has no type here, and an infinity or a NaN is not rounded.
            let may_round = match node.folded() {
                Some(Folded::Real(value)) => value.is_finite() && (kind != Kind::Call || self.leads > leads),
                _ => (is_real && kind != Kind::Call) || (node.is_vector() && self.leads > leads),
            };
            if may_round {
                self.lose(node);
            }
        }
        for (child, constant) in children.into_iter().zip(operands) {
            let Some(constant) = constant else { continue };
            if self.settle(child, &constant, place, inner) && kind == Kind::Enumerator {
                self.values.insert(node.identity(), Constant { is_from_edit: true, ..constant });
            }
        }
        None
    }

    fn lose(&mut self, node: Node<'_>) {
        let loss = || format!("symrs cannot work out the constant expression at {}", node.place());
        self.findings.loss.get_or_insert_with(loss);
    }

    /// Whether clang would compute with a real that it takes from an array, a struct or a pointer.
    fn reads_table(&self, node: Node<'_>, fate: Fate) -> bool {
        match node.kind() {
            Kind::Parentheses => node.children().into_iter().any(|child| self.reads_table(child, fate)),
            Kind::Subscript | Kind::Member | Kind::Unary if fate == Fate::Folded => {
                (node.kind() != Kind::Unary || node.operator() == "*")
                    && node.ty().is_some_and(|ty| self.format(ty).is_some())
            }
            _ => false,
        }
    }

    fn variable(&mut self, node: Node<'_>) {
        let initializer = node.initializer();
        for child in node.children() {
            if Some(child.identity()) != initializer.map(Node::identity)
                && let Some(constant) = self.visit(child, Place::Declarator, Fate::Stored)
            {
                self.settle(child, &constant, Place::Declarator, Fate::Stored);
            }
        }
        let Some(initializer) = initializer else { return };
        let place = if node.has_static_storage() { Place::StaticInitializer } else { Place::Function };
        let (is_unchanging, is_scalar, leads) = (node.is_unchanging(), node.ty().is_some(), self.leads);
        // Clang puts the initializer of a `const` scalar in place of its name.
        let fate = if is_unchanging && is_scalar && place == Place::Function { Fate::Operand } else { Fate::Stored };
        let mut braces = initializer.children();
        let is_braced = is_scalar && initializer.kind() == Kind::Braces && braces.len() == 1;
        let initializer = braces.pop().filter(|_| is_braced).unwrap_or(initializer);
        let constant = self.visit(initializer, place, fate);
        let is_edited = constant.as_ref().is_some_and(|constant| self.settle(initializer, constant, place, fate));
        let is_table = match &constant {
            Some(constant) => is_edited && self.format(constant.ty).is_some(),
            None => self.leads > leads && (!is_scalar || place == Place::StaticInitializer),
        };
        if is_unchanging && is_table {
            self.tables.insert(node.identity());
        }
        if let Some(constant) = constant.filter(|_| is_unchanging) {
            self.values.insert(node.identity(), Constant { is_from_edit: is_edited, ..constant });
        }
    }

    fn value_of_variable(&mut self, node: Node<'_>) -> Option<Constant> {
        match node.kind() {
            Kind::Parentheses => self.value_of_variable(node.children().pop()?),
            Kind::Name => {
                let variable = node.declaration();
                let constant = self.values.get(&variable.identity())?;
                self.leads += usize::from(constant.involves_reals);
                // Another file may replace a weak variable, so clang does not fold it.
                (!variable.has_attributes() || node.folded().is_some()).then(|| constant.clone())
            }
            _ => None,
        }
    }

    fn name(&mut self, node: Node<'_>, place: Place) -> Option<Constant> {
        let declaration = node.declaration();
        match (declaration.kind(), place) {
            (Kind::Enumerator, _) => {
                let (ty, exact) = (node.ty()?, self.values.get(&declaration.identity()).cloned());
                let as_parsed = || self.folded_integer(node, ty).filter(|_| !self.has_new_declarator);
                return exact.map(|exact| Constant { ty, ..exact }).or_else(as_parsed);
            }
            (Kind::Variable, Place::StaticInitializer) => self.leads += 1,
            (Kind::Variable, Place::Function) if declaration.is_unchanging() => {
                self.mentions.push((declaration.identity(), node.name(), node.range()));
            }
            _ => {}
        }
        None
    }

    fn folded_integer(&self, node: Node<'_>, ty: Type) -> Option<Constant> {
        // libclang gives only 64 bits.
        let fits = !matches!(ty, Type::Integer { bytes: 9.., .. });
        let Folded::Integer(value) = node.folded().filter(|_| fits)? else { return None };
        let value = Rational::from(value).into();
        Some(Constant { value, ty, involves_reals: false, is_binary: true, is_from_edit: false, is_below_axis: false })
    }

    fn literal(&mut self, node: Node<'_>, ty: Type) -> Option<Constant> {
        let format = self.format(ty)?;
        let value = number::literal(&node.spelling()?, format)?;
        let is_binary = format.reads_back(&value, Literals::Exact);
        self.leads += 1;
        Some(Constant {
            value: value.into(),
            ty,
            involves_reals: true,
            is_binary,
            is_from_edit: false,
            is_below_axis: false,
        })
    }

    fn combine(&mut self, node: Node<'_>, ty: Type, operator: &str, operands: &[&Constant]) -> Option<Constant> {
        let format = self.format(ty);
        let involves_reals = format.is_some() || operands.iter().any(|operand| operand.involves_reals);
        let values: Vec<_> = operands.iter().map(|operand| &operand.value).collect();
        let value = match (node.kind(), operator, &values[..]) {
            (Kind::Unary | Kind::Binary | Kind::Conditional | Kind::Cast | Kind::Implicit, _, [_, ..])
                if !involves_reals =>
            {
                return self.folded_integer(node, ty);
            }
            (Kind::Parentheses | Kind::Cast | Kind::Implicit, _, [value]) => (*value).clone(),
            (Kind::Imaginary, _, [value]) => Number { real: Rational::ZERO, imaginary: value.real.clone() },
            (Kind::Unary, _, [value]) if operator != "~" || format.is_some() => value.unary(operator)?,
            (Kind::Binary, _, [left, right]) => left.binary(operator, right)?,
            (Kind::Conditional, _, [condition, yes, no]) => (*if condition.is_zero() { no } else { yes }).clone(),
            (Kind::Call, "__builtin_complex", [real, imaginary]) => {
                Number { real: real.real.clone(), imaginary: imaginary.real.clone() }
            }
            (Kind::Call, "__builtin_fabs" | "__builtin_fabsf" | "__builtin_fabsl", [value]) => value.real.abs().into(),
            _ => return None,
        };
        let value = match ty {
            Type::Bool => (!value.is_zero()).into(),
            Type::Integer { bytes, is_signed } => {
                let (whole, limit) =
                    (value.truncated(), Rational::power_of_two(8 * bytes as isize - isize::from(is_signed)));
                let least = if is_signed { -&limit } else { Rational::ZERO };
                (bytes <= 8 && least <= whole && whole < limit).then_some(whole)?.into()
            }
            Type::Real(_) => value.real.into(),
            Type::Complex(_) => value,
        };
        // Products and quotients of complex numbers take several steps, of which any may round.
        let has_steps = matches!((ty, operator), (Type::Complex(_), "*" | "/"))
            && values.last().is_some_and(|last| !last.imaginary.is_zero())
            && (operator == "/" || values.iter().all(|value| !value.real.is_zero() && !value.imaginary.is_zero()));
        let is_binary = !has_steps
            && operands.iter().all(|operand| operand.is_binary)
            && format.is_none_or(|format| value.parts().iter().all(|part| format.reads_back(part, Literals::Exact)));
        let is_from_edit = operands.iter().any(|operand| operand.is_from_edit);
        self.leads += usize::from(format.is_some());
        let is_below_axis = matches!(ty, Type::Complex(_)) && is_below_axis(node, operator, operands);
        Some(Constant { value, ty, involves_reals, is_binary, is_from_edit, is_below_axis })
    }

    /// Whether what clang makes of the expression will be read as its exact value.
    fn survives(&self, node: Node<'_>, constant: &Constant) -> bool {
        let Constant { value, ty, is_binary, is_from_edit, .. } = constant;
        !is_from_edit
            && match self.format(*ty) {
                Some(format) if *is_binary => {
                    value.parts().iter().all(|part| format.reads_back(part, Literals::Simplest))
                }
                Some(format) => {
                    let Some(Folded::Real(folded)) = node.folded() else { return false };
                    let bits = if format.width() == 32 { (folded as f32).to_bits().into() } else { folded.to_bits() };
                    format.width() <= 64 && format.finite(bits.into(), Literals::Simplest).as_ref() == Some(&value.real)
                }
                None if *is_binary => true,
                None => node.folded() == Some(Folded::Integer(value.real.low_bits() as i128)),
            }
    }

    /// Replaces a whole constant expression if it needs that, and says whether it did.
    fn settle(&mut self, node: Node<'_>, constant: &Constant, place: Place, fate: Fate) -> bool {
        let Constant { value, ty, .. } = constant;
        let text = match *ty {
            _ if !constant.involves_reals => return false,
            Type::Bool | Type::Integer { .. } if self.survives(node, constant) => return false,
            Type::Bool => format!("((_Bool){})", value.real),
            Type::Integer { bytes, is_signed } => {
                let sign = if is_signed { "signed" } else { "unsigned" };
                let name = ["char", "short", "int", "long"][bytes.ilog2() as usize];
                format!("(({sign} {name}){}UL)", value.real.low_bits() as u64)
            }
            _ if place == Place::Declarator => return false,
            // Static initializers must be folded. That makes `1.0 / 0.0` an infinity there.
            Type::Real(precision) | Type::Complex(precision)
                if (place, fate) == (Place::StaticInitializer, Fate::Folded) =>
            {
                if !constant.is_binary {
                    self.lose(node);
                }
                if !constant.is_from_edit {
                    return false;
                }
                spell(constant, |part| Symbols::rounded(part, precision))
            }
            Type::Real(precision) | Type::Complex(precision) => {
                // The optimiser folds whatever it can see. But a zero does not round, and has a sign to keep.
                let parts = &value.parts()[..if *ty == Type::Real(precision) { 1 } else { 2 }];
                let may_fold = (self.is_optimised || fate == Fate::Folded) && !parts.contains(&&Rational::ZERO);
                if !may_fold && fate != Fate::Faulty && self.survives(node, constant) {
                    return false;
                }
                spell(constant, |part| self.findings.symbols.spell(part, precision, place == Place::StaticInitializer))
            }
        };
        self.has_new_integer |= self.format(*ty).is_none();
        self.has_new_declarator |= place == Place::Declarator;
        self.findings.edits.push(Edit { range: node.range(), text });
        true
    }
}

/// Whether the expression has no effect, and no real or unseen variable in it.
fn is_plain_integer(node: Node<'_>) -> bool {
    let has_effect = match node.kind() {
        Kind::Unary | Kind::Binary => ["=", ",", "++", "--"].contains(&&*node.operator()),
        Kind::Call => true,
        // Its initializer may come later, and be replaced.
        Kind::Name => node.declaration().kind() == Kind::Variable && node.declaration().initializer().is_none(),
        Kind::Other => node.is_expression() && !node.children().is_empty(),
        _ => false,
    };
    let is_real = node.is_expression() && matches!(node.ty(), Some(Type::Real(_) | Type::Complex(_)));
    !has_effect && !is_real && node.children().into_iter().all(is_plain_integer)
}

/// Clang's code for `(n = 1) / 3.0` has the quotient, although its tree does not.
fn is_assignment(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::Parentheses | Kind::Implicit | Kind::Cast => node.children().pop().is_some_and(is_assignment),
        Kind::Binary => node.operator() == "=",
        _ => false,
    }
}

fn is_below_axis(node: Node<'_>, operator: &str, operands: &[&Constant]) -> bool {
    let is_real = |operand: &Constant| !matches!(operand.ty, Type::Complex(_));
    match (operator, operands) {
        ("__builtin_complex", _) => {
            matches!(node.children().pop().and_then(Node::folded), Some(Folded::Real(part)) if part.is_sign_negative())
        }
        ("-" | "~", [only]) => !only.is_below_axis,
        (_, [only]) => only.is_below_axis,
        ("-", [left, right]) if is_real(left) => !right.is_below_axis,
        ("+" | "-", [left, right]) if is_real(left) || is_real(right) => left.is_below_axis || right.is_below_axis,
        _ => false,
    }
}

fn spell(Constant { value, ty, is_below_axis, .. }: &Constant, mut part: impl FnMut(&Rational) -> String) -> String {
    let real = part(&value.real);
    match ty {
        Type::Complex(_) if *is_below_axis && value.imaginary.is_zero() => {
            format!("__builtin_complex({real}, -(__typeof__({real}))0)")
        }
        Type::Complex(_) => format!("__builtin_complex({real}, {})", part(&value.imaginary)),
        _ => real,
    }
}
