//! Declarators, parameter lists and type names.

use std::rc::Rc;

use super::{
    code::{Code, c},
    expressions::Expr,
    parser::{Parsed, Parser, Scope, Storage, fault},
    specifiers::{Keyword, Specifiers},
    types::{Length, Parameter, Signature, Type},
};
use crate::lexer::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Required,
    Optional,
    Absent,
}

#[derive(Clone)]
pub(super) enum Step {
    Pointer { constant: Code, qualifiers: Code },
    Array { qualifiers: Code, extent: Option<Expr> },
    Function { code: Code, parameters: Vec<Parameter> },
}

impl Step {
    fn array(extent: Option<Expr>) -> Self {
        Self::Array { qualifiers: Code::default(), extent }
    }
}

#[derive(Default)]
pub(super) struct Declarator {
    /// Its name, or else where it starts.
    pub at: usize,
    pub name: Option<usize>,
    /// From the name outwards: `*a[2]` is an array, then a pointer.
    pub steps: Vec<Step>,
    /// Attributes, and an `asm` label.
    pub suffix: Code,
    /// The parameters of the function that it declares.
    pub parameter_scope: Scope,
}

/// An array type, flattened to all its levels, those within typedefs included.
pub(super) struct Layout {
    pub at: usize,
    pub element: Type,
    /// The element's type as one specifier.
    pub element_code: Code,
    pub extents: Vec<Option<Expr>>,
}

pub(super) struct TypeName {
    pub code: Code,
    pub ty: Type,
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

/// The declarator that gives `name` these steps.
pub(super) fn spell(at: usize, name: Code, steps: &[Step]) -> Code {
    let mut code = name;
    for (index, step) in steps.iter().enumerate() {
        if index > 0 && matches!(steps[index - 1], Step::Pointer { .. }) && !matches!(step, Step::Pointer { .. }) {
            code = c!(at, "(@code)", code);
        }
        code = match step {
            Step::Pointer { constant, qualifiers } => {
                c!(at, "* @constant @qualifiers @code", constant, qualifiers, code)
            }
            Step::Array { qualifiers, extent } => {
                let extent = extent.as_ref().map(|extent| extent.code.clone()).unwrap_or_default();
                c!(at, "@code[@qualifiers @extent]", code, qualifiers, extent)
            }
            Step::Function { code: parameters, .. } => code.then(parameters),
        };
    }
    code
}

impl Declarator {
    pub fn name_code(&self) -> Code {
        self.name.map(Code::token).unwrap_or_default()
    }

    pub fn code(&self) -> Code {
        spell(self.at, self.name_code(), &self.steps).then(&self.suffix)
    }

    pub fn ty(&self, specifiers: &Specifiers) -> Type {
        self.steps.iter().rev().fold(specifiers.ty.clone(), |inner, step| match step {
            Step::Pointer { .. } => inner.pointer_to(),
            Step::Array { extent, .. } => {
                let known = |extent: &Expr| if extent.is_constant { Length::Constant } else { Length::Variable };
                Type::Array(Rc::new(inner), extent.as_ref().map_or(Length::Open, known))
            }
            Step::Function { parameters, .. } => {
                Type::Function(Rc::new(Signature { result: inner, parameters: parameters.clone() }))
            }
        })
    }

    /// The extents of the array levels nearest to the name.
    pub fn extents(&self) -> impl Iterator<Item = Option<&Expr>> {
        self.steps
            .iter()
            .map_while(|step| if let Step::Array { extent, .. } = step { Some(extent.as_ref()) } else { None })
    }

    pub fn has_open_extent(&self) -> bool {
        self.extents().any(|extent| extent.is_none())
    }

    /// Whether an extent other than the first is open, which C never allows.
    pub fn has_open_row(&self) -> bool {
        self.extents().skip(1).any(|extent| extent.is_none())
    }

    pub fn layout(&self, specifiers: &Specifiers) -> Layout {
        let (at, ty) = (self.at, self.ty(specifiers));
        let mut extents: Vec<_> = self.extents().map(Option::<&Expr>::cloned).collect();
        let rest = spell(at, Code::default(), &self.steps[extents.len()..]);
        // `const` counts only behind a pointer: we must be able to write the elements themselves.
        let constant = if rest.is_empty() { Code::default() } else { specifiers.constant.clone() };
        let mut element_code = c!(at, "__typeof__(@constant @base @rest)", constant, base = specifiers.base, rest);
        for _ in extents.len()..ty.rank() {
            let inner = c!(at, "__typeof__(**(@element_code *)0)", element_code);
            let extent = c!(at, "(long)(sizeof(@element_code) / sizeof(@inner))", element_code, inner);
            extents.push(Some(Expr { is_constant: true, ..Expr::new(at, extent, Type::LONG) }));
            element_code = inner;
        }
        Layout { at, element: ty.element().clone(), element_code, extents }
    }
}

impl Parser<'_> {
    pub fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Parsed<Declarator> {
        let mut declarator = Declarator { at: self.next, ..Declarator::default() };
        self.steps(&mut declarator, naming)?;
        declarator.steps.extend(specifiers.extents.iter().cloned().map(Step::array));
        if matches!(self.peek(), "asm" | "__asm" | "__asm__") {
            declarator.suffix = self.take().then(&self.balanced()?).then(&declarator.suffix);
        }
        declarator.suffix.push(&self.attributes()?);
        Ok(declarator)
    }

