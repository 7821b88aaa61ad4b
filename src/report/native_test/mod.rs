//! A counterexample as one plain C file, which builds and fails without symrs.
//!
//! The file holds the counterexample's values, a native harness for the driver API, and a copy of
//! the driver. The code under test stays outside it.

mod civl;
mod copy;
mod driver;
mod library;
mod literal;
mod rewrite;
mod syntax;
mod values;

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use self::driver::Driver;
use super::{Kind, Report, Violation};
use crate::{Error, Options, Sources};

/// A counterexample as a C program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NativeTest {
    /// The file's contents. The copied sources keep their own encoding.
    pub text: Vec<u8>,
    /// A shell command that builds and runs it, from the current folder.
    pub command: String,
    /// Reasons why it may not fail, as sentences.
    pub caveats: Vec<String>,
}

impl NativeTest {
    /// How every such file starts.
    pub const FIRST_WORDS: &str = "// A counterexample from symrs";

    /// The test for a violation in the report of a run, to be stored at `path`, whose folder exists.
    ///
    /// # Errors
    /// When the driver's source cannot be read, or the violation cannot be put as a C program.
    pub fn new(
        report: &Report,
        violation: &Violation,
        sources: &Sources,
        options: &Options,
        path: &Path,
    ) -> Result<Self, Error> {
        let folder = std::path::absolute(path).and_then(|path| fs::canonicalize(path.parent().unwrap_or(&path)));
        let driver = Driver::new(violation, sources, &options.entry, folder.map_err(Error::io(path))?)?;

        let command = build_command(violation, sources, &driver, path);
        let mut caveats = values::caveats(violation);
        if violation.kind == Kind::OutputRead {
            caveats
                .push("reading an $output is no error in plain C, so the test runs that path but does not fail".into());
        }
        if violation.kind == Kind::InputWrite && !driver.arrays.is_empty() {
            caveats.push("the test cannot catch a write to an $input array that has run-time extents".into());
        }
        if driver.mentions("__symrs_forall") {
            caveats.push("a quantifier without bounds is tried at 0 only".into());
        }
        if sources.compile_database.is_some() {
            caveats.push("add the library that the compile database describes to the command".into());
        }

        let mut head = introduction(violation, &command, &driver.copied, &caveats);
        head += &values::tables(violation, options, &driver.arrays)?;
        if driver.survey.is_civl {
            head += "#define SYMRS_NO_DOLLARS\n";
        }
        if violation.kind == Kind::InputWrite {
            head += "#define symrs_input __attribute__((section(\"symrs_inputs\")))\n";
        }
        head += concat!("\n", include_str!("harness.c"));
        head += &sanitizer_options(violation.kind, options);
        if let Some(digits) = values::failed_allocations(violation) {
            head += &format!("\n#define SYMRS_ALLOCATIONS \"{digits}\"\n{}", include_str!("allocations.c"));
        }
        let library = library::needed_by(&driver, violation);
        let mut text = [head.as_bytes(), &library, b"\n// ---- The driver.\n\n", &driver.text].concat();

        let line = text.iter().filter(|&&byte| byte == b'\n').count() + 2;
        let name = literal::string(&path.to_string_lossy());
        text.extend(format!("#line {line} {name}\n\n// ---- The inputs.\n\n").bytes());
        text.extend(start(report, violation, options, &driver)?.bytes());
        Ok(Self { text, command, caveats })
    }
}

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|extension| extensions.iter().any(|known| extension == *known))
}

/// The path from the current folder, if the file lies under it.
fn from_here(file: &Path) -> PathBuf {
    env::current_dir().ok().and_then(|here| file.strip_prefix(here).ok()).unwrap_or(file).into()
}

fn introduction(violation: &Violation, command: &str, copied: &[String], caveats: &[String]) -> String {
    let place = &violation.location;
    let mut text = format!(
        "{} at {}:{}: {}\n\nBuild and run it with gcc or clang:\n\n  {command}\n\n\
         It exits with 0 once the defect is gone, and with 77 if the inputs break an assumption.\n",
        violation.kind, place.file, place.line, violation.message
    );
    if !copied.is_empty() {
        text += &format!(
            "It holds a copy of {}: leave that off the command, and make any change here too.\n",
            copied.join(", ")
        );
    }
    text.extend(caveats.iter().map(|caveat| format!("Note: {caveat}.\n")));
    format!("{} {}.\n//\n{}\n", NativeTest::FIRST_WORDS, env!("CARGO_PKG_VERSION"), literal::comment(&text))
}

