//! From a linked LLVM module to our own bytecode. Only what the entry function can reach is lowered.
//!
//! What cannot be lowered becomes an instruction that ends the path as incomplete, if it is reached.

mod abstract_calls;
mod alignment;
mod calls;
mod const_locals;
mod constants;
mod coverage;
mod debug;
mod emit;
mod function;
mod globals;
mod handles;
mod intrinsics;
mod lanes;
mod library;
mod locals;
mod memory;
mod metadata;
mod operations;
mod scopes;
mod startup;
mod subscripts;
mod uses;
mod variadic;
mod wide;

use std::sync::Arc;

use llvm_sys::LLVMTypeKind;
use rustc_hash::FxHashMap;

pub(super) use self::constants::has_rounded_constant;
use self::{
    handles::{Handle, ModuleView, TypeHandle},
    metadata::Metadata,
};
use crate::{
    Error, Options,
    frontend::Linked,
    ir::{Body, FunctionId, GlobalId, Instrumentation, Program, Shape, Signature, Site, SiteId, Type, assemble},
    vocabulary::Kind,
};

/// The error says what is not supported.
type Lowered<T> = Result<T, String>;

/// A value with more scalars than this is not kept in registers.
const MOST_LEAVES: u64 = 1 << 12;

/// The state of lowering one module.
struct Lowering<'p, 'm> {
    program: &'p mut Program,
    bodies: &'p mut Vec<Body>,
    options: &'p Options,
    module: ModuleView<'m>,
    folded_overflows: &'m [(String, u32)],
    functions: FxHashMap<Handle<'m>, FunctionId>,
    globals: FxHashMap<Handle<'m>, GlobalId>,
    /// Functions and variables that have a number, but no body or initializer yet.
    pending: Vec<Handle<'m>>,
    /// The function that runs what comes after `main`.
    finish: FunctionId,
    /// The names of the inputs that are made at run time.
    late_inputs: Vec<String>,
    block_addresses: indexmap::IndexSet<Handle<'m>>,
    scopes: FxHashMap<Metadata<'m>, Site>,
    locations: FxHashMap<Metadata<'m>, SiteId>,
    shapes: FxHashMap<Metadata<'m>, Option<Arc<Shape>>>,
}

/// Lowers one program, or two that are to be compared.
pub(crate) fn lower(parts: &[Linked<'_>], options: &Options) -> Result<Program, Error> {
    let (mut program, mut bodies, mut late_inputs) = (Program::default(), Vec::new(), Vec::new());
    program.add_site(Site::default());
    let checks_overflow = !options.disabled_checks.contains(&Kind::SignedOverflow);
    for part in parts {
        let mut lowering = Lowering {
            program: &mut program,
            bodies: &mut bodies,
            options,
            module: ModuleView::new(&part.module),
            folded_overflows: if checks_overflow { &part.folded_overflows } else { &[] },
            functions: FxHashMap::default(),
            globals: FxHashMap::default(),
            pending: Vec::new(),
            finish: 0,
            late_inputs: Vec::new(),
            block_addresses: indexmap::IndexSet::new(),
            scopes: FxHashMap::default(),
            locations: FxHashMap::default(),
            shapes: FxHashMap::default(),
        };
        lowering.mark_inputs_and_outputs()?;
        let phase = lowering.startup()?;
        while let Some(global) = lowering.pending.pop() {
            if global.is_function() { lowering.lower_function(global) } else { lowering.lower_initializer(global) }
        }
        lowering.cover_unreachable_functions();
        late_inputs.extend(lowering.late_inputs);
        program.phases.push(phase);
    }
    globals::check_given_inputs(&program, &late_inputs, options)?;
    assemble(
        &mut program,
        bodies,
        Instrumentation { shortcuts: options.shortcuts, loop_heads: options.check_termination },
    );
    Ok(program)
}

impl<'m> Lowering<'_, 'm> {
    /// The scalars of a type, with their offsets in memory.
    fn leaves(&self, ty: TypeHandle<'m>) -> Lowered<Vec<(u64, Type)>> {
        let parts = match (ty.kind(), ty.integer_width(), ty.real_width(), ty.elements()) {
            (LLVMTypeKind::LLVMVoidTypeKind | LLVMTypeKind::LLVMMetadataTypeKind, ..) => Vec::new(),
            (LLVMTypeKind::LLVMPointerTypeKind, ..) => return Ok(vec![(0, Type::Pointer)]),
            (_, Some(width @ ..=128), ..) => return Ok(vec![(0, Type::Integer(width as u8))]),
            (_, Some(width), ..) if u64::from(width) <= 64 * MOST_LEAVES => {
                return Ok((0..).step_by(8).zip(wide::word_types(width)).collect());
            }
            (_, _, Some(width), _) => return Ok(vec![(0, Type::Real(width as u8))]),
            (LLVMTypeKind::LLVMStructTypeKind, ..) => self.module.members(ty),
            (.., Some((element, count @ ..=MOST_LEAVES))) => {
                (0..count).map(|index| (index * self.module.size_of(element), element)).collect()
            }
            _ => return Err(format!("values of the type {} are not supported", ty.describe())),
        };
        let mut leaves = Vec::new();
        for (start, part) in parts {
            leaves.extend(self.leaves(part)?.into_iter().map(|(offset, ty)| (start + offset, ty)));
            if leaves.len() as u64 > MOST_LEAVES {
                return Err(format!("values of the type {} are too large", ty.describe()));
            }
        }
        Ok(leaves)
    }

    fn types(&self, ty: TypeHandle<'m>) -> Lowered<Vec<Type>> {
        Ok(self.leaves(ty)?.into_iter().map(|(_, ty)| ty).collect())
    }

    fn signature(&self, function: TypeHandle<'m>) -> Lowered<Signature> {
        let (result, parameters, _) = function.as_function().ok_or("something is called that is no function")?;
        let parameters: Vec<_> = parameters.into_iter().map(|ty| self.types(ty)).collect::<Lowered<_>>()?;
        Ok(Signature { parameters: parameters.concat(), results: self.types(result)? })
    }

    fn add_body(&mut self, body: Body) -> FunctionId {
        self.bodies.push(body);
        self.bodies.len() as FunctionId - 1
    }

    /// The number of a function, whose body is lowered later.
    fn function_id(&mut self, function: Handle<'m>) -> FunctionId {
        if let Some(id) = self.functions.get(&function) {
            return *id;
        }
        let id = self.add_body(Body::default());
        self.functions.insert(function, id);
        self.pending.push(function);
        id
    }

    fn add_message(&mut self, message: String) -> u32 {
        self.program.messages.push(message);
        self.program.messages.len() as u32 - 1
    }
}
