//! Safe access to clang's syntax tree. The library is opened on first need, so a run on bitcode does without it.

use std::{
    ffi::{CStr, CString, OsString, c_char, c_int, c_uint, c_ulong, c_void},
    marker::PhantomData,
    ops::Range,
    os::unix::ffi::OsStrExt,
    path::Path,
    ptr::null_mut,
    sync::OnceLock,
};

use crate::frontend::bitcode::NEWEST_LLVM;

type Opaque = *mut c_void;

/// The layout of `CXCursor`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawCursor(c_int, c_int, [Opaque; 3]);
/// The layout of `CXType`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawType(c_int, [Opaque; 2]);
/// The layout of `CXSourceLocation`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawLocation([Opaque; 2], c_uint);
/// The layout of `CXSourceRange`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawRange([Opaque; 2], c_uint, c_uint);
/// The layout of `CXString`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawString(Opaque, c_uint);
/// The layout of `CXToken`.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawToken([c_uint; 4], Opaque);
/// The layout of `CXUnsavedFile`.
#[repr(C)]
struct RawFile(*const c_char, *const c_char, c_ulong);

macro_rules! functions {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub(super) struct Library {
            $($name: unsafe extern "C" fn($($parameter),*) $(-> $result)?,)*
            _handle: libloading::Library,
        }

        impl Library {
            fn open(name: &str) -> Result<Self, libloading::Error> {
                // SAFETY: each type is that in `clang-c/Index.h`, whose ABI is stable. The handle outlives the pointers.
                unsafe {
                    let handle = libloading::Library::new(name)?;
                    Ok(Self { $($name: *handle.get(stringify!($name))?,)* _handle: handle })
                }
            }
        }
    };
}

functions! {
    clang_createIndex(c_int, c_int) -> Opaque;
    clang_disposeIndex(Opaque);
    clang_parseTranslationUnit(Opaque, *const c_char, *const *const c_char, c_int, *const RawFile, c_uint, c_uint) -> Opaque;
    clang_disposeTranslationUnit(Opaque);
    clang_getNumDiagnostics(Opaque) -> c_uint;
    clang_getDiagnostic(Opaque, c_uint) -> Opaque;
    clang_getDiagnosticSeverity(Opaque) -> c_int;
    clang_getDiagnosticLocation(Opaque) -> RawLocation;
    clang_getDiagnosticSpelling(Opaque) -> RawString;
    clang_getTranslationUnitCursor(Opaque) -> RawCursor;
    clang_visitChildren(RawCursor, extern "C" fn(RawCursor, RawCursor, Opaque) -> c_int, Opaque) -> c_uint;
    clang_getCursorSpelling(RawCursor) -> RawString;
    clang_getCursorReferenced(RawCursor) -> RawCursor;
    clang_getCanonicalCursor(RawCursor) -> RawCursor;
    clang_getCursorLocation(RawCursor) -> RawLocation;
    clang_getCursorExtent(RawCursor) -> RawRange;
    clang_getCursorType(RawCursor) -> RawType;
    clang_getCursorBinaryOperatorKind(RawCursor) -> c_int;
    clang_getBinaryOperatorKindSpelling(c_int) -> RawString;
    clang_getCursorUnaryOperatorKind(RawCursor) -> c_int;
    clang_getUnaryOperatorKindSpelling(c_int) -> RawString;
    clang_Cursor_getVarDeclInitializer(RawCursor) -> RawCursor;
    clang_Cursor_hasVarDeclGlobalStorage(RawCursor) -> c_int;
    clang_Cursor_hasAttrs(RawCursor) -> c_uint;
    clang_Cursor_Evaluate(RawCursor) -> Opaque;
    clang_EvalResult_getKind(Opaque) -> c_int;
    clang_EvalResult_isUnsignedInt(Opaque) -> c_uint;
    clang_EvalResult_getAsLongLong(Opaque) -> i64;
    clang_EvalResult_getAsUnsigned(Opaque) -> u64;
    clang_EvalResult_getAsDouble(Opaque) -> f64;
    clang_EvalResult_dispose(Opaque);
    clang_getCanonicalType(RawType) -> RawType;
    clang_getElementType(RawType) -> RawType;
    clang_getTypeDeclaration(RawType) -> RawCursor;
    clang_getEnumDeclIntegerType(RawCursor) -> RawType;
    clang_isConstQualifiedType(RawType) -> c_uint;
    clang_isVolatileQualifiedType(RawType) -> c_uint;
    clang_Type_getSizeOf(RawType) -> i64;
    clang_Cursor_getTranslationUnit(RawCursor) -> Opaque;
    clang_tokenize(Opaque, RawRange, *mut *mut RawToken, *mut c_uint);
    clang_getTokenSpelling(Opaque, RawToken) -> RawString;
    clang_disposeTokens(Opaque, *mut RawToken, c_uint);
    clang_getRange(RawLocation, RawLocation) -> RawRange;
    clang_getRangeStart(RawRange) -> RawLocation;
    clang_getRangeEnd(RawRange) -> RawLocation;
    clang_getFileLocation(RawLocation, *mut Opaque, *mut c_uint, *mut c_uint, *mut c_uint);
    clang_getPresumedLocation(RawLocation, *mut RawString, *mut c_uint, *mut c_uint);
    clang_Location_isInSystemHeader(RawLocation) -> c_int;
    clang_getCString(RawString) -> *const c_char;
    clang_disposeString(RawString);
}

