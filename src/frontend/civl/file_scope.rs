//! The translation unit, and the code at file scope that runs before `main`: statements, initializers that
//! are not constant, and the making of arrays whose extents are inputs.

use super::{
    arguments::Arguments,
    arrays::Opened,
    code::{Code, c, quote},
    declarators::Declarator,
    expressions::Expr,
    initializers::Initializer,
    parser::{Parsed, Parser, Storage, Symbol, fault},
    refused,
    specifiers::{Role, Specifiers},
    types::Type,
};
use crate::lexer::Kind;

const STATEMENT_STARTS: &str = "$assume $assume_push $assert $assert_equals $elaborate $havoc $print $seq_init $copy \
                                $for $choose if for while do switch * ++ --";

/// The constructor under construction.
///
/// Making an array splits the search over its extents, which never ends if they are still unbounded. So
/// each is made as late as we can tell is safe, after any assumptions that precede its first possible use.
#[derive(Default)]
pub(super) struct Startup<'u> {
    /// The function with which the program starts.
    pub entry: &'u str,
    pub arguments: Arguments,
    /// Counts mentions of arrays with run-time extents.
    pub mentions: usize,
    /// See [`Parser::save_extent`].
    pub saved_extents: Code,
    /// The constructor's statements so far.
    body: Code,
    /// Calls that make the arrays not yet made. Calling one again does nothing.
    pending: Vec<Code>,
    /// How many of `pending` the entry function makes itself.
    left_to_entry: usize,
    step_count: usize,
}

impl<'u> Startup<'u> {
    pub fn new(entry: &'u str) -> Self {
        Self { entry, ..Self::default() }
    }

    /// Statements that the entry function must run before it can touch an array.
    pub fn leave_arrays_to_entry(&mut self) -> Code {
        self.left_to_entry = self.pending.len();
        self.pending.iter().cloned().collect()
    }

    fn make_arrays(&mut self, from: usize) {
        self.body.push(&self.pending.drain(from..).collect());
        self.left_to_entry = 0;
    }

    /// The name is one that a call stack can show, and does not change when function bodies do.
    fn function(&mut self, at: usize, statements: &Code) -> (Code, Code) {
        self.step_count += 1;
        let name = format!("file_scope${}", self.step_count);
        (c!(at, "static void @name(void) { @statements }", name, statements), c!(at, "@name();", name))
    }
}

