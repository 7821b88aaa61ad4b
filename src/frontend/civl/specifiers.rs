//! Declaration specifiers: storage classes, attributes, and the type that declarators build on.

use super::{
    code::{Code, c},
    expressions::Expr,
    parser::{Parsed, Parser, Symbol, fault},
    refused,
    types::Type,
};
use crate::lexer::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    Output,
    Abstract,
}

#[derive(Default)]
pub(super) struct Specifiers {
    pub at: usize,
    /// All of them, in order. The fields below take them apart, for declarations that are rewritten.
    pub written: Code,
    /// The declaration of a struct, union or enum that they define.
    pub definition: Code,
    /// Storage classes and attributes.
    pub storage: Code,
    /// The attribute that `$input`, `$output` or `$abstract` stands for.
    pub mark: Code,
    pub constant: Code,
    /// The type without `const`, in a form that can be repeated.
    pub base: Code,
    pub ty: Type,
    /// As in [`Symbol::Typedef`].
    pub extents: Vec<Option<Expr>>,
    pub role: Option<Role>,
    pub is_typedef: bool,
    pub is_static: bool,
    pub is_extern: bool,
    pub is_anonymous_record: bool,
    /// `__auto_type`.
    pub is_inferred: bool,
    /// `$atomic_f`.
    pub is_atomic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Storage,
    Const,
    Qualifier,
    Basic,
    Attribute,
    Compound,
    /// Marks that change nothing in a sequential program.
    Remark,
}