/// Calls a function that only reads the tree.
macro_rules! ask {
    ($library:expr, $name:ident($($argument:expr),*)) => {{
        let function = $library.$name;
        #[allow(unused_unsafe)]
        // SAFETY: the arguments come from a tree that is alive, and libclang checks the kind of a cursor or a type.
        unsafe { function($($argument),*) }
    }};
}

impl Library {
    pub fn get() -> Result<&'static Self, String> {
        static LIBRARY: OnceLock<Option<Library>> = OnceLock::new();
        let names = [format!("libclang-{NEWEST_LLVM}.so.{NEWEST_LLVM}"), format!("libclang.so.{NEWEST_LLVM}.1")];
        let library = LIBRARY.get_or_init(|| names.iter().find_map(|name| Self::open(name).ok())).as_ref();
        library.ok_or_else(|| format!("libclang is missing (apt install libclang1-{NEWEST_LLVM})"))
    }

    /// Parses C that is in the file `source`, or with none, that is preprocessed.
    pub fn parse(&'static self, source: Option<&Path>, text: &[u8], flags: &[OsString]) -> Result<Tree, String> {
        const ERROR: c_int = 3;
        let ours = ["-xc", "-Wno-everything", "-ferror-limit=0", "-fno-spell-checking"].into_iter();
        let ours = ours.chain(source.is_none().then_some("-undef")).map(str::as_bytes);
        let flags: Vec<_> = flags.iter().map(|flag| flag.as_bytes()).chain(ours).flat_map(CString::new).collect();
        let name = source.and_then(|source| CString::new(source.as_os_str().as_bytes()).ok());
        let flags: Vec<_> = flags.iter().map(|flag| flag.as_ptr()).collect();
        let file = RawFile(name.as_deref().unwrap_or(c"unit.c").as_ptr(), text.as_ptr().cast(), text.len() as c_ulong);
        // SAFETY: the counts are those of the arrays, and libclang copies the flags and the text.
        let tree = unsafe {
            let index = (self.clang_createIndex)(0, 0);
            let unit = (self.clang_parseTranslationUnit)(index, file.0, flags.as_ptr(), flags.len() as _, &file, 1, 0);
            Tree { library: self, index, unit }
        };
        if tree.unit.is_null() {
            return Err("libclang cannot parse the source with its flags".into());
        }
        for index in 0..ask!(self, clang_getNumDiagnostics(tree.unit)) {
            let diagnostic = ask!(self, clang_getDiagnostic(tree.unit, index));
            let location = ask!(self, clang_getDiagnosticLocation(diagnostic));
            // The headers of an older clang use builtins that are gone. An error about a flag has no place.
            let matters =
                source.is_some() || (location.1 != 0 && ask!(self, clang_Location_isInSystemHeader(location)) == 0);
            if matters && ask!(self, clang_getDiagnosticSeverity(diagnostic)) >= ERROR {
                let message = self.take(ask!(self, clang_getDiagnosticSpelling(diagnostic)));
                return Err(format!("libclang cannot parse {} ({message})", self.describe(location)));
            }
        }
        Ok(tree)
    }

    fn take(&self, string: RawString) -> String {
        // SAFETY: the string is ours, and is copied before it is freed.
        unsafe {
            let start = (self.clang_getCString)(string);
            let text = if start.is_null() { String::new() } else { CStr::from_ptr(start).to_string_lossy().into() };
            (self.clang_disposeString)(string);
            text
        }
    }

    fn describe(&self, location: RawLocation) -> String {
        let (mut file, mut line) = (RawString(null_mut(), 0), 0);
        ask!(self, clang_getPresumedLocation(location, &mut file, &mut line, null_mut()));
        format!("{}:{line}", self.take(file))
    }
}

