//! The parser's state: the cursor and the scopes. Each part of the grammar, in a file of its own,
//! parses its construct and returns the C for it, in one pass.

use std::{cell::Cell, rc::Rc};

use rustc_hash::FxHashMap;

use super::{
    code::Code,
    expressions::Expr,
    file_scope::Startup,
    functions::{Function, Nested},
    outline::{Outline, outline},
    postponed::Postponed,
    refused,
    types::{Record, Type},
    unit::Unit,
};
use crate::lexer::Kind;

/// A reason to refuse the program, blamed on a token.
pub(super) struct Fault {
    pub at: usize,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) fn fault<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Fault { at, message: message.into() })
}

/// What a name stands for.
#[derive(Clone)]
pub(super) enum Symbol {
    /// C cannot name a type with extents that are open, or set at run time at file scope. So the C
    /// typedef names the element, and each use adds `extents` to its own declarator.
    Typedef {
        ty: Type,
        extents: Vec<Option<Expr>>,
    },
    Variable(Variable),
    Enumerator,
    /// A struct or union, under the name `struct NAME`.
    Tag(usize),
    /// A function defined within another; none while its own body is read.
    Nested(Option<Rc<Nested>>),
    /// A `$scope` variable: the heap that it names, and whether `$malloc` has used it.
    Heap(Code, Rc<Cell<bool>>),
}

/// A variable or a function.
#[derive(Clone, Default)]
pub(super) struct Variable {
    pub ty: Type,
    pub storage: Storage,
}

#[derive(Clone, Default)]
pub(super) enum Storage {
    #[default]
    Automatic,
    Static,
    /// A `const` integer at file scope that clang takes for a constant, as it does in plain C.
    Folded,
    Abstract,
    /// An array at file scope whose extents are set at run time, behind a descriptor of this name.
    RunTimeSized(String),
    /// `$input T a[];`, which has no end: an `$abstract` function of this many indices.
    Unbounded(usize),
    /// `T a[][]`: a pointer to the elements, and the names of the parameters that hold the extents.
    OpenParameter(Vec<String>),
    /// A quantifier's variable, with its bit in [`Expr::mentions`].
    Bound(u64),
}

#[derive(Default)]
pub(super) struct Scope {
    /// With the token that declared each.
    pub symbols: FxHashMap<String, (usize, Symbol)>,
    /// Whether it is a compound statement, which can own a heap.
    pub is_block: bool,
    /// The variable that lists the blocks of its heap, once `$here` has named it.
    pub heap: Option<String>,
}

/// As clang's own limit on brackets, with room for the several levels that each takes here.
const DEEPEST_NESTING: usize = 1500;

pub(super) struct Parser<'u> {
    pub unit: &'u Unit,
    /// The next token.
    pub next: usize,
    /// The file's scope comes first.
    pub scopes: Vec<Scope>,
    pub records: Vec<Record>,
    pub startup: Startup<'u>,
    pub outline: Outline<'u>,
    pub postponed: Postponed,
    /// See [`Parser::static_prototype`].
    pub exports: Code,
    /// The innermost function whose body is being read.
    pub function: Option<Function>,
    /// Counts the assignments and increments so far: code has a side effect if this changed while it was read.
    pub writes: usize,
    /// Counts calls in the same way, apart from those of `$abstract` functions.
    pub calls: usize,
    /// The `$assert` whose condition is being read. Its equalities take its position, as they would in a macro,
    /// which is how a report knows to show their two sides.
    pub assertion: Option<usize>,
    /// Whether a quantifier's restriction is being read. Its equalities are not what an assertion claims.
    pub is_in_restriction: bool,
    /// How many quantifier variables are in scope.
    pub bound_count: u32,
    /// Those of them that address memory or are passed to a function, as in [`Expr::mentions`].
    pub indexing: u64,
    depth: usize,
    names_made: Cell<usize>,
}

