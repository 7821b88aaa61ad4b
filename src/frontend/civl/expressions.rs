//! Expressions, from the comma down to the unary operators.

use std::rc::Rc;

use super::{
    arrays::Holder,
    code::{Code, c},
    parser::{Parsed, Parser, Storage, Symbol, fault},
    types::{Length, Type},
};

#[derive(Clone, Default)]
pub(super) struct Expr {
    /// Its first token, or its operator.
    pub at: usize,
    pub code: Code,
    pub ty: Type,
    pub form: Form,
    /// Whether C can use it to initialize a static variable. False in doubt.
    pub is_constant: bool,
    pub has_constant_address: bool,
    /// Whether no variable owns its array values, so that they can be moved rather than copied.
    pub is_fresh: bool,
    /// One bit for each quantifier variable that it depends on, by depth.
    pub mentions: u64,
    pub holder: Option<Rc<Holder>>,
}

/// The shapes that later steps look for. Parentheses leave no trace.
#[derive(Clone, Default)]
pub(super) enum Form {
    #[default]
    Other,
    /// The name at `at`.
    Name,
    Number,
    String,
    Not(Rc<Expr>),
    Negation(Rc<Expr>),
    /// The operator is at `at`.
    Binary(Rc<Expr>, Rc<Expr>),
    Index(Rc<Expr>, Rc<Expr>),
    /// `low .. high`, with no step.
    Range(Rc<Expr>, Rc<Expr>),
}

impl Expr {
    pub fn new(at: usize, code: Code, ty: Type) -> Self {
        Self { at, code, ty, ..Self::default() }
    }

    /// An rvalue that is computed from `operands` alone.
    pub fn computed(at: usize, code: Code, ty: Type, operands: &[&Self]) -> Self {
        let is_constant = operands.iter().all(|operand| operand.is_constant);
        let mentions = operands.iter().fold(0, |all, operand| all | operand.mentions);
        Self { is_constant, mentions, ..Self::new(at, code, ty) }
    }

    /// The same as an lvalue. Reading it is never constant, but an array or a function is only its address.
    pub fn into_place(self, has_constant_address: bool) -> Self {
        let is_constant = has_constant_address && matches!(self.ty, Type::Array(..) | Type::Function(_));
        Self { is_constant, has_constant_address, ..self }
    }
}

const IMPLICATION: u8 = 1;
const RANGE: u8 = 10;

fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "=>" => IMPLICATION,
        "||" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        ".." => RANGE,
        "+" | "-" => 11,
        "*" | "/" | "%" => 12,
        _ => return None,
    })
}