    fn steps(&mut self, declarator: &mut Declarator, naming: Naming) -> Parsed<()> {
        declarator.suffix.push(&self.attributes()?);
        if self.accept("*").is_some() {
            let (constant, qualifiers) = self.qualifiers()?;
            self.nested(|parser| parser.steps(declarator, naming))?;
            declarator.steps.push(Step::Pointer { constant, qualifiers });
            return Ok(());
        }
        let opens_parameters = self.ahead(1) == ")" || self.starts_type(self.next + 1);
        if self.peek() == "(" && (naming == Naming::Required || !opens_parameters) {
            self.next += 1;
            self.nested(|parser| parser.steps(declarator, naming))?;
            self.expect(")")?;
        } else if naming == Naming::Required || (naming == Naming::Optional && self.is_name(self.next)) {
            declarator.at = self.name()?;
            declarator.name = Some(declarator.at);
        }
        loop {
            if self.peek() == "[" && self.ahead(1) != "[" {
                declarator.steps.push(self.array_step()?);
            } else if self.peek() == "(" {
                let (step, scope) = self.within(Scope::default(), Self::parameters)?;
                if declarator.steps.is_empty() {
                    declarator.parameter_scope = scope;
                }
                declarator.steps.push(step);
            } else {
                return Ok(());
            }
        }
    }

    fn is_name(&self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Word) && self.keyword(index).is_none()
    }

    /// `const`, and the others.
    fn qualifiers(&mut self) -> Parsed<(Code, Code)> {
        let (mut constant, mut others) = (Code::default(), Code::default());
        loop {
            match self.keyword(self.next) {
                Some(Keyword::Const) => constant.push(&self.take()),
                Some(Keyword::Qualifier | Keyword::Storage) => others.push(&self.take()),
                Some(Keyword::Attribute) => others.push(&self.attributes()?),
                _ => return Ok((constant, others)),
            }
        }
    }

    fn array_step(&mut self) -> Parsed<Step> {
        self.next += 1;
        let (constant, others) = self.qualifiers()?;
        let extent = match (self.peek(), self.ahead(1)) {
            ("]", _) => None,
            ("*", "]") => Some(Expr::new(self.next, self.take(), Type::INT)),
            _ => Some(self.assignment()?),
        };
        self.expect("]")?;
        Ok(Step::Array { qualifiers: constant.then(&others), extent })
    }

    /// `(a, b) int a; char *b[];` in the old style, which makes no prototype.
    fn old_style_parameters(&mut self) -> Parsed<Step> {
        let mut code = self.take();
        while self.peek() != ")" {
            let name = self.name()?;
            self.declare_variable(name, Type::INT, Storage::Automatic);
            code = code.then(&Code::token(name)).then(&self.accept(",").unwrap_or_default());
        }
        code.push(&self.take());
        while self.starts_type(self.next) {
            let specifiers = self.specifiers()?;
            code.push(&specifiers.written);
            loop {
                let declarator = self.declarator(&specifiers, Naming::Required)?;
                self.declare_variable(declarator.at, declarator.ty(&specifiers).decayed(), Storage::Automatic);
                code.push(&declarator.code());
                let Some(comma) = self.accept(",") else { break };
                code.push(&comma);
            }
            code.push(&self.expect(";")?);
        }
        Ok(Step::Function { code, parameters: Vec::new() })
    }

    fn parameters(&mut self) -> Parsed<Step> {
        let first = self.next + 1;
        let is_plain_name = self.is_name(first) && !self.starts_type(first) && !self.ahead(1).starts_with('$');
        if is_plain_name && matches!(self.ahead(2), "," | ")") {
            return self.old_style_parameters();
        }
        let (mut code, mut parameters) = (self.take(), Vec::new());
        while self.peek() != ")" {
            if matches!((self.peek(), self.ahead(1)), ("..." | "void", ")")) {
                code.push(&self.take());
                break;
            }
            let at = self.next;
            let parameter = self.parameter()?;
            code.push(&Code::join(at, ",", parameter.declarations.iter().cloned()));
            parameters.push(parameter);
            let Some(comma) = self.accept(",") else { break };
            code.push(&comma);
        }
        Ok(Step::Function { code: code.then(&self.expect(")")?), parameters })
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let specifiers = self.specifiers()?;
        if specifiers.role.is_some() {
            return fault(specifiers.at, "a parameter cannot be `$input` or `$output`; declare it at file scope");
        }
        let mut declarator = self.declarator(&specifiers, Naming::Optional)?;
        let (at, ty) = (declarator.at, declarator.ty(&specifiers));
        let (parameter, storage) = if declarator.has_open_row() {
            let extents: Vec<_> = (0..ty.rank()).map(|_| self.fresh("extent")).collect();
            let mut declarations: Vec<_> = extents.iter().map(|extent| c!(at, "long @extent", extent)).collect();
            let (element, name) = (declarator.layout(&specifiers).element_code, declarator.name_code());
            declarations.push(c!(at, "@element *const @name", element, name));
            let open_rank = Some(ty.rank());
            let ty = ty.element().clone().with_rank(ty.rank());
            (Parameter { ty, open_rank, declarations }, Storage::OpenParameter(extents))
        } else {
            if let Some(step @ Step::Array { .. }) = declarator.steps.first_mut() {
                *step = Step::Pointer { constant: Code::default(), qualifiers: Code::default() };
            }
            let declarations = vec![specifiers.written.then(&declarator.code())];
            (Parameter { ty: ty.decayed(), open_rank: None, declarations }, Storage::Automatic)
        };
        if let Some(name) = declarator.name {
            self.declare_variable(name, parameter.ty.clone(), storage);
        }
        Ok(parameter)
    }

    pub fn type_name(&mut self) -> Parsed<TypeName> {
        let specifiers = self.specifiers()?;
        let declarator = self.declarator(&specifiers, Naming::Absent)?;
        let code = specifiers.written.clone().then(&declarator.code());
        Ok(TypeName { code, ty: declarator.ty(&specifiers), specifiers, declarator })
    }
}
