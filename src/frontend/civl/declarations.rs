//! Declarations of variables, functions and typedefs, at any scope.

use std::rc::Rc;

use super::{
    code::{Code, c},
    declarators::{Declarator, Naming, Step, spell},
    expressions::Expr,
    initializers::Initializer,
    parser::{Parsed, Parser, Storage, Symbol, Variable, fault},
    refused,
    specifiers::{Role, Specifiers},
    types::Type,
};
use crate::lexer::Kind;

/// The C for a declarator, or for a whole declaration.
pub(super) struct Lowered {
    pub code: Code,
    /// Whether it has become declarations and statements of its own.
    pub is_rewritten: bool,
}

impl Lowered {
    pub fn plain(code: Code) -> Self {
        Self { code, is_rewritten: false }
    }

    pub fn rewritten(code: Code) -> Self {
        Self { code, is_rewritten: true }
    }
}

impl Specifiers {
    /// One declaration, unless a declarator was rewritten: then one for each.
    pub fn declaration(&self, declarators: Vec<Lowered>) -> Lowered {
        if declarators.iter().all(|declarator| !declarator.is_rewritten) {
            let list = Code::join(self.at, ",", declarators.into_iter().map(|declarator| declarator.code));
            return Lowered::plain(c!(self.at, "@written @list;", written = self.written, list));
        }
        let each = declarators.into_iter().map(|declarator| match declarator {
            Lowered { code, is_rewritten: true } => code,
            Lowered { code, .. } => self.declare(&code),
        });
        Lowered::rewritten(self.definition.clone().then(&each.collect()))
    }

    /// A declaration that can stand beside others with the same specifiers.
    pub fn declare(&self, declarator: &Code) -> Code {
        let Self { at, storage, mark, constant, base, .. } = self;
        c!(*at, "@storage @mark @constant @base @declarator;", storage, mark, constant, base, declarator)
    }

    /// Declares a variable whose initializer has become a statement, which `const` would forbid.
    pub fn declare_writable(&self, declarator: &Declarator, initializer: &Code) -> Code {
        let mut steps = declarator.steps.clone();
        let mut constant = self.constant.clone();
        match steps.get_mut(declarator.extents().count()) {
            Some(Step::Pointer { constant, .. }) => *constant = Code::default(),
            _ => constant = Code::default(),
        }
        let Self { at, storage, mark, base, .. } = self;
        let name = spell(declarator.at, declarator.name_code(), &steps).then(&declarator.suffix);
        c!(*at, "@storage @mark @constant @base @name @initializer;", storage, mark, constant, base, name, initializer)
    }
}

