//! Ends the life of a local's array values with the local's own, so that a pointer to them dangles.

use super::{
    arrays::DATA,
    code::{Code, c},
    expressions::Expr,
    parser::Parser,
    types::Type,
};
use crate::lexer::Kind;

impl Parser<'_> {
    /// The descriptors that are the lvalue `root` or members of it. Those within arrays are left out.
    fn descriptors(&self, at: usize, root: Code, ty: &Type) -> Vec<Code> {
        match ty {
            Type::Value(_) => vec![root],
            Type::Record(_) if self.holds_values(ty) => {
                let members = self.named_members(ty).into_iter();
                members
                    .flat_map(|(name, member)| self.descriptors(at, c!(at, "@root.@name", root, name), &member.ty))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Declarations that release the arrays of the variable at token `name` when its scope ends.
    pub fn release_with_scope(&self, name: usize, ty: &Type) -> Code {
        let template = "void *@owner __attribute__((cleanup(__symrs_array_drop))) = (void *)&@descriptor;";
        let descriptors = self.descriptors(name, Code::token(name), ty).into_iter();
        descriptors.map(|descriptor| c!(name, template, owner = self.fresh("owner"), descriptor)).collect()
    }

    /// Whether such declarations can stand at the cursor. C forbids a jump past them, and a statement
    /// expression would release the very value that it yields.
    pub fn can_release_with_scope(&self) -> bool {
        let (mut depth, mut switch_depth) = (0_usize, usize::MAX);
        for index in self.next..self.unit.tokens.len() {
            let [before, word, after] = [index - 1, index, index + 1].map(|index| self.unit.text(index));
            match word {
                "{" => depth += 1,
                "}" if depth == 0 => return after != ")",
                "}" => {
                    depth -= 1;
                    switch_depth = if depth <= switch_depth { usize::MAX } else { switch_depth };
                }
                "switch" | "$choose" => switch_depth = switch_depth.min(depth),
                "case" | "default" if switch_depth == usize::MAX => return false,
                "default" => {}
                _ if self.kind(index) == Some(Kind::Word) && after == ":" => {
                    if matches!(before, ";" | "{" | "}" | ")" | ":" | "else" | "do") {
                        return false;
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// The value of a local that is about to die. Its arrays move out, and need no copy.
    pub fn move_out(&self, local: &Expr) -> Code {
        let (at, name) = (local.at, self.fresh("moved"));
        let descriptors = self.descriptors(at, local.code.clone(), &local.ty).into_iter();
        let forget: Code = descriptors
            .map(|descriptor| c!(at, "*(void **)&@descriptor.@data = 0;", descriptor, data = DATA))
            .collect();
        c!(at, "({ __auto_type @name = @local; @forget @name; })", name, local = local.code, forget)
    }
}