fn binary_type(operator: &str, left: &Type, right: &Type) -> Type {
    match (operator, left.is_address(), right.is_address()) {
        ("=>" | "||" | "&&" | "==" | "!=" | "<" | ">" | "<=" | ">=", ..) => Type::INT,
        ("-", true, true) => Type::LONG,
        (_, true, _) => left.decayed(),
        (_, _, true) => right.decayed(),
        ("<<" | ">>", ..) => left.common(&Type::INT),
        _ => left.common(right),
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let mut left = self.assignment()?;
        while let Some(comma) = self.accept(",") {
            let right = self.assignment()?;
            let code = left.code.then(&comma).then(&right.code);
            left = Expr { mentions: left.mentions | right.mentions, ..Expr::new(left.at, code, right.ty.decayed()) };
        }
        Ok(left)
    }

    pub fn assignment(&mut self) -> Parsed<Expr> {
        let target = self.nested(Self::conditional)?;
        let (at, operator) = (self.next, self.peek());
        if !matches!(operator, "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=") {
            return Ok(target);
        }
        self.next += 1;
        let source = self.nested(Self::assignment)?;
        if operator == "=" {
            return self.assign(at, &target, &source);
        }
        self.writes += 1;
        let code = target.code.then(&Code::token(at)).then(&source.code);
        Ok(Expr { mentions: target.mentions | source.mentions, ..Expr::new(at, code, target.ty) })
    }

    pub fn assign(&mut self, at: usize, target: &Expr, source: &Expr) -> Parsed<Expr> {
        self.writes += 1;
        let (code, ty) = match &target.ty {
            Type::Array(_, Length::Open) if !matches!(target.form, Form::Name) => {
                let problem = "in a `.h` file, a last member `T a[]` is C's flexible array member, which cannot be \
                               assigned; declare the struct in a `.cvh` file";
                return fault(at, problem);
            }
            Type::Array(..) if matches!(self.storage_of(target), Some(Storage::OpenParameter(_))) => {
                return fault(at, "an array parameter refers to the caller's array; assign its rows or its elements");
            }
            Type::Array(..) => (self.assign_array(at, target, source)?, Type::Void),
            ty if self.holds_values(ty) => (self.assign_record(at, target, source), ty.clone()),
            ty => (c!(at, "@target = @value", target = target.code, value = self.convert(source, ty)), ty.clone()),
        };
        Ok(Expr { mentions: target.mentions | source.mentions, ..Expr::new(at, code, ty) })
    }

    /// How the variable is stored, if `expr` is just a variable.
    pub fn storage_of(&self, expr: &Expr) -> Option<&Storage> {
        match (&expr.form, self.lookup(self.unit.text(expr.at))) {
            (Form::Name, Some(Symbol::Variable(variable))) => Some(&variable.storage),
            _ => None,
        }
    }

    /// Whether it is a literal such as `0` or `0.0`.
    pub fn is_zero(&self, value: &Expr) -> bool {
        matches!(value.form, Form::Number) && self.unit.text(value.at).bytes().all(|digit| b"0.".contains(&digit))
    }

    pub fn conditional(&mut self) -> Parsed<Expr> {
        let condition = self.binary(IMPLICATION)?;
        let Some(question) = self.accept("?") else { return Ok(condition) };
        let first =
            if self.peek() == ":" { Expr { code: Code::default(), ..condition.clone() } } else { self.expression()? };
        let colon = self.expect(":")?;
        let second = self.nested(Self::conditional)?;
        let ty = match (first.ty.decayed(), second.ty.decayed()) {
            (Type::Pointer(target), other @ Type::Pointer(_)) if matches!(*target, Type::Void) => other,
            (ty @ (Type::Pointer(_) | Type::Record(_) | Type::Range | Type::Domain | Type::Void), _) => ty,
            (_, ty @ Type::Pointer(_)) => ty,
            (first, second) => first.common(&second),
        };
        let code = condition.code.clone().then(&question).then(&first.code).then(&colon).then(&second.code);
        Ok(Expr::computed(condition.at, code, ty, &[&condition, &first, &second]))
    }

    /// An expression that stops at `|`, for the range of a bound variable.
    pub fn range_operand(&mut self) -> Parsed<Expr> {
        self.binary(RANGE)
    }

    fn binary(&mut self, loosest: u8) -> Parsed<Expr> {
        let mut left = self.cast()?;
        while let Some(level) = precedence(self.peek()).filter(|level| *level >= loosest) {
            let (at, operator) = (self.next, self.peek());
            self.next += 1;
            let right = self.nested(|parser| parser.binary(if level == IMPLICATION { level } else { level + 1 }))?;
            if level == RANGE {
                let step = self.accept("#").map(|_| self.binary(RANGE + 1)).transpose()?;
                left = self.range(at, left, right, step)?;
                continue;
            }
            let code = self.operation(at, &left, &right);
            let result =
                Expr::computed(at, code.shared(), binary_type(operator, &left.ty, &right.ty), &[&left, &right]);
            left = Expr { form: Form::Binary(Rc::new(left), Rc::new(right)), ..result };
        }
        Ok(left)
    }

    /// The C for the binary operator at token `at`.
    fn operation(&self, at: usize, first: &Expr, second: &Expr) -> Code {
        let (left, right) = (&first.code, &second.code);
        let are_integers = matches!((&first.ty, &second.ty), (Type::Integer { .. }, Type::Integer { .. }));
        match (self.unit.text(at), self.assertion) {
            ("=>", _) => c!(at, "(!(@left) || (@right))", left, right),
            ("==", Some(_)) if self.is_in_restriction => c!(at, "!(@left != @right)", left, right),
            ("==", Some(assertion)) => c!(assertion, "@left == @right", left, right),
            // Clang would fold the division away, and the violation with it.
            (operator @ ("/" | "%"), _) if are_integers && self.is_zero(second) && self.function.is_some() => {
                c!(at, "@left @operator (__typeof__(@right)){ 0 }", left, operator, right)
            }
            _ => left.clone().then(&Code::token(at)).then(right),
        }
    }

    fn cast(&mut self) -> Parsed<Expr> {
        let at = self.next;
        if self.peek() != "(" || !self.starts_type(at + 1) {
            return self.unary();
        }
        let open = self.take();
        let name = self.type_name()?;
        let prefix = open.then(&name.code).then(&self.expect(")")?);
        match self.peek() {
            "$lambda" => self.lambda(&name),
            "{" => self.compound_literal(at, prefix, name.ty),
            _ => {
                let operand = self.nested(Self::cast)?;
                if matches!((&name.ty, &operand.ty), (Type::Domain, Type::Range)) {
                    let code = self.convert(&operand, &name.ty);
                    return Ok(Expr::computed(at, code, name.ty, &[&operand]));
                }
                Ok(Expr::computed(at, prefix.then(&operand.code), name.ty, &[&operand]))
            }
        }
    }

    fn compound_literal(&mut self, at: usize, prefix: Code, ty: Type) -> Parsed<Expr> {
        let effects = self.effects();
        let initializer = self.initializer()?;
        let is_constant = self.at_file_scope() && self.is_constant_initializer(&initializer, &ty);
        let code = prefix.then(&self.lower_initializer(&initializer, &ty)?);
        let is_fresh = ty.rank() == 0;
        let literal = Expr { is_fresh, ..Expr::computed(at, code, ty, &initializer.leaves()) };
        // Its initializer may build arrays, so it must not be evaluated twice.
        self.calls += usize::from(self.holds_values(&literal.ty));
        self.postfix_operators(literal.into_place(is_constant), effects)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let (at, operator) = (self.next, self.peek());
        match operator {
            "sizeof" | "_Alignof" | "__alignof" | "__alignof__" => return self.size_of(),
            "&&" => {
                self.next += 1;
                let label = self.name()?;
                return Ok(Expr::computed(at, Code::tokens(at..label + 1), Type::Void.pointer_to(), &[]));
            }
            "++" | "--" | "&" | "*" | "+" | "-" | "~" | "!" | "__extension__" | "__real__" | "__imag__" => {}
            _ => return self.postfix(),
        }
        self.next += 1;
        let operand = self.nested(Self::cast)?;
        let result = |ty| Expr::computed(at, Code::token(at).then(&operand.code), ty, &[&operand]);
        Ok(match operator {
            "++" | "--" => {
                self.writes += 1;
                result(operand.ty.clone())
            }
            "&" => Expr { is_constant: operand.has_constant_address, ..result(operand.ty.clone().pointer_to()) },
            "*" => {
                self.indexing |= operand.mentions;
                result(operand.ty.target()).into_place(operand.is_constant)
            }
            "!" => Expr { form: Form::Not(Rc::new(operand.clone())), ..result(Type::INT) },
            "-" => Expr { form: Form::Negation(Rc::new(operand.clone())), ..result(operand.ty.common(&Type::INT)) },
            "__real__" | "__imag__" if matches!(operand.ty, Type::Complex) => result(Type::Other),
            "__extension__" => result(operand.ty.clone()),
            _ => result(operand.ty.common(&Type::INT)),
        })
    }

    fn size_of(&mut self) -> Parsed<Expr> {
        let (at, keyword) = (self.next, self.take());
        let mut operand = None;
        if self.peek() == "(" && self.starts_type(at + 2) {
            let open = self.take();
            let name = self.type_name()?;
            let prefix = open.then(&name.code).then(&self.expect(")")?);
            operand = Some(if self.peek() == "{" {
                self.compound_literal(at, prefix, name.ty)?
            } else {
                Expr::new(at, prefix, name.ty)
            });
        }
        let operand = operand.map_or_else(|| self.nested(Self::unary), Ok)?;
        let size = Expr::computed(at, keyword.then(&operand.code), Type::SIZE, &[&operand]);
        Ok(Expr { is_constant: !operand.ty.has_variable_size(), ..size })
    }

    /// Changes while code is read that must not be evaluated twice.
    pub fn effects(&self) -> usize {
        self.writes + self.calls
    }
}
