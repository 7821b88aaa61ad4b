//! Names, literals, subscripts, members and calls.

use std::rc::Rc;

use super::{
    arrays::{Opened, check_rank, view_pointer},
    code::{Code, c},
    expressions::{Expr, Form},
    parser::{Parsed, Parser, Storage, Symbol, Variable, fault},
    refused,
    types::{Length, Parameter, Type},
};
use crate::lexer::Kind;

/// The builtins that clang evaluates in a static initializer, by prefix.
const CONSTANT_BUILTINS: [&str; 9] = [
    "__builtin_clz",
    "__builtin_ctz",
    "__builtin_popcount",
    "__builtin_inf",
    "__builtin_huge_val",
    "__builtin_nan",
    "__builtin_complex",
    "__builtin_types",
    "__builtin_constant_p",
];

/// The C arguments of a call.
#[derive(Default)]
pub(super) struct Arguments {
    /// Statements that must come before them.
    pub setup: Code,
    pub values: Vec<Code>,
    pub mentions: u64,
}

impl Parser<'_> {
    pub fn postfix(&mut self) -> Parsed<Expr> {
        let effects = self.effects();
        let operand = self.primary()?;
        self.postfix_operators(operand, effects)
    }

    /// `effects` is from before `operand` was read.
    pub fn postfix_operators(&mut self, mut operand: Expr, effects: usize) -> Parsed<Expr> {
        loop {
            let (at, operator) = (self.next, self.peek());
            operand = match operator {
                "[" => self.subscript(operand)?,
                "(" => self.call(&operand)?,
                "." | "->" => {
                    self.next += 1;
                    let name = self.name()?;
                    let (record, has_constant_address) = if operator == "." {
                        (operand.ty.clone(), operand.has_constant_address)
                    } else {
                        self.indexing |= operand.mentions;
                        (operand.ty.target(), operand.is_constant)
                    };
                    let code = operand.code.clone().then(&Code::tokens(at..name + 1));
                    let member =
                        Expr::computed(name, code, self.member_type(&record, self.unit.text(name)), &[&operand]);
                    self.unwrap_value(member.into_place(has_constant_address), self.effects() == effects)
                }
                "++" | "--" => {
                    self.writes += 1;
                    Expr::computed(at, operand.code.clone().then(&self.take()), operand.ty.clone(), &[&operand])
                }
                _ => return Ok(operand),
            };
        }
    }

    fn subscript(&mut self, array: Expr) -> Parsed<Expr> {
        let open = self.take();
        let index = self.expression()?;
        let code = array.code.clone().then(&open).then(&index.code).then(&self.expect("]")?);
        let code = self.growing_element(&array, &index).unwrap_or(code);
        let ty = if index.ty.is_address() { index.ty.target() } else { array.ty.target() };
        let element = Expr::computed(array.at, code, ty, &[&array, &index]);
        self.indexing |= element.mentions;
        let has_constant_address = element.is_constant;
        Ok(Expr { form: Form::Index(Rc::new(array), Rc::new(index)), ..element.into_place(has_constant_address) })
    }

    /// `(a, b, c)`.
    pub fn argument_list(&mut self) -> Parsed<Vec<Expr>> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        while self.accept(")").is_none() {
            if !arguments.is_empty() && self.accept(",").is_none() {
                return self.expected("`)`");
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    fn call(&mut self, callee: &Expr) -> Parsed<Expr> {
        let at = callee.at;
        let (mut arguments, mut failure) = (self.argument_list()?, None);
        if matches!(callee.form, Form::Name) {
            self.check_byte_copy(at, &arguments)?;
            failure = self.check_printing(at, &mut arguments);
        }
        let (result, parameters) = match &callee.ty.target() {
            Type::Function(signature) => (signature.result.clone(), signature.parameters.clone()),
            _ => (Type::Other, Vec::new()),
        };
        let Arguments { setup, values, mentions } = self.pass(&arguments, &parameters)?;
        let setup = setup.then(&failure.unwrap_or_default());
        if !matches!(self.storage_of(callee), Some(Storage::Abstract)) {
            self.calls += 1;
            self.indexing |= mentions;
        }
        let mut code = c!(at, "@callee(@values)", callee = callee.code, values = Code::join(at, ",", values));
        if !setup.is_empty() {
            code = c!(at, "({ @setup @code; })", setup, code);
        }
        Ok(Expr { mentions: mentions | callee.mentions, is_fresh: true, ..Expr::new(at, code, result) })
    }

    /// A copy of the bytes would leave two structs sharing the elements of their arrays.
    fn check_byte_copy(&self, name: usize, arguments: &[Expr]) -> Parsed<()> {
        let function = self.unit.text(name);
        let is_bytewise = matches!(function.trim_start_matches("__builtin_"), "memcpy" | "memmove" | "memcmp");
        if is_bytewise && arguments.iter().any(|argument| self.holds_values(&argument.ty.target())) {
            let problem = "would see only the pointers to the arrays in this struct; use `=` or `$equals`";
            return fault(name, format!("`{function}` {problem}"));
        }
        Ok(())
    }

    pub fn pass(&self, arguments: &[Expr], parameters: &[Parameter]) -> Parsed<Arguments> {
        let mut passed = Arguments::default();
        for (index, argument) in arguments.iter().enumerate() {
            passed.mentions |= argument.mentions;
            let parameter = parameters.get(index);
            match parameter.and_then(|parameter| parameter.open_rank) {
                Some(rank) => {
                    let Opened { setup, data, extents } = self.open_argument(argument, rank)?;
                    passed.setup.push(&setup);
                    passed.values.extend(extents.into_iter().chain([data]));
                }
                None => passed.values.push(self.convert(argument, parameter.map_or(&Type::Other, |known| &known.ty))),
            }
        }
        Ok(passed)
    }

    /// An argument for `T a[][]`: an array, or a pointer to rows, which stands for all that follow.
    fn open_argument(&self, argument: &Expr, rank: usize) -> Parsed<Opened> {
        let at = argument.at;
        let Type::Pointer(row) = &argument.ty else {
            check_rank(at, rank, argument.ty.rank())?;
            return Ok(self.open(argument));
        };
        check_rank(at, rank, row.rank() + 1)?;
        let mut opened = self.open_pointer(at, &c!(at, "(@code)", code = argument.code), rank - 1);
        let template = "(@data && @count ? (long)(__symrs_bytes_left(@data) / (@count * sizeof *@data)) : 0)";
        opened.extents.insert(0, c!(at, template, data = opened.data, count = opened.count(at)));
        Ok(opened)
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let (at, word) = (self.next, self.peek());
        match self.kind(at) {
            Some(Kind::Number) => {
                Ok(Expr { form: Form::Number, ..Expr::computed(at, self.take(), Type::of_number(word), &[]) })
            }
            Some(Kind::Character) => Ok(Expr::computed(at, self.take(), Type::INT, &[])),
            Some(Kind::String) => {
                while self.kind(self.next) == Some(Kind::String) {
                    self.next += 1;
                }
                let ty = Type::Array(Rc::new(Type::Integer { bits: 8, is_signed: true }), Length::Constant);
                Ok(Expr { form: Form::String, ..Expr::new(at, Code::tokens(at..self.next), ty).into_place(true) })
            }
            Some(Kind::Word) if !self.starts_type(at) => self.named(),
            _ if word == "(" && self.ahead(1) == "{" => {
                let open = self.take();
                let block = self.block()?;
                // What its statements mention is not tracked.
                let mentions = (1 << self.bound_count) - 1;
                self.calls += 1;
                Ok(Expr { mentions, ..Expr::new(at, open.then(&block.code).then(&self.expect(")")?), block.ty) })
            }
            _ if word == "(" => {
                let open = self.take();
                let inner = self.expression()?;
                Ok(Expr { code: open.then(&inner.code).then(&self.expect(")")?), ..inner })
            }
            _ => self.expected("an expression"),
        }
    }

    fn named(&mut self) -> Parsed<Expr> {
        let (at, name) = (self.next, self.peek());
        if let Some(primitive) = self.primitive()? {
            return Ok(primitive);
        }
        self.next += 1;
        match self.lookup(name) {
            Some(Symbol::Nested(function)) => return self.nested_call(at, function.clone()),
            Some(Symbol::Variable(Variable { ty, storage: Storage::Unbounded(rank) })) => {
                return self.unbounded_element(at, ty.clone(), *rank);
            }
            Some(Symbol::Variable(Variable { storage: Storage::RunTimeSized(_), .. })) => {
                self.startup.mentions += 1;
            }
            Some(Symbol::Variable(variable)) => {
                if let Some(list) = self.argument_list_in_use(at, &variable.ty) {
                    return Ok(list);
                }
            }
            None if name == "_Generic" || name == "__builtin_choose_expr" => return self.selection(at),
            None if name == "__builtin_offsetof" => {
                return Ok(Expr::computed(at, Code::token(at).then(&self.balanced()?), Type::SIZE, &[]));
            }
            None if name.starts_with("__builtin_") && self.peek() == "(" => return self.builtin_call(at),
            _ => {}
        }
        self.variable(at)
    }

    /// The name at token `at`, as an expression.
    pub fn variable(&self, at: usize) -> Parsed<Expr> {
        let name = self.unit.text(at);
        let mut expr = Expr { form: Form::Name, ..Expr::new(at, Code::token(at), Type::Other) };
        let variable = match self.lookup(name) {
            Some(Symbol::Variable(variable)) => variable,
            Some(Symbol::Enumerator) => return Ok(Expr { ty: Type::INT, is_constant: true, ..expr }),
            Some(Symbol::Heap(..)) => return refused::undeclared(at, "$scope"),
            None if name.starts_with('$') => return refused::undeclared(at, name),
            // Clang knows it, or will say that nobody does.
            _ => return Ok(expr),
        };
        expr.ty = variable.ty.clone();
        match &variable.storage {
            Storage::Automatic | Storage::Unbounded(_) => {}
            Storage::Static | Storage::Abstract => expr = expr.into_place(true),
            Storage::Folded => expr = Expr { is_constant: true, has_constant_address: true, ..expr },
            Storage::RunTimeSized(descriptor) => expr.code = c!(at, "@descriptor", descriptor),
            Storage::OpenParameter(extents) => {
                let extents: Vec<_> = extents.iter().map(|extent| c!(at, "@extent", extent)).collect();
                // Its object may be larger than it is. As row 0 of something, it is held to its first extent too.
                expr.code = c!(at, "(@pointer)[0]", pointer = view_pointer(at, &expr.code, &extents));
            }
            Storage::Bound(bit) => expr.mentions = *bit,
        }
        Ok(self.unwrap_value(expr, true))
    }

    /// A call whose arguments may be types.
    fn builtin_call(&mut self, at: usize) -> Parsed<Expr> {
        let name = self.unit.text(at);
        let (mut code, mut ty, mut operands) = (Code::token(at).then(&self.take()), Type::Other, Vec::new());
        while self.peek() != ")" {
            if self.starts_type(self.next) {
                let type_name = self.type_name()?;
                code.push(&type_name.code);
                ty = type_name.ty;
            } else {
                let operand = self.assignment()?;
                code.push(&operand.code);
                operands.push(operand);
            }
            let Some(comma) = self.accept(",") else { break };
            code.push(&comma);
        }
        self.check_byte_copy(at, &operands)?;
        let ty = if name == "__builtin_va_arg" { ty } else { Type::Other };
        let mut call = Expr::computed(at, code.then(&self.expect(")")?), ty, &operands.iter().collect::<Vec<_>>());
        if !CONSTANT_BUILTINS.iter().any(|prefix| name.starts_with(prefix)) {
            call.is_constant = false;
            self.calls += 1;
        }
        Ok(call)
    }

    /// `_Generic` and `__builtin_choose_expr`. Only clang knows which alternative it is, and so its type.
    fn selection(&mut self, at: usize) -> Parsed<Expr> {
        let mut code = Code::token(at).then(&self.expect("(")?).then(&self.assignment()?.code);
        let mut alternatives = Vec::new();
        while let Some(comma) = self.accept(",") {
            code.push(&comma);
            if self.unit.text(at) == "_Generic" {
                let label = self.accept("default").map_or_else(|| self.type_name().map(|name| name.code), Ok)?;
                code = code.then(&label).then(&self.expect(":")?);
            }
            let alternative = self.assignment()?;
            if self.leads_to_values(&alternative.ty) {
                return fault(
                    alternative.at,
                    "a selection by type cannot involve a struct that holds arrays as values",
                );
            }
            code.push(&alternative.code);
            alternatives.push(alternative);
        }
        Ok(Expr::computed(at, code.then(&self.expect(")")?), Type::Other, &alternatives.iter().collect::<Vec<_>>()))
    }

    fn leads_to_values(&self, ty: &Type) -> bool {
        match ty {
            Type::Pointer(inner) | Type::Array(inner, _) => self.leads_to_values(inner),
            Type::Function(signature) => {
                let is_special =
                    |parameter: &Parameter| parameter.open_rank.is_some() || self.holds_values(&parameter.ty);
                self.leads_to_values(&signature.result) || signature.parameters.iter().any(is_special)
            }
            _ => self.holds_values(ty),
        }
    }
}
