//! Arrays as values. One that C cannot lay out lives behind a descriptor, and each use of it becomes a
//! variable-length array, so that clang does the indexing and the executor holds each row to its bounds.

use std::rc::Rc;

use super::{
    code::{Code, c},
    declarators::{Layout, TypeName},
    expressions::{Expr, Form},
    parser::{Parsed, Parser, Storage, fault},
    types::{ArrayValue, Type},
};

/// The members of a descriptor. `runtime/lib/civl.c` knows their order.
pub(super) const DATA: &str = "__symrs_data";
pub(super) const EXTENT: &str = "__symrs_extent";

/// The descriptor behind an array expression.
pub(super) struct Holder {
    pub code: Code,
    pub value: Rc<ArrayValue>,
    /// Whether evaluating `code` again changes nothing.
    pub is_repeatable: bool,
}

/// The parts of an array, which can be evaluated again and again once `setup` has run.
pub(super) struct Opened {
    pub setup: Code,
    /// A pointer to its first element.
    pub data: Code,
    pub extents: Vec<Code>,
}

impl Opened {
    /// The parts of a descriptor that can be evaluated again.
    pub fn descriptor(at: usize, descriptor: &Code, rank: usize) -> Self {
        let extent = |level: usize| c!(at, "@descriptor.@field[@level]", descriptor, field = EXTENT, level);
        let data = c!(at, "@descriptor.@field", descriptor, field = DATA);
        Self { setup: Code::default(), data, extents: (0..rank).map(extent).collect() }
    }

    pub fn count(&self, at: usize) -> Code {
        Code::join(at, "*", self.extents.iter().cloned())
    }
}

pub(super) fn view_pointer(at: usize, data: &Code, extents: &[Code]) -> Code {
    let extents: Code = extents.iter().map(|extent| c!(at, "[@extent]", extent)).collect();
    c!(at, "(__typeof__(*@data) (*)@extents)@data", data, extents)
}

/// The elements at `data`, as an lvalue of array type.
pub(super) fn view(at: usize, data: &Code, extents: &[Code]) -> Code {
    c!(at, "(*@pointer)", pointer = view_pointer(at, data, extents))
}

/// `lvalue[0][0]`, with `count` subscripts.
pub(super) fn first_element(at: usize, lvalue: &Code, count: usize) -> Code {
    (0..count).fold(lvalue.clone(), |code, _| code.then(&c!(at, "[0]")))
}

pub(super) fn check_same_elements(at: usize, left: &Code, right: &Code) -> Code {
    let template = "_Static_assert(__builtin_types_compatible_p(__typeof__(*@left), __typeof__(*@right)),
                                   \"these arrays have elements of different types\");";
    c!(at, template, left, right)
}

pub(super) fn check_rank(at: usize, wanted: usize, found: usize) -> Parsed<()> {
    let describe = |rank| match rank {
        0 => "something that is not an array".into(),
        1 => "an array with 1 dimension".into(),
        _ => format!("an array with {rank} dimensions"),
    };
    if wanted == found {
        Ok(())
    } else {
        fault(at, format!("expected {}, found {}", describe(wanted), describe(found)))
    }
}

