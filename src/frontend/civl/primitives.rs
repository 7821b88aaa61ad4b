//! The `$` functions that a macro could not provide, or not with their positions and types.

use super::{
    code::{Code, c, quote},
    expressions::Expr,
    parser::{Parsed, Parser, Symbol, fault},
    refused,
    types::Type,
};

impl Parser<'_> {
    /// Parses the construct that starts at the next token, if it is one of CIVL's.
    pub fn primitive(&mut self) -> Parsed<Option<Expr>> {
        let (at, name) = (self.next, self.peek());
        let lower = match name {
            _ if self.lookup(name).is_some() => return Ok(None),
            "$forall" | "$exists" | "$sum" => return self.quantifier().map(Some),
            "$lambda" => return fault(at, "`$lambda` needs the array's type, as in `(double[n])$lambda(int i) 0`"),
            "$assert" => Self::assertion,
            "$assert_equals" => Self::equality_assertion,
            "$malloc" => Self::allocation,
            "$print" => Self::print,
            "$seq_init" => Self::sequence_initialization,
            "$seq_length" => Self::sequence_length,
            "$assume" | "$assume_push" | "$elaborate" | "$havoc" => Self::unary_primitive,
            "$equals" | "$copy" => Self::binary_primitive,
            _ => return Ok(None),
        };
        self.next += 1;
        lower(self, at).map(Some)
    }

    fn arguments<const COUNT: usize>(&mut self, name: usize) -> Parsed<[Expr; COUNT]> {
        let plural = if COUNT == 1 { "" } else { "s" };
        let problem = format!("`{}` takes {COUNT} argument{plural}", self.unit.text(name));
        self.argument_list()?.try_into().or_else(|_| fault(name, problem))
    }

    fn unary_primitive(&mut self, at: usize) -> Parsed<Expr> {
        let [operand] = self.arguments(at)?;
        let value = &operand.code;
        let code = match self.unit.text(at) {
            "$assume" => {
                // One by one, the parts of a conjunction never fork, and seldom need the solver.
                let mut parts = Vec::new();
                self.conjuncts(&operand, &mut parts);
                let each = parts.iter().map(|part| c!(at, "__symrs_assume(!!(@part))", part = part.code));
                c!(at, "(@each)", each = Code::join(at, ",", each))
            }
            "$assume_push" => c!(at, "__symrs_assume_push(!!(@value))", value),
            "$elaborate" => c!(at, "__symrs_elaborate(@value)", value),
            _ => {
                self.writes += 1;
                self.havoc(at, &operand)?
            }
        };
        Ok(Expr::new(at, code, Type::Void))
    }

    fn binary_primitive(&mut self, at: usize) -> Parsed<Expr> {
        let [left, right] = self.arguments(at)?;
        let mentions = left.mentions | right.mentions;
        self.indexing |= mentions;
        if self.unit.text(at) == "$equals" {
            return Ok(Expr {
                mentions,
                ..Expr::new(at, self.equals(self.assertion.unwrap_or(at), &left, &right)?, Type::INT)
            });
        }
        let object = |operand: Expr| match operand.ty {
            Type::Array(..) => operand,
            _ => Expr::new(operand.at, c!(at, "(*(@pointer))", pointer = operand.code), operand.ty.target()),
        };
        let assignment = self.assign(at, &object(left), &object(right))?;
        Ok(Expr::new(at, c!(at, "((void)(@code))", code = assignment.code), Type::Void))
    }

    fn assertion(&mut self, at: usize) -> Parsed<Expr> {
        self.expect("(")?;
        let outer = self.assertion.replace(at);
        let condition = self.assignment()?;
        self.assertion = outer;
        let text = self.unit.first_argument(at, self.next);
        self.check(at, &condition.code, &text)
    }

    fn equality_assertion(&mut self, at: usize) -> Parsed<Expr> {
        self.expect("(")?;
        let left = self.assignment()?;
        let comma = self.next;
        self.expect(",")?;
        let right = self.assignment()?;
        let (first, second) = (self.unit.first_argument(at, comma), self.unit.first_argument(comma - 1, self.next));
        self.check(at, &self.equals(at, &left, &right)?, &format!("$equals({first}, {second})"))
    }

    /// The rest of an assertion: its message, if it has one, and the closing parenthesis.
    fn check(&mut self, at: usize, condition: &Code, text: &str) -> Parsed<Expr> {
        let mut message = Vec::new();
        while self.accept(",").is_some() {
            message.push(self.assignment()?);
        }
        self.expect(")")?;
        // The message is formatted only where the assertion has failed already, so a flaw in it is no second failure.
        self.fit_format(&mut message);
        let message = Code::join(at, ",", message.into_iter().map(|part| part.code));
        let message = if message.is_empty() { c!(at, "\"\"") } else { message };
        let template = "(__symrs_holds(!!(@condition)) ? (void)0 : __symrs_fail(@text, @message))";
        Ok(Expr::new(at, c!(at, template, condition, text = quote(text), message), Type::Void))
    }

    fn allocation(&mut self, at: usize) -> Parsed<Expr> {
        self.expect("(")?;
        let heap = self.heap()?;
        self.expect(",")?;
        let size = self.assignment()?.code;
        self.expect(")")?;
        self.calls += 1;
        Ok(Expr::new(at, c!(at, "__symrs_heap_allocate(@heap, @size)", heap, size), Type::Void.pointer_to()))
    }

    /// A scope, as a pointer to its heap. The root's is null, since it lasts as long as C's own heap.
    pub fn heap(&mut self) -> Parsed<Code> {
        let (at, word) = (self.next, self.peek());
        self.next += 1;
        match (word, self.lookup(word)) {
            (_, Some(Symbol::Heap(heap, is_used))) => {
                is_used.set(true);
                Ok(heap.clone())
            }
            ("$root", _) => Ok(c!(at, "0")),
            ("$here", _) => {
                let name = self.fresh("heap");
                let block = self.scopes.iter_mut().rfind(|scope| scope.is_block);
                Ok(block.map_or(c!(at, "0"), |block| c!(at, "&@name", name = *block.heap.get_or_insert(name))))
            }
            (_, None) if word.starts_with('$') => refused::undeclared(at, word),
            _ => fault(at, "the first argument of `$malloc` is a scope, as in `$malloc($root, size)`"),
        }
    }
}
