//! Arrays whose length is set after their declaration: by `$seq_init`, or by assigning their elements.

use super::{
    arrays::{Opened, check_same_elements},
    code::{Code, c},
    expressions::Expr,
    parser::{Parsed, Parser, fault},
    types::Type,
};

impl Parser<'_> {
    /// `array[index]`, if it is about to be assigned and the array is a `T a[]`, which may have no extent yet.
    pub fn growing_element(&self, array: &Expr, index: &Expr) -> Option<Code> {
        let holder = array.holder.as_ref().filter(|holder| holder.is_repeatable)?;
        let after_members = (0..).step_by(2).find(|count| self.ahead(*count) != ".")?;
        if !matches!(holder.value.extents[..], [None]) || self.ahead(after_members) != "=" {
            return None;
        }
        let (at, name) = (array.at, self.fresh("index"));
        let Opened { data, extents, .. } = Opened::descriptor(at, &holder.code, 1);
        let template = "(*({ long @name = (@index);
                             if (!__symrs_is_initialized(&@whole, sizeof @data) || @name >= @length)
                               __symrs_array_grow(&@whole, @name, sizeof *@data);
                             &@array[@name]; }))";
        Some(c!(
            at,
            template,
            name,
            index = index.code,
            whole = holder.code,
            data,
            length = extents[0],
            array = array.code
        ))
    }

    /// `(&array`.
    fn sequence(&mut self, at: usize) -> Parsed<Expr> {
        self.expect("(")?;
        match self.accept("&").map(|_| self.assignment()).transpose()? {
            Some(array) if array.ty.rank() > 0 => Ok(array),
            _ => fault(at, format!("`{}` needs `&` and an array as its first argument", self.unit.text(at))),
        }
    }

    pub fn sequence_length(&mut self, at: usize) -> Parsed<Expr> {
        let array = self.sequence(at)?;
        self.expect(")")?;
        let Opened { setup, extents, .. } = self.open(&array);
        self.indexing |= array.mentions;
        let code = c!(at, "({ @setup (int)@length; })", setup, length = extents[0]);
        Ok(Expr { mentions: array.mentions, ..Expr::new(at, code, Type::INT) })
    }

    /// `$seq_init(&array, count, &value)` assigns `count` copies of the value.
    pub fn sequence_initialization(&mut self, at: usize) -> Parsed<Expr> {
        let target = self.sequence(at)?;
        self.expect(",")?;
        let count = self.assignment()?;
        self.expect(",")?;
        let pointer = self.assignment()?;
        self.expect(")")?;
        let Some(value) = target.holder.as_ref().map(|holder| holder.value.clone()) else {
            return fault(
                target.at,
                "`$seq_init` needs an array that is declared without its extent, as in `int a[];`",
            );
        };
        let (array, rank) = (c!(at, "@name", name = self.fresh("array")), value.extents.len());
        if rank > 1 && !self.is_zero(&count) {
            return fault(count.at, "`$seq_init` can only make an array of arrays empty; use `$lambda`");
        }
        let Opened { data, extents, .. } = Opened::descriptor(at, &array, rank);
        let declared = extents.iter().zip(&value.extents).skip(1);
        let mut setup: Code = declared
            .filter_map(|(field, extent)| Some(c!(at, "@field = @extent;", field, extent = extent.as_ref()?)))
            .collect();
        if rank == 1 && !matches!(pointer.ty.target(), Type::Void | Type::Other) {
            setup.push(&check_same_elements(at, &data, &c!(at, "(@code)", code = pointer.code)));
        }
        let [source, index] = ["source", "index"].map(|purpose| self.fresh(purpose));
        let element = self.convert(&Expr::new(at, c!(at, "*@source", source), value.element.clone()), &value.element);
        let template = "({ struct @tag @array = { 0 }; @setup @length = @count;
                           __typeof__(@data) @source = (void *)(@pointer);
                           __symrs_array_create(&@array, @rank, sizeof *@data, 0);
                           for (long @index = 0; @index < @length; @index++) @data[@index] = @element;
                           @array; })";
        let (tag, length, count, pointer) = (&value.tag, &extents[0], count.code, pointer.code);
        let code = c!(at, template, tag, array, setup, length, count, data, source, pointer, rank, index, element);
        let made = self.unwrap_value(Expr { is_fresh: true, ..Expr::new(at, code, Type::Value(value)) }, false);
        self.assign(at, &target, &made)
    }
}
