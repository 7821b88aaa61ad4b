//! Statements, with the guards that `$when` and `$choose` give them.

use super::{
    code::{Code, c},
    parser::{Parsed, Parser, Scope, Symbol, fault},
    types::Type,
};
use crate::lexer::Kind;

#[derive(Default)]
pub(super) struct Statement {
    pub code: Code,
    /// None if it can always run.
    pub guard: Option<Guard>,
    /// The type that it gives a statement expression that it ends.
    pub ty: Type,
}

pub(super) struct Guard {
    condition: Code,
    /// The statement, for when the condition is known to hold.
    rest: Code,
}

impl From<Code> for Statement {
    fn from(code: Code) -> Self {
        Self { code, ..Self::default() }
    }
}

impl Statement {
    pub fn wrapped(self, before: &Code, after: &Code) -> Self {
        let wrap = |code: &Code| before.clone().then(code).then(after);
        let guard = self.guard.map(|guard| Guard { rest: wrap(&guard.rest), ..guard });
        Self { code: wrap(&self.code), guard, ty: self.ty }
    }

    /// The condition under which it can run, and its code once that holds.
    fn split(self) -> (Option<Code>, Code) {
        self.guard.map_or((None, self.code), |guard| (Some(guard.condition), guard.rest))
    }
}