impl Parser<'_> {
    /// The definition of a descriptor's struct, and its type.
    pub fn descriptor_type(&self, layout: &Layout, is_lazy: bool) -> (Code, Rc<ArrayValue>) {
        let (tag, rank) = (self.fresh("array"), layout.extents.len());
        let template = "struct @tag { @element *@data; long @extent[@rank]; }";
        let code = c!(layout.at, template, tag, element = layout.element_code, data = DATA, extent = EXTENT, rank);
        let extents = layout.extents.iter().map(|extent| extent.as_ref().map(|extent| extent.code.clone())).collect();
        (code, Rc::new(ArrayValue { element: layout.element.clone(), extents, tag, is_lazy }))
    }

    /// Turns an expression that names a descriptor into the array that it describes.
    pub fn unwrap_value(&self, expr: Expr, is_repeatable: bool) -> Expr {
        let Type::Value(value) = expr.ty.clone() else { return expr };
        let (at, rank, name) = (expr.at, value.extents.len(), self.fresh("array"));
        let mut holder = Holder { code: expr.code.clone(), value, is_repeatable };
        if holder.value.is_lazy {
            let extents = Code::join(at, ",", holder.value.extents.iter().flatten().cloned());
            let template = "(*({ __auto_type @name = &@member;
                __symrs_array_ensure(@name, @rank, sizeof *@name->@data, (long[]){ @extents }); @name; }))";
            holder.code = c!(at, template, name, member = holder.code, rank, data = DATA, extents);
            holder.is_repeatable = false;
        }
        let code = if holder.is_repeatable {
            let opened = Opened::descriptor(at, &holder.code, rank);
            view(at, &opened.data, &opened.extents)
        } else {
            let Opened { setup, data, extents } = self.open_holder(at, &holder);
            c!(at, "(*({ @setup @pointer; }))", setup, pointer = view_pointer(at, &data, &extents))
        };
        let ty = holder.value.element.clone().with_rank(rank);
        Expr { code, ty, holder: Some(Rc::new(holder)), is_constant: false, has_constant_address: false, ..expr }
    }

    fn open_holder(&self, at: usize, holder: &Holder) -> Opened {
        let name = c!(at, "@name", name = self.fresh("array"));
        let setup = c!(at, "__auto_type @name = @descriptor;", name, descriptor = holder.code);
        Opened { setup, ..Opened::descriptor(at, &name, holder.value.extents.len()) }
    }

    pub fn open(&self, array: &Expr) -> Opened {
        match &array.holder {
            Some(holder) if holder.is_repeatable => Opened::descriptor(array.at, &holder.code, array.ty.rank()),
            Some(holder) => self.open_holder(array.at, holder),
            None => self.open_pointer(array.at, &c!(array.at, "&(@array)", array = array.code), array.ty.rank()),
        }
    }

    /// Opens the array of this rank that `pointer` points to.
    pub fn open_pointer(&self, at: usize, pointer: &Code, rank: usize) -> Opened {
        let name = self.fresh("array");
        let whole = c!(at, "(*@name)", name);
        let extent = |level| {
            let row = first_element(at, &whole, level);
            c!(at, "(long)(sizeof @row[0] ? sizeof @row / sizeof @row[0] : 0)", row)
        };
        Opened {
            setup: c!(at, "__auto_type @name = @pointer;", name, pointer),
            data: c!(at, "((__typeof__(@element) *)@name)", element = first_element(at, &whole, rank), name),
            extents: (0..rank).map(extent).collect(),
        }
    }

    /// Statements that make the unset descriptor `target` hold the value of `source`.
    pub fn fill(&self, at: usize, target: &Code, value: &ArrayValue, source: &Expr) -> Parsed<Code> {
        check_rank(source.at, value.extents.len(), source.ty.rank())?;
        let (from, to) = (self.open(source), Opened::descriptor(at, target, value.extents.len()));
        let mut code = from.setup.then(&check_same_elements(at, &to.data, &from.data));
        for ((to, from), declared) in to.extents.iter().zip(&from.extents).zip(&value.extents) {
            code.push(&c!(at, "@to = @from;", to, from));
            if let Some(declared) = declared {
                code.push(&c!(at, "__symrs_array_check_extent(@declared, @to);", declared, to));
            }
        }
        code.push(&c!(at, "@to = (void *)@from;", to = to.data, from = from.data));
        let is_unshared = source.is_fresh && source.holder.is_some();
        Ok(if is_unshared { code } else { code.then(&self.unshare_array(at, target, value)) })
    }

    /// `target = source` for arrays, as an expression of type `void`.
    pub fn assign_array(&self, at: usize, target: &Expr, source: &Expr) -> Parsed<Code> {
        let (rank, copy) = (target.ty.rank(), c!(at, "@name", name = self.fresh("array")));
        if let Some(holder) = target.holder.as_ref().filter(|holder| holder.value.extents.iter().any(Option::is_none)) {
            let place = c!(at, "(*@name)", name = self.fresh("place"));
            let (fill, reuse) = (self.fill(at, &copy, &holder.value, source)?, Self::reuse(at, &copy, &place, rank));
            let template =
                "({ struct @tag @copy; @fill struct @tag @place = &@target; @reuse @place = @copy; (void)0; })";
            return Ok(c!(at, template, tag = holder.value.tag, copy, fill, place, target = holder.code, reuse));
        }
        let element_code =
            c!(at, "__typeof__(@first)", first = first_element(at, &c!(at, "(@whole)", whole = target.code), rank));
        let layout = Layout { at, element: target.ty.element().clone(), element_code, extents: vec![None; rank] };
        let (descriptor, value) = self.descriptor_type(&layout, false);
        let (from, to) = (Opened::descriptor(at, &copy, rank), self.open(target));
        let mut code = c!(at, "@descriptor @copy;", descriptor, copy).then(&self.fill(at, &copy, &value, source)?);
        code = code.then(&Self::shape_by_first_row(at, target, &from)).then(&to.setup);
        for (to, from) in to.extents.iter().zip(&from.extents) {
            code.push(&c!(at, "__symrs_array_check_extent(@to, @from);", to, from));
        }
        let template =
            "({ @code __builtin_memcpy(@to, @from, @count * sizeof *@from); __symrs_release_managed(@from); })";
        Ok(c!(at, template, code, to = to.data, count = from.count(at), from = from.data))
    }

    /// `T a[2][]` may be set row by row, and then takes its other extents from the first row that it is given.
    fn shape_by_first_row(at: usize, target: &Expr, row: &Opened) -> Code {
        let Form::Index(whole, _) = &target.form else { return Code::default() };
        let Some(holder) = whole.holder.as_ref().filter(|holder| holder.is_repeatable) else { return Code::default() };
        let [Some(rows), None, ..] = &holder.value.extents[..] else { return Code::default() };
        let extents = Code::join(at, ",", [rows].into_iter().chain(&row.extents).cloned());
        let template = "__symrs_array_ensure(&@whole, @rank, sizeof *@data, (long[]){ @extents });";
        c!(at, template, whole = holder.code, rank = whole.ty.rank(), data = row.data, extents)
    }

    /// `(T[n][m])$lambda(int i, j) element`, from the `$lambda` on.
    pub fn lambda(&mut self, type_name: &TypeName) -> Parsed<Expr> {
        let at = self.next;
        if type_name.ty.rank() == 0 || type_name.declarator.has_open_extent() {
            return fault(
                at,
                "`$lambda` needs an array type with every extent, as in `(double[n][m])$lambda(int i, j) 0`",
            );
        }
        let layout = type_name.declarator.layout(&type_name.specifiers);
        let (descriptor, value) = self.descriptor_type(&layout, false);
        self.next += 1;
        let (indices, element) = self.scoped(|parser| {
            parser.expect("(")?;
            let indices = parser.bound_variables(|_| Ok(Storage::Automatic))?;
            if parser.peek() == "|" || indices.iter().any(|index| index.range.is_some()) {
                return fault(
                    at,
                    "`$lambda` takes no range or restriction; use `condition ? value : 0` for the element",
                );
            }
            parser.expect(")")?;
            Ok((indices, parser.assignment()?))
        })?;
        let rank = layout.extents.len();
        if indices.len() != rank {
            return fault(at, format!("this `$lambda` needs one variable for each of its {rank} dimensions"));
        }

        let (array, cursor) = (c!(at, "@name", name = self.fresh("array")), self.fresh("cursor"));
        let opened = Opened::descriptor(at, &array, rank);
        let mut loops = c!(at, "*@cursor++ = @element;", cursor, element = self.convert(&element, &layout.element));
        let (mut extents, declared) = (Code::default(), Vec::from_iter(layout.extents.iter().flatten()));
        for ((index, field), extent) in indices.iter().zip(&opened.extents).zip(&declared).rev() {
            let template = "for (@ty @name = 0, @end = @field; @name < @end; @name++) @loops";
            loops = c!(
                at,
                template,
                ty = index.type_code,
                name = Code::token(index.name),
                end = self.fresh("end"),
                field,
                loops
            );
            extents = c!(at, "@field = @extent; @extents", field, extent = extent.code, extents);
        }
        let (data, is_zero) = (&opened.data, self.is_zero(&element));
        let fill =
            if is_zero { Code::default() } else { c!(at, "__auto_type @cursor = @data; @loops", cursor, data, loops) };
        let template = "({ @descriptor @array; @extents
                           __symrs_array_create(&@array, @rank, sizeof *@data, @zeroed); @fill @array; })";
        let code = c!(at, template, descriptor, array, extents, rank, data, zeroed = usize::from(is_zero), fill);
        // It is built by writing, so nothing may evaluate it twice, and it makes no lasting change.
        self.calls += 1;
        let mentions = declared.iter().fold(element.mentions, |all, extent| all | extent.mentions);
        self.indexing |= mentions;
        Ok(self.unwrap_value(Expr { mentions, is_fresh: true, ..Expr::new(at, code, Type::Value(value)) }, false))
    }
}
