//! Function definitions. Clang has no nested functions, so each call of one becomes a copy of its body,
//! in which the enclosing variables are simply in scope.

use std::rc::Rc;

use super::{
    arguments::Arguments,
    code::{Code, c, quote},
    declarators::{Declarator, spell},
    expressions::Expr,
    parser::{Parsed, Parser, Storage, Symbol, fault},
    specifiers::Specifiers,
    types::{Signature, Type},
};

/// The function whose body is being read.
pub(super) struct Function {
    result: Type,
    /// For a nested function: the variable for its result, and the label at its end.
    exit: Option<(String, String)>,
    pub labels: Vec<usize>,
}

pub(super) struct Nested {
    signature: Rc<Signature>,
    /// Declarations of its labels, which each copy has to itself.
    labels: Code,
    /// What follows the parameters in a statement expression.
    body: Code,
    /// The names from outside that it may use, each with the token that declared it.
    captures: Vec<(String, usize)>,
}

impl Parser<'_> {
    /// From the body's `{` on.
    pub fn function_definition(&mut self, specifiers: &Specifiers, mut declarator: Declarator) -> Parsed<Code> {
        let (name, ty) = (declarator.at, declarator.ty(specifiers));
        let Type::Function(signature) = ty.clone() else { return self.expected("`;`") };
        if specifiers.role.is_some() {
            return fault(
                name,
                "a function with a body cannot be `$abstract`, `$input` or `$output`; drop one or the other",
            );
        }
        let is_nested = !self.at_file_scope();
        let exit = is_nested.then(|| (self.fresh("result"), self.fresh("end")));
        if is_nested {
            self.declare(name, Symbol::Nested(None));
        } else {
            self.declare_variable(name, ty, Storage::Static);
        }
        if self.unit.file_of(name).is_foreign {
            return self.balanced();
        }
        let outer = self.function.replace(Function { result: signature.result.clone(), exit, labels: Vec::new() });
        let is_entry = !is_nested && self.unit.text(name) == self.startup.entry;
        let (open, is_main) = (self.next, is_entry || (!is_nested && self.unit.text(name) == "main"));
        if is_main {
            self.startup.arguments = Arguments::of(&declarator.parameter_scope);
        }
        let body = self.block_in(std::mem::take(&mut declarator.parameter_scope), is_entry);
        let function = std::mem::replace(&mut self.function, outer);
        let body = body?;
        if specifiers.is_atomic && body.guard.is_some() {
            return fault(name, "an `$atomic_f` function with a guard is not supported; put the `$when` at its calls");
        }
        let Some(Function { exit: Some((result, end)), labels, .. }) = function else {
            let (inputs, body) = is_main
                .then(|| self.take_arguments(open, &body.code))
                .flatten()
                .unwrap_or((Code::default(), body.code));
            let head = specifiers.written.clone().then(&declarator.code());
            let definition = self.define_function(head.clone().then(&body));
            return Ok(inputs.then(&if definition.is_empty() { c!(name, "@head;", head) } else { definition }));
        };

        if let Some(keyword) = (name..self.next).find(|index| matches!(self.unit.text(*index), "static" | "...")) {
            return fault(keyword, "this is not supported in a nested function; move the function to file scope");
        }
        let (declaration, value) = if matches!(signature.result, Type::Void) {
            (Code::default(), c!(name, "(void)0"))
        } else {
            let variable = spell(name, c!(name, "@result", result), &declarator.steps[1..]);
            (c!(name, "@base @variable;", base = specifiers.base, variable), c!(name, "@result", result))
        };
        let labels: Code = labels.into_iter().map(|label| c!(name, ", @label", label = Code::token(label))).collect();
        let nested = Nested {
            signature,
            labels: c!(name, "__label__ @end @labels;", end, labels),
            body: c!(self.next - 1, "@declaration @body @end:; @value;", declaration, body = body.code, end, value),
            captures: self.captures(specifiers.at),
        };
        self.declare(name, Symbol::Nested(Some(Rc::new(nested))));
        Ok(specifiers.definition.clone())
    }

    /// Whether the token is the first declaration of a function that is defined `static` further down.
    pub fn is_first_of_static(&self, name: usize) -> bool {
        let text = self.unit.text(name);
        self.outline.get(text).is_some_and(|definition| definition.is_static)
            && self.scopes[0].symbols.get(text).is_some_and(|(declared, _)| *declared == name)
    }

    /// CIVL lets `static` follow a plain prototype, and other files may then call the function too. So the
    /// prototype becomes `static`, and a weak alias serves the files that have no such function of their own.
    /// The C library's functions stay the library's for them.
    pub fn static_prototype(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Code {
        let (at, name) = (declarator.at, self.unit.text(declarator.at));
        let mut label = Code::default();
        if !self.unit.file_of(at).is_foreign {
            let (public, private) = (quote(name), quote(&format!("{name}.static")));
            label = c!(at, "__asm__(@private)", private);
            let template = "extern __typeof__(@name) @alias __asm__(@public) __attribute__((weak, alias(@private)));";
            self.exports.push(&c!(at, template, name, alias = self.fresh("alias"), public, private));
        }
        let (Specifiers { constant, base, .. }, plain) =
            (specifiers, spell(at, declarator.name_code(), &declarator.steps));
        c!(at, "static @constant @base @plain @label;", constant, base, plain, label)
    }

    /// Every name in scope that appears from token `start` on, or in a nested function that does.
    fn captures(&self, start: usize) -> Vec<(String, usize)> {
        let mut captures = Vec::new();
        for word in (start..self.next).map(|index| self.unit.text(index)) {
            for name in [word.into(), format!("struct {word}")] {
                match self.declaration_of(&name) {
                    Some((_, Symbol::Nested(Some(callee)))) => captures.extend(callee.captures.iter().cloned()),
                    Some((_, Symbol::Nested(None))) | None => {}
                    Some((declared, _)) => captures.push((name, *declared)),
                }
            }
        }
        captures.sort();
        captures.dedup();
        captures
    }

    /// A use of the nested function whose name, at token `at`, has just been read.
    pub fn nested_call(&mut self, at: usize, function: Option<Rc<Nested>>) -> Parsed<Expr> {
        let name = self.unit.text(at);
        let Some(function) = function.filter(|_| self.peek() == "(") else {
            let problem = "is nested, so it can neither call itself nor be pointed to; move it to file scope";
            return fault(at, format!("`{name}` {problem}"));
        };
        let is_hidden =
            |(name, declared): &&(String, usize)| self.declaration_of(name).map(|found| found.0) != Some(*declared);
        if let Some((hidden, _)) = function.captures.iter().find(is_hidden) {
            return fault(
                at,
                format!("the nested function `{name}` uses an outer `{hidden}`, which another hides here; rename one"),
            );
        }
        let arguments = self.argument_list()?;
        let parameters = &function.signature.parameters;
        if arguments.len() != parameters.len() {
            return fault(at, format!("`{name}` takes {} arguments, not {}", parameters.len(), arguments.len()));
        }
        let passed = self.pass(&arguments, parameters)?;
        self.calls += 1;
        self.indexing |= passed.mentions;
        // All the arguments come first, since a parameter may hide a name that a later one uses.
        let (mut setup, mut locals) = (passed.setup, Code::default());
        for (value, declaration) in
            passed.values.iter().zip(parameters.iter().flat_map(|parameter| &parameter.declarations))
        {
            let argument = self.fresh("argument");
            setup.push(&c!(at, "__auto_type @argument = ((void)0, @value);", argument, value));
            locals.push(&c!(at, "@declaration = @argument;", declaration, argument));
        }
        let code =
            c!(at, "({ @labels @setup @locals @body })", labels = function.labels, setup, locals, body = function.body);
        Ok(Expr { mentions: passed.mentions, is_fresh: true, ..Expr::new(at, code, function.signature.result.clone()) })
    }

    pub fn return_statement(&mut self) -> Parsed<Code> {
        let (at, keyword) = (self.next, self.take());
        let value = (self.peek() != ";").then(|| self.expression()).transpose()?;
        let semicolon = self.expect(";")?;
        let Some(function) = &self.function else { return fault(at, "`return` is outside any function") };
        let value = value.map(|value| {
            let is_dying = function.exit.is_none() && matches!(self.storage_of(&value), Some(Storage::Automatic));
            match value.ty {
                Type::Record(_) if is_dying && self.holds_values(&value.ty) => self.move_out(&value),
                _ => self.convert(&value, &function.result),
            }
        });
        Ok(match (&function.exit, value) {
            (None, value) => keyword.then(&value.unwrap_or_default()).then(&semicolon),
            (Some((result, end)), Some(value)) if !matches!(function.result, Type::Void) => {
                c!(at, "{ @result = (@value); goto @end; }", result, value, end)
            }
            (Some((_, end)), value) => c!(at, "{ @value; goto @end; }", value = value.unwrap_or_default(), end),
        })
    }
}
