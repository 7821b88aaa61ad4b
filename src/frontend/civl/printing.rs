//! `$print`, which takes values of any type.

use super::{
    arrays::Opened,
    code::{Code, c, quote},
    expressions::Expr,
    parser::{Parsed, Parser},
    types::Type,
};

fn text(at: usize, text: &str) -> Code {
    c!(at, "__builtin_printf(@text);", text = quote(text))
}

impl Parser<'_> {
    pub fn print(&mut self, at: usize) -> Parsed<Expr> {
        let (mut setup, mut statements) = (Code::default(), Code::default());
        // An argument may print something itself, so all are evaluated first.
        for argument in self.argument_list()? {
            let (name, value) = (c!(at, "@name", name = self.fresh("printed")), &argument.code);
            let is_text = matches!(argument.ty.target(), Type::Integer { bits: 8, .. });
            if argument.ty.rank() > 0 && !is_text {
                let array = self.open(&argument);
                setup.push(&array.setup);
                statements.push(&self.print_elements(at, &array, 0, &c!(at, "0"), argument.ty.element()));
                continue;
            }
            setup.push(&c!(at, "__auto_type @name = ((void)0, @value);", name, value));
            statements.push(&if is_text {
                c!(at, "__builtin_printf(\"%s\", (const char *)@name);", name)
            } else {
                self.print_value(at, &name, &argument.ty.decayed())
            });
        }
        self.calls += 1;
        Ok(Expr::new(at, c!(at, "({ @setup @statements (void)0; })", setup, statements), Type::Void))
    }

    fn print_value(&self, at: usize, value: &Code, ty: &Type) -> Code {
        let template = match ty {
            Type::Integer { is_signed: true, .. } => r#"__builtin_printf("%ld", (long)@value);"#,
            Type::Integer { .. } => r#"__builtin_printf("%lu", (unsigned long)@value);"#,
            Type::Real => r#"__builtin_printf("%g", (double)@value);"#,
            Type::Complex => r#"__builtin_printf("%g + %gi", (double)__real__ @value, (double)__imag__ @value);"#,
            Type::Pointer(_) | Type::Function(_) => r#"__builtin_printf("%p", (const void *)@value);"#,
            Type::Range => r#"__builtin_printf("%ld .. %ld # %ld", @value.low, @value.high, @value.step);"#,
            // Only clang knows the type. Its classes 1 to 4 are integers, and 8 is the reals.
            Type::Other => {
                r#"if (0x11e >> __builtin_classify_type(@value) & 1) __builtin_printf("%g",
                       (double)__builtin_choose_expr(0x11e >> __builtin_classify_type(@value) & 1, @value, 0));
                   else __builtin_printf("?");"#
            }
            Type::Void | Type::Domain => return text(at, "?"),
            Type::Array(..) => {
                let array = self.open_pointer(at, &c!(at, "&@value", value), ty.rank());
                let elements = self.print_elements(at, &array, 0, &c!(at, "0"), ty.element());
                return c!(at, "{ @setup @elements }", setup = array.setup, elements);
            }
            Type::Value(array) => {
                let opened = Opened::descriptor(at, value, array.extents.len());
                let elements = self.print_elements(at, &opened, 0, &c!(at, "0"), &array.element);
                let template = "if (__symrs_array_is_set(&@value)) { @elements } else @unset";
                return c!(at, template, value, elements, unset = text(at, "?"));
            }
            Type::Record(_) => {
                let members = self.named_members(ty).into_iter().map(|(name, member)| {
                    let place = c!(at, "@value.@name", value, name);
                    let part =
                        if member.is_bit_field { text(at, "?") } else { self.print_part(at, &place, &member.ty) };
                    text(at, &format!(".{name} = ")).then(&part)
                });
                let members = Code::join(at, r#"__builtin_printf(", ");"#, members);
                return text(at, "{").then(&members).then(&text(at, "}"));
            }
        };
        c!(at, template, value)
    }

    /// A part of a struct or an array need not be set for the whole to be printed.
    fn print_part(&self, at: usize, place: &Code, ty: &Type) -> Code {
        let printed = self.print_value(at, place, ty);
        if matches!(ty, Type::Array(..) | Type::Value(_) | Type::Record(_)) {
            return printed;
        }
        let template = "if (__symrs_is_initialized(&@place, sizeof @place)) { @printed } else @unset";
        c!(at, template, place, printed, unset = text(at, "?"))
    }

    /// Row number `row` among those at depth `level`.
    fn print_elements(&self, at: usize, array: &Opened, level: usize, row: &Code, element: &Type) -> Code {
        let Some(extent) = array.extents.get(level) else {
            return self.print_part(at, &c!(at, "@data[@row]", data = array.data, row), element);
        };
        let index = self.fresh("index");
        let inner = c!(at, "(@row * @extent + @index)", row, extent, index);
        let inner = self.print_elements(at, array, level + 1, &inner, element);
        let template = "@open for (long @index = 0; @index < @extent; @index++) { if (@index) @comma @inner } @close";
        c!(at, template, open = text(at, "{"), index, extent, comma = text(at, ", "), inner, close = text(at, "}"))
    }
}
