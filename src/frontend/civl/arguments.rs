//! The parameters of `main`, which CIVL makes inputs.
//!
//! `argc` may have no bound, so the list behind `argv` is made only when the program looks at it.

use super::{
    code::{Code, c},
    expressions::Expr,
    parser::{Parser, Scope, Symbol},
    types::Type,
};

const INPUT: &str = "__attribute__((common, annotate(\"symrs.input\")))";

/// The tokens that declare the parameters of the entry function, while its body is read.
#[derive(Clone, Copy, Default)]
pub(super) struct Arguments {
    count: Option<usize>,
    list: Option<usize>,
}

impl Arguments {
    pub fn of(parameters: &Scope) -> Self {
        let mut variables: Vec<_> = parameters.symbols.values().collect();
        variables.sort_by_key(|(name, _)| *name);
        let find = |is_wanted: fn(&Type) -> bool| {
            let fits = |symbol: &Symbol| matches!(symbol, Symbol::Variable(variable) if is_wanted(&variable.ty));
            variables.iter().find(|(_, symbol)| fits(symbol)).map(|(name, _)| *name)
        };
        Self { count: find(|ty| matches!(ty, Type::Integer { .. })), list: find(Type::is_address) }
    }
}

impl Parser<'_> {
    /// For a body that starts at token `open` and has just been read: the declarations of the inputs that it needs,
    /// and the body after the statements that put them in place. Only the first call is the system's.
    pub fn take_arguments(&mut self, open: usize, body: &Code) -> Option<(Code, Code)> {
        let is_used = |name: &usize| (open..self.next).any(|index| self.unit.text(index) == self.unit.text(*name));
        let Arguments { count, list } = self.startup.arguments;
        let list = list.filter(is_used);
        let at = count.filter(is_used).or(list);
        self.startup.arguments = Arguments::default();
        let at = at?;
        let mut inputs = c!(at, "@input int _civl_argc;", input = INPUT);
        let mut setup = c!(at, "__symrs_assume(_civl_argc > 0);");
        setup.push(&count.map(|count| c!(at, "@name = _civl_argc;", name = Code::token(count))).unwrap_or_default());
        if let Some(list) = list {
            inputs.push(&c!(at, "@input __symrs_arguments _civl_argv;", input = INPUT));
            setup.push(&c!(
                at,
                "*(char ***)&@name = __symrs_arguments_start(_civl_argc, &_civl_argv);",
                name = Code::token(list)
            ));
        }
        let flag = self.fresh("has_started");
        let mut body = c!(at, "static int @flag; if (!@flag++) { @setup } @body", flag, setup, body);
        // A parameter may be `const` or `register`, so a plain variable of its name takes its place.
        for name in count.into_iter().chain(list).map(Code::token) {
            let given = self.fresh("given");
            let template = "__typeof__((void)0, @name) @given = @name; { __typeof__(@given) @name = @given; @body }";
            body = c!(at, template, name, given, body);
        }
        Some((inputs, c!(self.next - 1, "{ @body }", body)))
    }

    /// `argv`, if that is the name at token `at` and more than its address is taken.
    pub fn argument_list_in_use(&self, at: usize, ty: &Type) -> Option<Expr> {
        let list = self.startup.arguments.list?;
        let ahead = [1, 2, 3].map(|count| self.unit.text(at + count));
        let is_address = self.unit.text(at - 1) == "&" && ahead[0] != "[";
        if self.declaration_of(self.unit.text(at))?.0 != list || is_address {
            return None;
        }
        let is_name_only = ahead == ["[", "0", "]"] && self.unit.text(at - 1) != "&";
        let template = "(*(__typeof__(@name) *)__symrs_arguments_use((char ***)&@name, @only))";
        Some(Expr::new(at, c!(at, template, name = Code::token(at), only = usize::from(is_name_only)), ty.clone()))
    }
}
