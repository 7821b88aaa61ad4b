//! Copying, comparing and scrambling whole objects, which may have array values within them.

use super::{
    arrays::{DATA, Opened, first_element},
    code::{Code, c},
    expressions::Expr,
    parser::{Parsed, Parser, fault},
    types::{ArrayValue, Type},
};

/// A part of an object that is handled in one piece.
enum Part<'t> {
    Value(&'t ArrayValue),
    /// Memory with no array value in it.
    Plain(&'t Type),
    BitField,
}

/// Code for one part, given the path to it, such as `.rows[k]`.
type Visit<'v> = &'v dyn Fn(&Code, Part<'_>) -> Code;

impl Parser<'_> {
    /// Statements that visit each part of the lvalue `root`, from `path` down.
    fn walk(&self, at: usize, root: &Code, path: &Code, ty: &Type, visit: Visit<'_>) -> Code {
        match ty {
            _ if !self.holds_values(ty) => visit(path, Part::Plain(ty)),
            Type::Value(value) => visit(path, Part::Value(value)),
            Type::Array(element, _) => {
                let count = c!(at, "sizeof @root @path / sizeof @root @path[0]", root, path);
                self.for_each_index(at, &count, |index| self.walk(at, root, &path.clone().then(index), element, visit))
            }
            _ => Code::from_iter(self.named_members(ty).into_iter().map(|(name, member)| {
                let path = c!(at, "@path.@name", path, name);
                if member.is_bit_field {
                    visit(&path, Part::BitField)
                } else {
                    self.walk(at, root, &path, &member.ty, visit)
                }
            })),
        }
    }

    /// A loop; `body` is given the subscript, brackets included.
    fn for_each_index(&self, at: usize, count: &Code, body: impl FnOnce(&Code) -> Code) -> Code {
        let index = self.fresh("index");
        let body = body(&c!(at, "[@index]", index));
        c!(at, "for (long @index = 0; @index < (long)(@count); @index++) { @body }", index, count, body)
    }

    /// Gives a descriptor that was copied byte by byte its own elements.
    pub fn unshare_array(&self, at: usize, descriptor: &Code, value: &ArrayValue) -> Code {
        let (rank, data) = (value.extents.len(), c!(at, "@descriptor.@field", descriptor, field = DATA));
        let call = c!(at, "__symrs_array_unshare(&@descriptor, @rank, sizeof *@data)", descriptor, rank, data);
        if !self.holds_values(&value.element) {
            return c!(at, "@call;", call);
        }
        let count = Opened::descriptor(at, descriptor, rank).count(at);
        let each = self.for_each_index(at, &count, |index| self.unshare(at, &data.then(index), &value.element));
        c!(at, "if (@call) @each", call, each)
    }

    fn unshare(&self, at: usize, root: &Code, ty: &Type) -> Code {
        self.walk(at, root, &Code::default(), ty, &|path, part| match part {
            Part::Value(value) => self.unshare_array(at, &root.clone().then(path), value),
            _ => Code::default(),
        })
    }

    /// `value` as it must be to initialize, or be assigned or passed to, an object of type `target`.
    pub fn convert(&self, value: &Expr, target: &Type) -> Code {
        let (at, code) = (value.at, &value.code);
        match (&value.ty, target) {
            (Type::Range, Type::Domain) => c!(at, "((struct __symrs_domain){ 1, { @code } })", code),
            (Type::Record(_), _) if self.holds_values(&value.ty) && !value.is_fresh => {
                let copy = c!(at, "@name", name = self.fresh("copy"));
                let unshare = self.unshare(at, &copy, &value.ty);
                c!(at, "({ __auto_type @copy = (@code); @unshare @copy; })", copy, code, unshare)
            }
            _ => code.clone(),
        }
    }

    /// Before the descriptor `new` overwrites `old`: keeps pointers into the old elements true, or kills them.
    pub fn reuse(at: usize, new: &Code, old: &Code, rank: usize) -> Code {
        c!(at, "__symrs_array_reuse(&@new, &@old, @rank, sizeof *@new.@data);", new, old, rank, data = DATA)
    }

    /// `target = source` for structs that hold array values.
    pub fn assign_record(&self, at: usize, target: &Expr, source: &Expr) -> Code {
        let (copy, place) =
            (c!(at, "@name", name = self.fresh("copy")), c!(at, "(*@name)", name = self.fresh("place")));
        let reuse = self.walk(at, &copy, &Code::default(), &target.ty, &|path, part| match part {
            Part::Value(value) => {
                Self::reuse(at, &copy.clone().then(path), &place.clone().then(path), value.extents.len())
            }
            _ => Code::default(),
        });
        let template =
            "({ __auto_type @copy = (@value); __typeof__(@copy) @place = &(@target); @reuse @place = @copy; })";
        c!(at, template, copy, value = self.convert(source, &target.ty), place, target = target.code, reuse)
    }

    /// The `shape` of the intrinsics, for an lvalue that is no array.
    pub fn shape(&self, at: usize, element: &Code) -> Code {
        c!(
            at,
            "({ static __typeof__(@element) @name; (const volatile void *)&@name; })",
            element,
            name = self.fresh("shape")
        )
    }

    /// What an operand of `$equals` or `$havoc` stands for: all of an array, or the object that a pointer points to.
    fn operand(&self, operand: &Expr) -> Parsed<(Opened, Type)> {
        let at = operand.at;
        match &operand.ty {
            Type::Array(..) => Ok((self.open(operand), operand.ty.element().clone())),
            Type::Pointer(target) if !matches!(**target, Type::Void | Type::Function(_)) => Ok((
                self.open_pointer(at, &c!(at, "(@code)", code = operand.code), target.rank()),
                target.element().clone(),
            )),
            Type::Pointer(_) => fault(at, "this pointer does not say what it points to; cast it to the object's type"),
            _ => fault(at, "expected an array or a pointer; take the address with `&`"),
        }
    }

    /// `$equals(left, right)`.
    pub fn equals(&self, at: usize, left: &Expr, right: &Expr) -> Parsed<Code> {
        let ((mut first, element), (mut second, _)) = (self.operand(left)?, self.operand(right)?);
        let setup = first.setup.clone().then(&second.setup).then(&super::arrays::check_same_elements(
            at,
            &first.data,
            &second.data,
        ));
        // Beside an array, a pointer stands for as many elements as the array has.
        match (left.ty.rank(), right.ty.rank()) {
            (0, 1..) if first.extents.len() < second.extents.len() => first.extents = widened(&first, &second),
            (1.., 0) if second.extents.len() < first.extents.len() => second.extents = widened(&second, &first),
            _ => {}
        }
        let result = self.fresh("equal");
        let compare = self.compare_elements(at, &result, &first, &second, &element);
        Ok(c!(at, "({ @setup int @result = 1; @compare @result; })", setup, result, compare))
    }

    /// Statements that clear `result` unless both have the same extents and elements.
    fn compare_elements(&self, at: usize, result: &str, left: &Opened, right: &Opened, element: &Type) -> Code {
        let count = |side: &Opened| if side.extents.is_empty() { c!(at, "1") } else { side.count(at) };
        let mut differ = c!(at, "@left != @right", left = count(left), right = count(right));
        if left.extents.len() == right.extents.len() {
            let each = left.extents.iter().zip(&right.extents).skip(1);
            differ.push(&each.map(|(left, right)| c!(at, "|| @left != @right", left, right)).collect());
        }
        let (count, first, second) = (count(left), &left.data, &right.data);
        let compare = if self.holds_values(element) {
            self.for_each_index(at, &count, |index| {
                self.compare_parts(at, result, &first.clone().then(index), &second.clone().then(index), element)
            })
        } else {
            let (size, shape) = (self.fresh("size"), self.shape(at, &c!(at, "*@first", first)));
            let template = "unsigned long @size = @count * sizeof *@first;
                            @result &= __symrs_equals(@first, @size, @second, @size, @shape);";
            c!(at, template, size, count, result, first, second, shape)
        };
        c!(at, "if (@differ) @result = 0; else { @compare }", differ, compare, result)
    }

    fn compare_parts(&self, at: usize, result: &str, left: &Code, right: &Code, ty: &Type) -> Code {
        self.walk(at, left, &Code::default(), ty, &|path, part| {
            let (left, right) = (left.clone().then(path), right.clone().then(path));
            match part {
                Part::BitField => c!(at, "@result &= @left == @right;", result, left, right),
                Part::Plain(ty) => {
                    let shape = self.shape(at, &first_element(at, &left, ty.rank()));
                    let template = "@result &= __symrs_equals(&@left, sizeof @left, &@right, sizeof @right, @shape);";
                    c!(at, template, result, left, right, shape)
                }
                Part::Value(value) => {
                    let (left, right) = (self.open_member(at, left, value), self.open_member(at, right, value));
                    let compare = self.compare_elements(at, result, &left, &right, &value.element);
                    left.setup.then(&right.setup).then(&compare)
                }
            }
        })
    }

    fn open_member(&self, at: usize, descriptor: Code, value: &ArrayValue) -> Opened {
        let opened = Opened::descriptor(at, &descriptor, value.extents.len());
        if !value.is_lazy {
            return opened;
        }
        let extents = Code::join(at, ",", value.extents.iter().flatten().cloned());
        let template = "__symrs_array_ensure(&@descriptor, @rank, sizeof *@data, (long[]){ @extents });";
        Opened {
            setup: c!(at, template, descriptor, rank = value.extents.len(), data = opened.data, extents),
            ..opened
        }
    }

    /// `$havoc(place)`. An array value keeps its extents.
    pub fn havoc(&self, at: usize, place: &Expr) -> Parsed<Code> {
        let (opened, element) = self.operand(place)?;
        Ok(c!(at, "({ @statements (void)0; })", statements = self.havoc_elements(at, &opened, &element)))
    }

    fn havoc_elements(&self, at: usize, array: &Opened, element: &Type) -> Code {
        let Opened { setup, data, extents } = array;
        let count = if extents.is_empty() { c!(at, "1") } else { array.count(at) };
        if !self.holds_values(element) {
            // An arbitrary pointer is any address. It belongs to whichever object lies there when it is used.
            let example = if matches!(element, Type::Pointer(_)) { c!(at, "0UL") } else { c!(at, "*@data", data) };
            let shape = self.shape(at, &example);
            return c!(
                at,
                "@setup __symrs_havoc(@data, @count * sizeof *@data, @shape, 0);",
                setup,
                data,
                count,
                shape
            );
        }
        setup.clone().then(&self.for_each_index(at, &count, |index| {
            let root = data.clone().then(index);
            self.walk(at, &root, &Code::default(), element, &|path, part| {
                let place = root.clone().then(path);
                match part {
                    Part::BitField => c!(at, "__symrs_unsupported(\"$havoc of a bit-field beside an array value\");"),
                    Part::Plain(ty) => {
                        let pointer = c!(at, "&@place", place);
                        self.havoc_elements(at, &self.open_pointer(at, &pointer, ty.rank()), ty.element())
                    }
                    Part::Value(value) => self.havoc_elements(at, &self.open_member(at, place, value), &value.element),
                }
            })
        }))
    }
}

/// The extents of `pointer` with the outer ones of `array` before them.
fn widened(pointer: &Opened, array: &Opened) -> Vec<Code> {
    array.extents[..array.extents.len() - pointer.extents.len()].iter().chain(&pointer.extents).cloned().collect()
}