pub(super) struct Tree {
    library: &'static Library,
    index: Opaque,
    unit: Opaque,
}

impl Tree {
    pub fn declarations(&self) -> Vec<Node<'_>> {
        let raw = ask!(self.library, clang_getTranslationUnitCursor(self.unit));
        Node { library: self.library, raw, tree: PhantomData }.children()
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        // SAFETY: no node outlives the tree, and the unit, which may be null, goes before its index.
        unsafe {
            (self.library.clang_disposeTranslationUnit)(self.unit);
            (self.library.clang_disposeIndex)(self.index);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Enumerator,
    Function,
    Variable,
    /// An implicit conversion, or an expression for which libclang has no name.
    Implicit,
    Name,
    Member,
    Call,
    /// A literal integer or character.
    Integer,
    /// `sizeof` and its like.
    Size,
    Floating,
    Imaginary,
    Parentheses,
    Unary,
    Subscript,
    Binary,
    Conditional,
    Cast,
    Braces,
    Block,
    StaticAssertion,
    Other,
}

/// The arithmetic types, with their sizes in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Bool,
    Integer { bytes: u32, is_signed: bool },
    Real(Precision),
    Complex(Precision),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Precision {
    Float,
    Double,
    LongDouble,
    Quadruple,
}

/// What clang makes of a constant expression. A wider real is rounded to a double.
#[derive(PartialEq)]
pub(super) enum Folded {
    Integer(i128),
    Real(f64),
}

/// Tells one declaration or expression from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Identity(usize);

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    library: &'static Library,
    raw: RawCursor,
    tree: PhantomData<&'t Tree>,
}