impl Parser<'_> {
    pub fn block(&mut self) -> Parsed<Statement> {
        self.block_in(Scope::default(), false)
    }

    /// A compound statement whose scope starts as `scope`. `is_entry` says that the program starts with it.
    pub fn block_in(&mut self, scope: Scope, is_entry: bool) -> Parsed<Statement> {
        let (at, mut open) = (self.next, self.expect("{")?);
        while self.peek() == "__label__" {
            let start = self.next;
            while !matches!(self.peek(), ";" | "") {
                self.next += 1;
            }
            open = open.then(&Code::tokens(start..self.next)).then(&self.expect(";")?);
        }
        let mut parameters: Vec<_> = scope.symbols.values().collect();
        parameters.sort_by_key(|(name, _)| *name);
        for (name, symbol) in parameters {
            if let Symbol::Variable(parameter) = symbol {
                open.push(&self.release_with_scope(*name, &parameter.ty));
            }
        }
        let (items, scope) = self.within(Scope { is_block: true, ..scope }, |parser| parser.block_items(is_entry))?;
        if let Some(heap) = scope.heap {
            open.push(&c!(at, "void *@heap __attribute__((cleanup(__symrs_heap_close))) = 0;", heap));
        }
        Ok(items.wrapped(&open, &self.expect("}")?))
    }

    fn block_items(&mut self, is_entry: bool) -> Parsed<Statement> {
        let mut arrays = if is_entry { self.startup.leave_arrays_to_entry() } else { Code::default() };
        let (mut first, mut rest, mut ty) = (None, Code::default(), Type::Void);
        while !matches!(self.peek(), "}" | "") {
            let (start, is_declaration) = (self.next, self.starts_declaration());
            let mut item = if is_declaration { self.declaration()?.code.into() } else { self.statement()? };
            if !arrays.is_empty() && self.may_need_arrays(start..self.next) {
                item = item.wrapped(&std::mem::take(&mut arrays), &Code::default());
            }
            ty = item.ty.clone();
            match first {
                None => first = Some(item),
                Some(_) => rest.push(&item.code),
            }
        }
        Ok(Statement { ty, ..first.unwrap_or_default().wrapped(&Code::default(), &rest.then(&arrays)) })
    }

    pub fn statement(&mut self) -> Parsed<Statement> {
        self.nested(Self::any_statement)
    }

    fn any_statement(&mut self) -> Parsed<Statement> {
        let (at, word) = (self.next, self.peek());
        let code = match word {
            "{" => return self.block(),
            "$when" => return self.when(),
            "$choose" => return self.choose(),
            // With one process, everything is atomic.
            "$atomic" => {
                self.next += 1;
                return self.statement();
            }
            "case" | "default" => return self.labelled(),
            _ if self.kind(at) == Some(Kind::Word) && self.ahead(1) == ":" => return self.labelled(),
            _ if self.kind(at) == Some(Kind::Pragma) => {
                let pragmas = self.pragmas();
                let is_alone = self.peek() == "}" || self.starts_declaration();
                return Ok(if is_alone {
                    pragmas.into()
                } else {
                    self.statement()?.wrapped(&pragmas, &Code::default())
                });
            }
            "$for" => self.scoped(Self::domain_loop)?,
            "for" => self.scoped(Self::for_loop)?,
            "if" => self.if_chain()?,
            "while" | "switch" => self.headed()?.then(&self.controlled()?),
            "do" => {
                let body = self.take().then(&self.controlled()?);
                if self.peek() != "while" {
                    return self.expected("`while`");
                }
                body.then(&self.headed()?).then(&self.expect(";")?)
            }
            "return" => self.return_statement()?,
            "break" | "continue" => self.take().then(&self.expect(";")?),
            "goto" if self.ahead(1) != "*" => self.take().then(&Code::token(self.name()?)).then(&self.expect(";")?),
            "goto" => self.take().then(&self.expression()?.code).then(&self.expect(";")?),
            "asm" | "__asm" | "__asm__" => {
                while self.kind(self.next) == Some(Kind::Word) {
                    self.next += 1;
                }
                Code::tokens(at..self.next).then(&self.balanced()?).then(&self.expect(";")?)
            }
            ";" => self.take(),
            _ if self.starts_declaration() => self.declaration()?.code,
            _ => {
                if !word.starts_with(['$', '_'])
                    && self.lookup(word).is_none()
                    && [at, at + 1].map(|at| self.kind(at)) == [Some(Kind::Word); 2]
                    && word != "sizeof"
                {
                    return fault(at, format!("unknown type name `{word}`; declare it, or include its header"));
                }
                let value = self.expression()?;
                return Ok(Statement {
                    code: value.code.then(&self.expect(";")?),
                    guard: None,
                    ty: value.ty.decayed(),
                });
            }
        };
        Ok(code.into())
    }

    /// The body of a branch or a loop. A C compiler skips a pragma there, and takes the next statement for the body.
    fn controlled(&mut self) -> Parsed<Code> {
        let (start, code) = (self.next, self.statement()?.code);
        let is_in_pragma = |at: usize| self.unit.file_of(at).source.is_pragma(self.unit.token(at).line);
        if is_in_pragma(self.next - 1) && !is_in_pragma(start - 1) {
            return fault(start, "this pragma would take the place of the body that a C compiler sees; add braces");
        }
        Ok(code)
    }

    /// A keyword and an expression in parentheses.
    fn headed(&mut self) -> Parsed<Code> {
        Ok(self.take().then(&self.expect("(")?).then(&self.expression()?.code).then(&self.expect(")")?))
    }

    fn if_chain(&mut self) -> Parsed<Code> {
        let mut code = Code::default();
        loop {
            code = code.then(&self.headed()?).then(&self.controlled()?);
            let Some(keyword) = self.accept("else") else { return Ok(code) };
            code.push(&keyword);
            if self.peek() != "if" {
                return Ok(code.then(&self.controlled()?));
            }
        }
    }

    fn for_loop(&mut self) -> Parsed<Code> {
        let (at, head) = (self.next, self.take().then(&self.expect("(")?));
        let declaration = self.starts_declaration().then(|| self.declaration()).transpose()?;
        let mut rest = Code::default();
        for end in &[";", ";", ")"][usize::from(declaration.is_some())..] {
            if self.peek() != *end {
                rest.push(&self.expression()?.code);
            }
            rest.push(&self.expect(end)?);
        }
        rest.push(&self.controlled()?);
        Ok(match declaration {
            Some(declaration) if declaration.is_rewritten => {
                c!(at, "{ @code @head; @rest }", code = declaration.code, head, rest)
            }
            Some(declaration) => head.then(&declaration.code).then(&rest),
            None => head.then(&rest),
        })
    }

    fn labelled(&mut self) -> Parsed<Statement> {
        let mut labels = Code::default();
        while self.peek() == "case" || (self.kind(self.next) == Some(Kind::Word) && self.ahead(1) == ":") {
            let (at, word) = (self.next, self.peek());
            labels.push(&self.take());
            if word == "case" {
                labels.push(&self.conditional()?.code);
                if let Some(dots) = self.accept("...") {
                    labels = labels.then(&dots).then(&self.conditional()?.code);
                }
            } else if let Some(function) = self.function.as_mut().filter(|_| word != "default") {
                function.labels.push(at);
            }
            labels.push(&self.expect(":")?);
        }
        if labels.is_empty() {
            self.next += 1;
            return self.expected("`:`");
        }
        if self.peek() == "}" || self.starts_declaration() {
            return Ok(labels.then(&c!(self.next - 1, ";")).into());
        }
        // A jump to the label must meet the guard too.
        let statement = self.statement()?;
        let code = labels.then(&statement.code);
        let guard = statement.guard.map(|guard| Guard { rest: code.clone(), ..guard });
        Ok(Statement { code, guard, ty: statement.ty })
    }

    fn when(&mut self) -> Parsed<Statement> {
        let (at, writes) = (self.next, self.writes);
        self.next += 1;
        self.expect("(")?;
        let own = self.expression()?.code;
        self.expect(")")?;
        if self.writes != writes {
            return fault(at, "the guard of `$when` cannot have side effects; move the assignment into its statement");
        }
        let (inner, rest) = self.statement()?.split();
        let condition = match inner {
            Some(inner) => c!(at, "(@own) && @inner", own, inner),
            None => c!(at, "(@own)", own),
        };
        let code = c!(at, "{ if (!(@condition)) __symrs_block(__symrs_checks_deadlock); @rest }", condition, rest);
        Ok(Statement { code, guard: Some(Guard { condition, rest }), ty: Type::Void })
    }

    /// Picks an alternative first and then assumes its guard, so that each path evaluates only the guards it needs.
    fn choose(&mut self) -> Parsed<Statement> {
        let at = self.next;
        self.next += 1;
        self.expect("{")?;
        let (mut alternatives, mut default) = (Vec::new(), None);
        while self.peek() != "}" {
            if matches!(self.peek(), "default" | "$default") && default.is_none() {
                self.next += 1;
                self.expect(":")?;
                default = Some(self.scoped(Self::statement)?.split());
            } else if self.starts_declaration() {
                return fault(self.next, "an alternative of `$choose` must be a statement; put it in braces");
            } else {
                alternatives.push(self.scoped(Self::statement)?.split());
            }
        }
        self.next += 1;

        // None if some alternative can always run.
        let guards: Option<Vec<_>> = alternatives.iter().map(|(guard, _)| guard.clone()).collect();
        let any =
            guards.map(|guards| guards.iter().fold(c!(at, "0"), |any, guard| c!(at, "@any || @guard", any, guard)));
        let mut overall = any.clone();
        if let Some(mut any) = any {
            if let Some((guard, body)) = default {
                let own = guard.as_ref().map_or(Code::default(), |guard| c!(at, "&& @guard", guard));
                alternatives.push((Some(c!(at, "!(@any) @own", any, own)), body));
                overall = guard.map(|guard| c!(at, "@any || @guard", any, guard));
            }
            if let Some(overall) = &overall {
                any = c!(at, "!(@overall)", overall);
                alternatives.push((Some(any), c!(at, "__symrs_block(__symrs_checks_deadlock);")));
            }
        }
        let (pick, count) = (self.fresh("pick"), alternatives.len());
        let cases = alternatives.into_iter().enumerate().map(|(index, (guard, body))| {
            let assumption = guard.map_or(Code::default(), |guard| c!(at, "__symrs_assume(!!(@guard));", guard));
            c!(at, "if (@pick == @index) { @assumption @body }", pick, index, assumption, body)
        });
        let cases = Code::join(at, "else", cases);
        let code = c!(at, "{ int @pick = __symrs_choose(@count); @cases }", pick, count, cases);
        let guard = overall.map(|overall| Guard { condition: c!(at, "(@overall)", overall), rest: code.clone() });
        Ok(Statement { code, guard, ty: Type::Void })
    }
}