impl Parser<'_> {
    pub fn translation_unit(&mut self) -> Parsed<Code> {
        let mut code = Code::default();
        while let Some(kind) = self.kind(self.next) {
            let (at, uses) = (self.next, self.array_uses());
            code.push(&match self.peek() {
                _ if kind == Kind::Pragma => self.pragmas(),
                ";" => self.take(),
                "asm" | "__asm" | "__asm__" => self.take().then(&self.balanced()?),
                _ if self.unit.file_of(at).is_foreign => self.foreign_declaration(),
                _ if self.starts_statement() => {
                    let statement = self.statement()?.code;
                    self.run_here(at, statement, uses)
                }
                _ => self.declaration()?.code,
            });
            code.push(&self.resume()?);
        }
        code.push(&self.postponed.functions);
        code.push(&self.exports);
        refused::check_heap_names(&self.scopes[0])?;
        self.startup.make_arrays(self.startup.left_to_entry);
        let body = &self.startup.body;
        if let Some(at) = body.first_token() {
            code.push(&c!(at, "__attribute__((constructor)) static void file_scope$(void) { @body }", body));
        }
        Ok(code)
    }

    /// Old C may start a definition with the function's name, so a call is told by the semicolon after it.
    fn starts_statement(&mut self) -> bool {
        let (start, word) = (self.next, self.peek());
        match self.lookup(word) {
            Some(Symbol::Variable(_)) if self.ahead(1) == "(" => {
                self.next += 1;
                let is_call = self.balanced().is_ok() && self.peek() == ";";
                self.next = start;
                is_call
            }
            Some(Symbol::Variable(_)) => true,
            _ => STATEMENT_STARTS.split_whitespace().any(|known| known == word),
        }
    }

    /// Reads a declaration in a system header only for its names and types. One that we cannot parse is
    /// skipped, since clang may well understand it.
    fn foreign_declaration(&mut self) -> Code {
        let start = self.next;
        let declaration = self.declaration();
        let is_made_static = |index| self.is_first_of_static(index) && self.unit.text(index + 1) == "(";
        if let Ok(lowered) = &declaration
            && self.unit.text(self.next - 1) == ";"
            && (start..self.next).any(is_made_static)
        {
            return lowered.code.clone();
        }
        if declaration.is_err() {
            self.next = start;
            loop {
                let is_body = self.peek() == "{" && self.unit.text(self.next.saturating_sub(1)) == ")";
                let is_last = is_body || matches!(self.peek(), ";" | "");
                if self.balanced().is_err() {
                    self.next = self.unit.tokens.len().min(self.next + 1);
                }
                if is_last {
                    break;
                }
            }
        }
        Code::tokens(start..self.next)
    }

    /// Changes while code is read that may touch an array with run-time extents.
    pub fn array_uses(&self) -> usize {
        self.startup.mentions + self.calls
    }

    /// Code that runs `statements` at this point of the program. `uses` is from before they were read.
    pub fn run_here(&mut self, at: usize, statements: Code, uses: usize) -> Code {
        if !self.at_file_scope() || statements.is_empty() {
            return statements;
        }
        if self.array_uses() != uses {
            self.startup.make_arrays(0);
        }
        let (definition, call) = self.startup.function(at, &statements);
        self.startup.body.push(&call);
        self.define_function(definition)
    }

    /// `$input double A[];` has an element for every index, as a function of the index does.
    pub fn unbounded_input(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<Code> {
        let (at, layout) = (declarator.at, declarator.layout(specifiers));
        if !matches!(layout.element, Type::Integer { .. } | Type::Real) {
            return fault(at, "this array needs every extent, since its elements are not numbers; use another input");
        }
        self.declare_variable(at, layout.element, Storage::Unbounded(layout.extents.len()));
        let indices = Code::join(at, ",", layout.extents.iter().map(|_| c!(at, "long")));
        let template = "__attribute__((section(\"symrs.abstract\"))) @element @name(@indices);";
        Ok(c!(at, template, element = layout.element_code, name = Code::token(at), indices))
    }

    /// An element of such an array, whose name at token `at` has just been read.
    pub fn unbounded_element(&mut self, at: usize, ty: Type, rank: usize) -> Parsed<Expr> {
        let (mut indices, mut mentions) = (Vec::new(), 0);
        while indices.len() < rank && self.accept("[").is_some() {
            let index = self.expression()?;
            self.expect("]")?;
            mentions |= index.mentions;
            // No check can run under a quantifier that goes to the solver.
            indices.push(if index.mentions == 0 {
                c!(at, "__symrs_check_index(@code)", code = index.code)
            } else {
                index.code
            });
        }
        if indices.len() < rank || matches!(self.peek(), "=" | "++" | "--") {
            return fault(
                at,
                "an `$input` array with no extent can only be read, element by element; give it an extent",
            );
        }
        let code = c!(at, "@name(@indices)", name = Code::token(at), indices = Code::join(at, ",", indices));
        Ok(Expr { mentions, ..Expr::new(at, code, ty) })
    }

    /// `$input double A[N][M];` and the like. Files that declare the same array share one descriptor.
    pub fn run_time_sized_array(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        initializer: Option<Initializer>,
        uses: usize,
    ) -> Parsed<Code> {
        let (at, layout) = (declarator.at, declarator.layout(specifiers));
        let (descriptor_type, value) = self.descriptor_type(&layout, false);
        let name = format!("__symrs_array_of_{}", self.unit.text(at));
        let array = c!(at, "@name", name);
        self.declare_variable(at, Type::Value(value), Storage::RunTimeSized(name));
        let mut code =
            c!(at, "@storage @descriptor_type @array;", storage = specifiers.storage, descriptor_type, array);
        if specifiers.is_extern {
            return Ok(code);
        }

        let rank = layout.extents.len();
        let Opened { data, extents, .. } = Opened::descriptor(at, &array, rank);
        let each = extents.iter().zip(layout.extents.iter().flatten());
        let assignments: Code =
            each.map(|(field, extent)| c!(at, "@field = @value;", field, value = extent.code)).collect();
        code.push(&self.run_here(at, c!(at, "if (!@data) { @assignments }", data, assignments), uses));
        let maker = match specifiers.role {
            Some(Role::Input) => "__symrs_input_array",
            Some(Role::Output) => "__symrs_output_array",
            _ => "__symrs_global_array",
        };
        let (label, shape) = (quote(self.unit.text(at)), self.shape(at, &c!(at, "*@data", data)));
        let template = "__symrs_array_fix_extents(&@array, @rank); @data = @maker(@label, @shape, @rank, &@first);";
        let make = c!(at, template, array, rank, data, maker, label, shape, first = extents[0]);
        let (definition, call) = self.startup.function(at, &c!(at, "if (!@data) { @make }", data, make));
        self.startup.pending.push(call);
        code.push(&self.define_function(definition));

        let Some(initializer) = initializer else { return Ok(code) };
        if specifiers.role == Some(Role::Input) {
            return fault(at, "an `$input` array with run-time extents cannot have an initializer; use `$assume`");
        }
        self.startup.mentions += 1;
        let statements = self.initialize(&self.variable(at)?, &initializer)?;
        Ok(code.then(&self.run_here(at, statements, uses)))
    }
}