impl<'u> Parser<'u> {
    pub fn new(unit: &'u Unit, entry: &'u str) -> Self {
        Self {
            unit,
            next: 0,
            scopes: vec![Scope::default()],
            records: Vec::new(),
            startup: Startup::new(entry),
            outline: outline(unit),
            postponed: Postponed::default(),
            exports: Code::default(),
            function: None,
            writes: 0,
            calls: 0,
            assertion: None,
            is_in_restriction: false,
            bound_count: 0,
            indexing: 0,
            depth: 0,
            names_made: Cell::new(0),
        }
    }

    /// The next token; empty at the end.
    pub fn peek(&self) -> &'u str {
        self.ahead(0)
    }

    pub fn ahead(&self, count: usize) -> &'u str {
        self.unit.text(self.next + count)
    }

    pub fn kind(&self, index: usize) -> Option<Kind> {
        self.unit.tokens.get(index).map(|token| token.kind)
    }

    /// Passes the next token, which the caller has looked at.
    pub fn take(&mut self) -> Code {
        self.next += 1;
        Code::token(self.next - 1)
    }

    pub fn accept(&mut self, text: &str) -> Option<Code> {
        (self.peek() == text).then(|| self.take())
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Code> {
        self.accept(text).map_or_else(|| self.expected(&format!("`{text}`")), Ok)
    }

    /// Passes a name, and returns its token.
    pub fn name(&mut self) -> Parsed<usize> {
        if self.kind(self.next) != Some(Kind::Word) {
            return self.expected("a name");
        }
        self.next += 1;
        Ok(self.next - 1)
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = self.peek();
        match refused::explain(found).filter(|_| self.lookup(found).is_none()) {
            Some(message) => fault(self.next, message),
            None if found.is_empty() => fault(self.next, format!("expected {what} before the end of the file")),
            // What is missing at the end of a line belongs to that line.
            None if what == "`;`" => fault(self.next - 1, format!("expected `;` before `{found}`")),
            None => fault(self.next, format!("expected {what}, found `{found}`")),
        }
    }

    /// Passes a bracket and everything up to its partner, unchanged.
    pub fn balanced(&mut self) -> Parsed<Code> {
        let (start, mut depth) = (self.next, 0);
        loop {
            match self.peek() {
                "(" | "[" | "{" => depth += 1,
                _ if depth == 0 => return self.expected("`(`"),
                ")" | "]" | "}" => depth -= 1,
                "" => return fault(start, format!("this `{}` is never closed", self.unit.text(start))),
                _ => {}
            }
            self.next += 1;
            if depth == 0 {
                return Ok(Code::tokens(start..self.next));
            }
        }
    }

    /// Every cycle in the grammar passes through here, which bounds the host's stack.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST_NESTING {
            return fault(self.next, "this is nested too deeply; split it up");
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Parses within `scope`, and hands it back with what was declared.
    pub fn within<T>(&mut self, scope: Scope, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, Scope)> {
        self.scopes.push(scope);
        let result = self.nested(parse);
        let scope = self.scopes.pop().unwrap_or_default();
        let result = result?;
        refused::check_heap_names(&scope)?;
        Ok((result, scope))
    }

    pub fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        Ok(self.within(Scope::default(), parse)?.0)
    }

    pub fn at_file_scope(&self) -> bool {
        self.scopes.len() == 1
    }

    pub fn declaration_of(&self, name: &str) -> Option<&(usize, Symbol)> {
        self.scopes.iter().rev().find_map(|scope| scope.symbols.get(name))
    }

    pub fn lookup(&self, name: &str) -> Option<&Symbol> {
        self.declaration_of(name).map(|(_, symbol)| symbol)
    }

    pub fn declare_as(&mut self, name: String, at: usize, symbol: Symbol) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.symbols.insert(name, (at, symbol));
        }
    }

    pub fn declare(&mut self, name: usize, symbol: Symbol) {
        self.declare_as(self.unit.text(name).into(), name, symbol);
    }

    pub fn declare_variable(&mut self, name: usize, ty: Type, storage: Storage) {
        self.declare(name, Symbol::Variable(Variable { ty, storage }));
    }

    /// A name that nothing else has. Its prefix hides it from the user's traces.
    pub fn fresh(&self, purpose: &str) -> String {
        self.names_made.set(self.names_made.get() + 1);
        format!("__symrs_{purpose}_{}", self.names_made.get())
    }
}