impl Node<'_> {
    fn with(self, raw: RawCursor) -> Self {
        Self { raw, ..self }
    }

    pub fn kind(self) -> Kind {
        match self.raw.0 {
            7 => Kind::Enumerator,
            8 => Kind::Function,
            9 => Kind::Variable,
            100 => Kind::Implicit,
            101 => Kind::Name,
            102 => Kind::Member,
            103 => Kind::Call,
            106 | 110 => Kind::Integer,
            107 => Kind::Floating,
            108 => Kind::Imaginary,
            111 => Kind::Parentheses,
            112 => Kind::Unary,
            113 => Kind::Subscript,
            114 => Kind::Binary,
            116 => Kind::Conditional,
            117 => Kind::Cast,
            119 => Kind::Braces,
            136 => Kind::Size,
            202 => Kind::Block,
            602 => Kind::StaticAssertion,
            _ => Kind::Other,
        }
    }

    pub fn is_expression(self) -> bool {
        (100..200).contains(&self.raw.0)
    }

    pub fn children(self) -> Vec<Self> {
        extern "C" fn collect(child: RawCursor, _: RawCursor, list: Opaque) -> c_int {
            const NEXT_SIBLING: c_int = 1;
            // SAFETY: `list` is the vector below, which nothing else touches during the visit.
            unsafe { (*list.cast::<Vec<RawCursor>>()).push(child) };
            NEXT_SIBLING
        }
        let mut list: Vec<RawCursor> = Vec::new();
        ask!(self.library, clang_visitChildren(self.raw, collect, (&raw mut list).cast()));
        list.into_iter().map(|raw| self.with(raw)).collect()
    }

    /// All declarations of one variable are the same.
    pub fn identity(self) -> Identity {
        if self.is_expression() {
            return Identity(self.raw.2[1].addr());
        }
        Identity(ask!(self.library, clang_getCanonicalCursor(self.raw)).2[0].addr())
    }

    pub fn name(self) -> String {
        self.library.take(ask!(self.library, clang_getCursorSpelling(self.raw)))
    }

    /// The spelling of a literal, which may come from a macro.
    pub fn spelling(self) -> Option<String> {
        let library = self.library;
        let (unit, location) = (
            ask!(library, clang_Cursor_getTranslationUnit(self.raw)),
            ask!(library, clang_getCursorLocation(self.raw)),
        );
        let (range, mut tokens, mut count) = (ask!(library, clang_getRange(location, location)), null_mut(), 0);
        // SAFETY: the call gives `count` tokens, which are ours to free.
        unsafe {
            (library.clang_tokenize)(unit, range, &mut tokens, &mut count);
            let spelling = (count > 0).then(|| library.take((library.clang_getTokenSpelling)(unit, *tokens)));
            (library.clang_disposeTokens)(unit, tokens, count);
            spelling
        }
    }

    pub fn operator(self) -> String {
        let library = self.library;
        library.take(if self.kind() == Kind::Unary {
            let kind = ask!(library, clang_getCursorUnaryOperatorKind(self.raw));
            ask!(library, clang_getUnaryOperatorKindSpelling(kind))
        } else {
            let kind = ask!(library, clang_getCursorBinaryOperatorKind(self.raw));
            ask!(library, clang_getBinaryOperatorKindSpelling(kind))
        })
    }

    /// What a name stands for.
    pub fn declaration(self) -> Self {
        self.with(ask!(self.library, clang_getCursorReferenced(self.raw)))
    }

    pub fn initializer(self) -> Option<Self> {
        Some(self.with(ask!(self.library, clang_Cursor_getVarDeclInitializer(self.raw))))
            .filter(|node| node.is_expression())
    }

    pub fn has_static_storage(self) -> bool {
        ask!(self.library, clang_Cursor_hasVarDeclGlobalStorage(self.raw)) == 1
    }

    pub fn has_attributes(self) -> bool {
        ask!(self.library, clang_Cursor_hasAttrs(self.raw)) != 0
    }

    pub fn is_in_system_header(self) -> bool {
        let location = ask!(self.library, clang_getCursorLocation(self.raw));
        ask!(self.library, clang_Location_isInSystemHeader(location)) != 0
    }

    /// Its file and line.
    pub fn place(self) -> String {
        self.library.describe(ask!(self.library, clang_getCursorLocation(self.raw)))
    }

    /// Its bytes in preprocessed text.
    pub fn range(self) -> Range<usize> {
        let offset = |location| {
            let mut offset = 0;
            ask!(self.library, clang_getFileLocation(location, null_mut(), null_mut(), null_mut(), &mut offset));
            offset as usize
        };
        let range = ask!(self.library, clang_getCursorExtent(self.raw));
        offset(ask!(self.library, clang_getRangeStart(range)))..offset(ask!(self.library, clang_getRangeEnd(range)))
    }

    fn raw_type(self) -> RawType {
        let ty = ask!(self.library, clang_getCursorType(self.raw));
        ask!(self.library, clang_getCanonicalType(ty))
    }

    /// Whether it is `const` and not `volatile`.
    pub fn is_unchanging(self) -> bool {
        let ty = self.raw_type();
        ask!(self.library, clang_isConstQualifiedType(ty)) != 0
            && ask!(self.library, clang_isVolatileQualifiedType(ty)) == 0
    }

    pub fn is_vector(self) -> bool {
        matches!(self.raw_type().0, 113 | 176)
    }

    pub fn ty(self) -> Option<Type> {
        self.classify(self.raw_type())
    }

    fn classify(self, ty: RawType) -> Option<Type> {
        let library = self.library;
        Some(match ty.0 {
            3 => Type::Bool,
            4..=20 => Type::Integer { bytes: ask!(library, clang_Type_getSizeOf(ty)) as u32, is_signed: ty.0 >= 13 },
            21 => Type::Real(Precision::Float),
            22 => Type::Real(Precision::Double),
            23 => Type::Real(Precision::LongDouble),
            30 => Type::Real(Precision::Quadruple),
            100 => match self.classify(ask!(library, clang_getElementType(ty)))? {
                Type::Real(precision) => Type::Complex(precision),
                _ => return None,
            },
            106 => {
                let declaration = ask!(library, clang_getTypeDeclaration(ty));
                let integer = ask!(library, clang_getEnumDeclIntegerType(declaration));
                self.classify(ask!(library, clang_getCanonicalType(integer)))?
            }
            _ => return None,
        })
    }

    /// Side effects are passed over.
    pub fn folded(self) -> Option<Folded> {
        let library = self.library;
        let result = Some(ask!(library, clang_Cursor_Evaluate(self.raw))).filter(|result| !result.is_null())?;
        let folded = match ask!(library, clang_EvalResult_getKind(result)) {
            1 if ask!(library, clang_EvalResult_isUnsignedInt(result)) != 0 => {
                Some(Folded::Integer(ask!(library, clang_EvalResult_getAsUnsigned(result)).into()))
            }
            1 => Some(Folded::Integer(ask!(library, clang_EvalResult_getAsLongLong(result)).into())),
            2 => Some(Folded::Real(ask!(library, clang_EvalResult_getAsDouble(result)))),
            _ => None,
        };
        // SAFETY: the result is ours, and is not used again.
        unsafe { (library.clang_EvalResult_dispose)(result) };
        folded
    }
}