impl Parser<'_> {
    pub fn pragmas(&mut self) -> Code {
        let start = self.next;
        while self.kind(self.next) == Some(Kind::Pragma) {
            self.next += 1;
        }
        Code::tokens(start..self.next)
    }

    pub fn static_assertion(&mut self) -> Parsed<Code> {
        Ok(self.take().then(&self.balanced()?).then(&self.expect(";")?))
    }

    pub fn starts_declaration(&self) -> bool {
        matches!(self.peek(), "_Static_assert" | "$scope") || (self.starts_type(self.next) && self.ahead(1) != ":")
    }

    /// A declaration or a function definition.
    pub fn declaration(&mut self) -> Parsed<Lowered> {
        match self.peek() {
            "_Static_assert" => return self.static_assertion().map(Lowered::plain),
            "$scope" => return self.heap_declaration().map(|()| Lowered::rewritten(Code::default())),
            _ => {}
        }
        let specifiers = self.specifiers()?;
        // The extents that a struct's members need saved come before the struct.
        let saved = self.take_saved_extents();
        let (mut declarators, mut releases) = (Vec::new(), Code::default());
        while self.accept(";").is_none() {
            if !declarators.is_empty() && self.accept(",").is_none() {
                return self.expected("`;`");
            }
            let uses = self.array_uses();
            let declarator = self.declarator(&specifiers, Naming::Required)?;
            if self.peek() == "{" && matches!(declarator.steps.first(), Some(Step::Function { .. })) {
                return Ok(Lowered::rewritten(saved.then(&self.function_definition(&specifiers, declarator)?)));
            }
            let name = declarator.at;
            declarators.push(self.init_declarator(&specifiers, declarator, uses)?);
            if let Some(Symbol::Variable(Variable { ty, storage: Storage::Automatic })) =
                self.lookup(self.unit.text(name))
            {
                releases.push(&self.release_with_scope(name, ty));
            }
        }
        if !releases.is_empty() && !self.can_release_with_scope() {
            releases = Code::default();
        }
        let lowered = specifiers.declaration(declarators);
        let is_alone = saved.is_empty() && releases.is_empty();
        Ok(if is_alone { lowered } else { Lowered::rewritten(saved.then(&lowered.code).then(&releases)) })
    }

    fn init_declarator(&mut self, specifiers: &Specifiers, declarator: Declarator, uses: usize) -> Parsed<Lowered> {
        if specifiers.is_typedef {
            return Ok(self.typedef(specifiers, &declarator));
        }
        let (name, ty) = (declarator.at, declarator.ty(specifiers));
        let has_no_extent = declarator.extents().filter(Option::is_none).count() == ty.rank();
        let is_input = specifiers.role == Some(Role::Input) && self.at_file_scope() && !specifiers.is_extern;
        if is_input && ty.rank() > 0 && has_no_extent && self.peek() != "=" {
            return self.unbounded_input(specifiers, &declarator).map(Lowered::rewritten);
        }
        self.check_role(specifiers, &declarator, &ty)?;
        let is_static = self.at_file_scope() || specifiers.is_static || specifiers.is_extern;
        let storage = match (&ty, specifiers.role) {
            (_, Some(Role::Abstract)) => Storage::Abstract,
            (Type::Function(_), _) => self.function_storage(name),
            _ if is_static => Storage::Static,
            _ => Storage::Automatic,
        };
        let is_first = self.lookup(self.unit.text(name)).is_none();
        self.declare_variable(name, ty.clone(), storage.clone());
        if is_first && matches!(ty, Type::Function(_)) && !specifiers.is_static && self.is_first_of_static(name) {
            return Ok(Lowered::rewritten(self.static_prototype(specifiers, &declarator)));
        }
        let initializer = self.accept("=").map(|_| self.initializer()).transpose()?;
        let ty = match &initializer {
            Some(Initializer::Single(value)) if specifiers.is_inferred => value.ty.decayed(),
            _ => ty,
        };
        self.declare_variable(name, ty.clone(), storage.clone());

        // C completes one open extent from a list or a string, or from the definition elsewhere.
        let is_completed = initializer.as_ref().map_or(specifiers.is_extern, |value| !value.is_array_value());
        let is_open = declarator.has_open_row() || (declarator.has_open_extent() && !is_completed);
        let is_external = self.at_file_scope() || specifiers.is_extern;
        if is_external && ty.has_variable_size() && !declarator.has_open_extent() {
            return self.run_time_sized_array(specifiers, &declarator, initializer, uses).map(Lowered::rewritten);
        }
        let (declaration, statements) = if is_open {
            self.open_array(specifiers, &declarator, initializer, storage)?
        } else {
            let Some(initializer) = initializer else { return Ok(Lowered::plain(declarator.code())) };
            let is_deferred = self.at_file_scope() && !self.is_constant_initializer(&initializer, &ty);
            if is_deferred && specifiers.role == Some(Role::Input) {
                (specifiers.declare(&declarator.code()), self.computed_input(name, &ty, &initializer)?)
            } else if is_deferred || (ty.rank() > 0 && initializer.is_array_value()) || ty.has_variable_size() {
                let blank = if declarator.has_open_extent() {
                    c!(name, "= @zeros", zeros = initializer.blank())
                } else {
                    Code::default()
                };
                (
                    specifiers.declare_writable(&declarator, &blank),
                    self.initialize(&self.variable(name)?, &initializer)?,
                )
            } else {
                let is_constant = !specifiers.constant.is_empty() && specifiers.role.is_none();
                if is_constant && self.at_file_scope() && matches!(ty, Type::Integer { .. }) {
                    self.declare_variable(name, ty.clone(), Storage::Folded);
                }
                let value = self.lower_initializer(&initializer, &ty)?;
                return Ok(Lowered::plain(c!(name, "@declarator = @value", declarator = declarator.code(), value)));
            }
        };
        if specifiers.is_static && !self.at_file_scope() && !statements.is_empty() {
            return fault(name, "a static local needs a constant initializer; declare it at file scope");
        }
        Ok(Lowered::rewritten(declaration.then(&self.run_here(name, statements, uses))))
    }

    fn check_role(&self, specifiers: &Specifiers, declarator: &Declarator, ty: &Type) -> Parsed<()> {
        let problem = match (specifiers.role, ty) {
            (None, _) | (Some(Role::Abstract), Type::Function(_)) => return Ok(()),
            (Some(Role::Abstract), _) => "only a function can be `$abstract`; use `$input` for a variable",
            _ if !self.at_file_scope() => "`$input` and `$output` belong at file scope; move it there, or use `$havoc`",
            _ if declarator.has_open_row()
                || (declarator.has_open_extent() && self.peek() != "=" && !specifiers.is_extern) =>
            {
                "this array needs every extent; use another input, as in `$input int N; $output int a[N];`"
            }
            _ if self.holds_values(ty) => {
                "an `$input` or `$output` struct needs constant extents in its arrays; declare those beside it"
            }
            _ => return Ok(()),
        };
        fault(declarator.at, problem)
    }

    /// A function stays `$abstract` when it is declared again.
    fn function_storage(&self, name: usize) -> Storage {
        match self.lookup(self.unit.text(name)) {
            Some(Symbol::Variable(earlier)) if matches!(earlier.storage, Storage::Abstract) => Storage::Abstract,
            _ => Storage::Static,
        }
    }

    fn typedef(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Lowered {
        let (name, ty) = (declarator.at, declarator.ty(specifiers));
        let is_open = declarator.has_open_extent() && !self.unit.file_of(name).is_foreign;
        let is_sized_at_run_time = self.at_file_scope() && ty.has_variable_size();
        if !is_open && !is_sized_at_run_time {
            self.declare(name, Symbol::Typedef { ty, extents: Vec::new() });
            return Lowered::plain(declarator.code());
        }
        let mut layout = declarator.layout(specifiers);
        for extent in layout.extents.iter_mut().flatten().filter(|extent| !extent.is_constant) {
            *extent = self.save_extent(extent);
        }
        self.declare(name, Symbol::Typedef { ty: layout.element, extents: layout.extents });
        let typedef = c!(name, "typedef @element @name;", element = layout.element_code, name = Code::token(name));
        Lowered::rewritten(self.take_saved_extents().then(&typedef))
    }

    /// `T a[][]`: the declaration of its descriptor, and the statements that initialize it.
    fn open_array(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        initializer: Option<Initializer>,
        storage: Storage,
    ) -> Parsed<(Code, Code)> {
        let (at, name) = (declarator.at, declarator.name_code());
        let mut layout = declarator.layout(specifiers);
        for extent in layout.extents.iter_mut().flatten().filter(|extent| !extent.is_constant) {
            *extent = self.save_extent(extent);
        }
        let (descriptor, value) = self.descriptor_type(&layout, false);
        self.declare_variable(at, Type::Value(value.clone()), storage);
        let declaration = c!(at, "@storage @descriptor @name;", storage = specifiers.storage, descriptor, name);
        let statements = initializer.map(|initializer| self.fill_from_initializer(&name, &value, &initializer));
        Ok((self.take_saved_extents().then(&declaration), statements.transpose()?.unwrap_or_default()))
    }

    /// An input cannot be written, so it is held equal to its initializer, unless the command line has fixed it.
    fn computed_input(&self, at: usize, ty: &Type, initializer: &Initializer) -> Parsed<Code> {
        let (test, value) = match (ty, initializer) {
            (Type::Integer { .. }, Initializer::Single(value)) => ("__symrs_is_concrete", &value.code),
            (Type::Real, Initializer::Single(value)) => ("__symrs_is_concrete_real", &value.code),
            _ => return fault(at, "the initializer of an `$input` array or struct must be constant; use `$assume`"),
        };
        let name = Code::token(at);
        Ok(c!(at, "if (!@test(@name)) __symrs_assume(@name == (__typeof__(@name))(@value));", test, name, value))
    }

    /// An extent as it is now, in a variable that later code cannot change. The variable is declared by the next
    /// [`Self::take_saved_extents`].
    pub fn save_extent(&mut self, extent: &Expr) -> Expr {
        let (at, name) = (extent.at, self.fresh("extent"));
        let storage = if self.at_file_scope() { "static" } else { "" };
        let assignment = c!(at, "@name = @value;", name, value = extent.code);
        let assignment = self.run_here(at, assignment, self.array_uses());
        self.startup.saved_extents.push(&c!(at, "@storage long @name; @assignment", storage, name, assignment));
        Expr::new(at, c!(at, "@name", name), Type::LONG)
    }

    fn take_saved_extents(&mut self) -> Code {
        std::mem::take(&mut self.startup.saved_extents)
    }

    /// `$scope s = $here;`, which leaves no C.
    fn heap_declaration(&mut self) -> Parsed<()> {
        let at = self.next;
        loop {
            self.next += 1;
            if self.ahead(1) != "=" || !matches!(self.ahead(2), "$here" | "$root") {
                return refused::undeclared(at, "$scope");
            }
            let name = self.name()?;
            self.next += 1;
            let heap = self.heap()?;
            self.declare(name, Symbol::Heap(heap, Rc::default()));
            if self.peek() != "," {
                return self.expect(";").map(drop);
            }
        }
    }
}