impl Parser<'_> {
    pub fn keyword(&self, index: usize) -> Option<Keyword> {
        let word = self.unit.text(index);
        Some(match word {
            "typedef" | "extern" | "static" | "auto" | "register" | "inline" | "__inline" | "__inline__"
            | "_Noreturn" | "_Thread_local" | "__thread" => Keyword::Storage,
            "const" | "__const" | "__const__" => Keyword::Const,
            "_Atomic" if self.unit.text(index + 1) == "(" => Keyword::Compound,
            "volatile" | "__volatile" | "__volatile__" | "restrict" | "__restrict" | "__restrict__" | "_Atomic"
            | "_Nonnull" | "_Nullable" | "_Null_unspecified" => Keyword::Qualifier,
            "void" | "char" | "short" | "int" | "long" | "signed" | "__signed" | "__signed__" | "unsigned"
            | "float" | "double" | "_Bool" | "_Complex" | "__complex__" | "__int128" | "__int128_t" | "__uint128_t"
            | "_Float16" | "__fp16" | "__bf16" | "__float128" | "__builtin_va_list" | "__auto_type" => Keyword::Basic,
            "bool" if self.lookup(word).is_none() => Keyword::Basic,
            "__attribute__" | "__attribute" | "_Alignas" => Keyword::Attribute,
            "[" if self.unit.text(index + 1) == "[" => Keyword::Attribute,
            "struct" | "union" | "enum" | "typeof" | "__typeof" | "__typeof__" | "_BitInt" | "$range" | "$domain" => {
                Keyword::Compound
            }
            "$pure" | "$state_f" | "$atomic_f" => Keyword::Remark,
            _ => return None,
        })
    }

    pub fn starts_type(&self, mut index: usize) -> bool {
        while self.unit.text(index) == "__extension__" {
            index += 1;
        }
        self.keyword(index).is_some() || matches!(self.lookup(self.unit.text(index)), Some(Symbol::Typedef { .. }))
    }

    pub fn specifiers(&mut self) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers { at: self.next, ..Specifiers::default() };
        let (mut words, mut named) = (Vec::new(), None);
        loop {
            let word = self.peek();
            let (code, part) = match self.keyword(self.next) {
                Some(Keyword::Storage) => {
                    specifiers.is_typedef |= word == "typedef";
                    specifiers.is_static |= word == "static";
                    specifiers.is_extern |= word == "extern";
                    (self.take(), &mut specifiers.storage)
                }
                Some(Keyword::Const) => (self.take(), &mut specifiers.constant),
                Some(Keyword::Qualifier) => (self.take(), &mut specifiers.base),
                Some(Keyword::Basic) => {
                    words.push(word);
                    (self.take(), &mut specifiers.base)
                }
                Some(Keyword::Attribute) => {
                    let (code, role) = self.marked_attribute()?;
                    specifiers.role = role.or(specifiers.role);
                    (code, if role.is_some() { &mut specifiers.mark } else { &mut specifiers.storage })
                }
                Some(Keyword::Compound) => {
                    named = Some(self.nested(|parser| parser.compound_specifier(&mut specifiers))?);
                    continue;
                }
                None if word != "__extension__" => match self.lookup(word) {
                    Some(Symbol::Typedef { ty, extents }) if words.is_empty() && named.is_none() => {
                        named = Some(ty.clone());
                        specifiers.extents.clone_from(extents);
                        (self.take(), &mut specifiers.base)
                    }
                    _ => break,
                },
                Some(Keyword::Remark) | None => {
                    specifiers.is_atomic |= word == "$atomic_f";
                    self.next += 1;
                    continue;
                }
            };
            part.push(&code);
            specifiers.written.push(&code);
        }
        if words.is_empty() && named.is_none() {
            self.check_implicit_int(&specifiers)?;
            specifiers.base.push(&c!(specifiers.at, "int"));
        }
        specifiers.is_inferred = words == ["__auto_type"];
        specifiers.ty = named.unwrap_or_else(|| basic_type(&words));
        Ok(specifiers)
    }

    fn check_implicit_int(&self, specifiers: &Specifiers) -> Parsed<()> {
        let (word, is_word) = (self.peek(), self.kind(self.next) == Some(Kind::Word));
        if word.starts_with('$') {
            refused::undeclared(self.next, word)
        } else if is_word && (self.ahead(1) == "*" || self.kind(self.next + 1) == Some(Kind::Word)) {
            fault(self.next, format!("unknown type name `{word}`; declare it, or include its header"))
        } else if self.next == specifiers.at && !(is_word && self.ahead(1) == "(" && self.at_file_scope()) {
            self.expected("a declaration that starts with a type")
        } else {
            Ok(())
        }
    }

    fn attribute(&mut self) -> Parsed<Code> {
        let keyword = if self.peek() == "[" { Code::default() } else { self.take() };
        Ok(keyword.then(&self.balanced()?))
    }

    pub fn attributes(&mut self) -> Parsed<Code> {
        let mut code = Code::default();
        while self.keyword(self.next) == Some(Keyword::Attribute) {
            code.push(&self.attribute()?);
        }
        Ok(code)
    }

    /// An attribute, and the role that it stands for in `symrs.h`.
    fn marked_attribute(&mut self) -> Parsed<(Code, Option<Role>)> {
        let start = self.next;
        let code = self.attribute()?;
        let role = (start..self.next).find_map(|index| match self.unit.text(index) {
            "\"symrs.input\"" => Some(Role::Input),
            "\"symrs.output\"" => Some(Role::Output),
            "\"symrs.abstract\"" => Some(Role::Abstract),
            _ => None,
        });
        if role == Some(Role::Abstract) && self.peek() == "(" {
            return fault(start, "`$abstract` with a property is not supported; state the property with `$assume`");
        }
        Ok((code, role))
    }

    fn compound_specifier(&mut self, specifiers: &mut Specifiers) -> Parsed<Type> {
        let at = self.next;
        let (code, ty) = match self.peek() {
            "struct" | "union" | "enum" => return self.tagged_specifier(specifiers),
            "$range" => {
                self.next += 1;
                (c!(at, "struct __symrs_range"), Type::Range)
            }
            "$domain" => {
                self.next += 1;
                // The value carries its dimension, and `$for` checks that.
                if self.peek() == "(" {
                    self.balanced()?;
                }
                (c!(at, "struct __symrs_domain"), Type::Domain)
            }
            "_BitInt" => (self.take().then(&self.balanced()?), Type::Other),
            _ => {
                let open = self.take().then(&self.expect("(")?);
                let (operand, ty) = self.type_or_expression()?;
                (open.then(&operand).then(&self.expect(")")?), ty)
            }
        };
        specifiers.written.push(&code);
        specifiers.base.push(&code);
        Ok(ty)
    }

    pub fn type_or_expression(&mut self) -> Parsed<(Code, Type)> {
        if self.starts_type(self.next) {
            self.type_name().map(|name| (name.code, name.ty))
        } else {
            self.expression().map(|operand| (operand.code, operand.ty))
        }
    }
}

fn basic_type(words: &[&str]) -> Type {
    let (mut bits, mut is_real) = (32, false);
    for word in words {
        match *word {
            "void" => return Type::Void,
            "_Bool" | "bool" => return Type::Integer { bits: 1, is_signed: false },
            "_Complex" | "__complex__" => return Type::Complex,
            "char" => bits = 8,
            "short" => bits = 16,
            "long" => bits = 64,
            "float" | "double" => is_real = true,
            "int" | "signed" | "__signed" | "__signed__" | "unsigned" => {}
            _ => return Type::Other,
        }
    }
    if is_real { Type::Real } else { Type::Integer { bits, is_signed: !words.contains(&"unsigned") } }
}