fn build_command(violation: &Violation, sources: &Sources, driver: &Driver, path: &Path) -> String {
    let text = |path: &Path| path.to_string_lossy().into_owned();
    let kind = violation.kind;
    let compiler: &[&str] = match kind {
        Kind::Assertion
        | Kind::ExitStatus
        | Kind::NonTermination
        | Kind::InputWrite
        | Kind::OutputRead
        | Kind::Domain => &["cc", "-g"],
        Kind::Uninitialized => &["clang", "-g", "-fsanitize=memory"],
        Kind::InvalidCast => &["cc", "-g", "-fsanitize=undefined,float-cast-overflow"],
        Kind::DivisionByZero => &["cc", "-g", "-fsanitize=undefined,float-divide-by-zero"],
        Kind::InvalidPointer => &["cc", "-g", "-fsanitize=address,undefined,pointer-compare,pointer-subtract"],
        // Inlined, a short memcpy escapes the sanitizer.
        Kind::Overlap => &["cc", "-g", "-fsanitize=address", "-fno-builtin"],
        _ => &["cc", "-g", "-fsanitize=address,undefined"],
    };
    let mut words: Vec<String> = compiler.iter().map(|&word| word.into()).collect();
    if driver.survey.is_civl && kind != Kind::Uninitialized {
        // That is how an array value that was never set is told from one that was.
        words.push("-ftrivial-auto-var-init=zero".into());
    }
    if !violation.functions.is_empty() && kind != Kind::Overlap {
        // An $abstract function may have a name that the compiler knows.
        words.push("-fno-builtin".into());
    }
    if values::failed_allocations(violation).is_some() {
        words.push("-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc".into());
    }
    words.extend(sources.optimization.iter().map(|level| format!("-O{level}")));
    words.extend(sources.include_dirs.iter().map(|folder| format!("-I{}", text(folder))));
    words.extend(sources.system_include_dirs.iter().map(|folder| format!("-isystem{}", text(folder))));
    words.extend(sources.defines.iter().map(|define| format!("-D{define}")));
    words.extend(sources.clang_flags.iter().cloned());
    let program = text(&Path::new(".").join(path.with_extension("")));
    words.extend([text(path)].into_iter().chain(driver.others.iter().map(|file| text(file))));
    words.extend(["-lm".into(), "-o".into(), program.clone()]);
    let quote = |word: &String| {
        let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=,./+".contains(character));
        if is_plain { word.clone() } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
    };
    format!("{} && {}", words.iter().map(quote).collect::<Vec<_>>().join(" "), quote(&program))
}

/// Makes the sanitizers stop at a finding, and look for what symrs found.
fn sanitizer_options(kind: Kind, options: &Options) -> String {
    let leaks = u8::from(!options.disabled_checks.contains(&Kind::MemoryLeak));
    let address = format!("detect_leaks={leaks}:detect_stack_use_after_return=1:detect_invalid_pointer_pairs=1");
    // A stale copy of the pointer on the stack would hide the leak.
    let leak = if kind == Kind::MemoryLeak { "use_stacks=0:use_registers=0" } else { "" };
    let settings = [("asan", address.as_str()), ("lsan", leak), ("ubsan", "halt_on_error=1")];
    let function =
        |(name, text): (&str, &str)| format!("\nconst char *__{name}_default_options(void) {{ return \"{text}\"; }}");
    settings.map(function).concat() + "\n"
}

/// The code that sets the inputs and starts the driver.
fn start(report: &Report, violation: &Violation, options: &Options, driver: &Driver) -> Result<String, Error> {
    let mut text: String = rewrite::abstract_functions(&syntax::tokens(&driver.text)).into_values().collect();
    let mut body = values::assignments(report, violation, &driver.arrays)?;
    match violation.kind {
        Kind::NonTermination => {
            text += "unsigned alarm(unsigned);\n";
            body += "  alarm(5); // Still running by then counts as failing.\n";
        }
        Kind::Domain | Kind::DivisionByZero | Kind::InvalidCast => {
            body += "#ifdef __SSE2__\n  // Trap on an invalid operation and on a division by zero.\n  \
                     __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() & ~0x280u);\n#endif\n";
        }
        Kind::InputWrite => {
            // The inputs have whole pages to themselves, so a write to one faults.
            text += "__asm__(\".pushsection symrs_inputs, \\\"aw\\\"\\n.subsection 1\\n.balign 4096\\n.popsection\");\n\
                     extern char __start_symrs_inputs[], __stop_symrs_inputs[];\n\
                     int mprotect(void *, __SIZE_TYPE__, int);\n";
            body += "  mprotect(__start_symrs_inputs, __stop_symrs_inputs - __start_symrs_inputs, 1); // Read only.\n";
        }
        _ => {}
    }
    text += &format!("__attribute__((constructor(101))) static void symrs_test_set_inputs(void) {{\n{body}}}\n");

    let entry = if options.entry == "main" { "symrs_test_main" } else { &options.entry };
    if driver.has_main || options.entry != "main" {
        if !driver.mentions(entry) {
            text += &format!("\nvoid {entry}(void);\n");
        }
        text += &format!(
            "\n// The driver may have any of main's signatures, and what it returns is no failure.\n#undef main\n\
             __attribute__((no_sanitize(\"undefined\"))) int main(int symrs_count, char **symrs_arguments) {{\n  \
             void (*volatile symrs_entry)(void) = (void (*)(void)){entry};\n  \
             ((void (*)(int, char **))symrs_entry)(symrs_count, symrs_arguments);\n  return 0;\n}}\n"
        );
    }
    Ok(text)
}
