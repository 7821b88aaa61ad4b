//! `symrs cc`: clang makes what the build asked for, and then we add the sources' bitcode to it.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs,
    io::{self, IsTerminal, Read, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use object::{Object, ObjectSection};

use super::{
    arguments::{Invocation, Product, end_of_options, expand_response_files, rejected_flags},
    edited,
    exports::Exports,
    library::Member,
    object::read_binary,
    stored,
};
use crate::{
    Error, Sources,
    frontend::{
        bitcode::NEWEST_LLVM,
        civl,
        clang::{self, Clang},
        in_parallel,
    },
};

/// What gcc 12 only warns of, and clang 19 refuses.
const OLD_STYLE_C: [&str; 5] = [
    "-Wno-error=implicit-function-declaration",
    "-Wno-error=implicit-int",
    "-Wno-error=int-conversion",
    "-Wno-error=incompatible-function-pointer-types",
    "-Wno-error=return-type",
];

/// Acts as a C compiler with these `arguments`, on this process's standard streams, and returns its exit code.
/// The objects, libraries and executables that it writes carry bitcode for [`verify`](crate::verify).
///
/// # Errors
/// When clang cannot be run. A source that does not compile gives clang's messages and exit code.
pub fn cc(arguments: &[OsString]) -> Result<u8, Error> {
    let folder = env::current_dir().map_err(Error::io("."))?;
    let clang = Clang::new(&Sources::default())?;
    let mut native = Native { clang: &clang, arguments: arguments.to_vec(), ignored_flags: Vec::new(), input: None };
    let mut invocation = Invocation::parse(&expand_response_files(arguments.to_vec(), &folder));
    if invocation.sources.iter().any(|source| source == Path::new("-")) {
        io::stdin().read_to_end(native.input.insert(Vec::new())).map_err(Error::io("the standard input"))?;
    }
    native.do_without_missing_openmp();
    let code = native.run(&invocation, &folder)?;
    if code != 0 || invocation.product == Product::Other {
        return Ok(code);
    }

    invocation.flags.retain(|flag| !native.ignored_flags.iter().any(|ignored| flag == ignored.as_str()));
    if invocation.product != Product::Objects
        && let Some(error) = edited_operand(arguments, &folder)
    {
        eprintln!("symrs cc: warning: the output lacks bitcode: {error}");
        let output = output_of(&invocation, "".as_ref());
        return if output.is_file() {
            objcopy("--remove-section", stored::SECTION.as_ref(), &output).map(|()| 0)
        } else {
            Ok(0)
        };
    }
    let clang = clang.for_build(&folder, &invocation.flags);
    let outputs = in_parallel(&invocation.sources, |source| {
        let output = output_of(&invocation, source);
        // A probe may send its output to /dev/null.
        output.is_file().then(|| native.record(&clang, source, &output).map(|record| (output, record)))
    });
    for output in outputs.into_iter().flatten() {
        // The build itself has succeeded, so it goes on.
        if let Err(error) = output.and_then(|(output, record)| append_to_section(&output, &record)) {
            eprintln!("symrs cc: warning: the output lacks bitcode: {error}");
        }
    }
    Ok(0)
}

/// The refusal of an object or an archive whose symbols were edited. A linked file would no longer show that.
fn edited_operand(arguments: &[OsString], folder: &Path) -> Option<Error> {
    let split = |word: OsString| match word.to_str().and_then(|word| word.strip_prefix("-Wl,")) {
        Some(list) => list.split(',').map(OsString::from).collect(),
        None => vec![word],
    };
    let words: Vec<_> = expand_response_files(arguments.to_vec(), folder).into_iter().flat_map(split).collect();
    let words = &expand_response_files(words, folder);
    let values = |flag: &'static str| {
        words.iter().enumerate().filter_map(move |(index, word)| match word.to_str()?.strip_prefix(flag)? {
            "" => words.get(index + 1)?.to_str(),
            value => Some(value),
        })
    };
    let mut folders = Vec::from_iter(values("-L").chain(values("--library-path=")).map(PathBuf::from));
    folders.extend(env::var_os("LIBRARY_PATH").iter().flat_map(env::split_paths));
    let file_name = |name: &str| name.strip_prefix(':').map_or_else(|| format!("lib{name}.a"), String::from);
    let names = values("-l").chain(values("--library=")).map(file_name);
    let libraries = names.flat_map(|name| folders.iter().map(move |folder| folder.join(&name)));
    // The linker goes by what a file holds, whatever its name.
    let files = words.iter().map(PathBuf::from).chain(libraries).filter(|path| path.is_file());
    let mut refusals = files.filter_map(|path| read_binary(&path, &fs::read(&path).ok()?).err());
    refusals.find(|error| matches!(error, Error::BadFile { problem, .. } if problem.ends_with(edited::WAS_EDITED)))
}

fn output_of(invocation: &Invocation, source: &Path) -> PathBuf {
    invocation.output.clone().unwrap_or_else(|| match invocation.product {
        Product::Objects => Path::new(source.file_name().unwrap_or_default()).with_extension("o"),
        _ => "a.out".into(),
    })
}

/// The compilation that the build asked for.
struct Native<'a> {
    clang: &'a Clang,
    arguments: Vec<OsString>,
    ignored_flags: Vec<String>,
    /// The standard input, when it is a source, which has to be compiled twice.
    input: Option<Vec<u8>>,
}

impl Native<'_> {
    /// Runs clang, and again without any flags that only gcc knows. A flag that gcc refuses too stays an
    /// error, so that a probe for it gets a true answer.
    fn run(&mut self, invocation: &Invocation, folder: &Path) -> Result<u8, Error> {
        loop {
            let output = clang::capture(self.command(invocation).stdout(Stdio::inherit()), self.input.as_deref());
            let output = output.map_err(|cause| clang::cannot_run(self.clang.program(), &cause))?;
            let mut words = expand_response_files(self.arguments.clone(), folder);
            let rejected = rejected_flags(&words, &String::from_utf8_lossy(&output.stderr));
            if output.status.success() || rejected.is_empty() || !accepts("gcc".as_ref(), "-c", &rejected) {
                // Nobody is left to tell if the messages cannot be written.
                let _ = io::stderr().write_all(&output.stderr);
                return Ok(output.status.code().map_or(1, |code| code as u8));
            }
            eprintln!("symrs cc: warning: ignoring options that only gcc knows: {}", rejected.join(" "));
            words.retain(|word| !rejected.iter().any(|flag| word == flag.as_str()));
            self.arguments = words;
            self.ignored_flags.extend(rejected.into_iter().filter(|flag| !flag.starts_with("-W")));
        }
    }

    fn command(&self, invocation: &Invocation) -> Command {
        let mut command = Command::new(self.clang.program());
        command.stdin(Stdio::inherit());
        if io::stderr().is_terminal() {
            command.arg("-fcolor-diagnostics");
        }
        if invocation.sources.is_empty() && invocation.product != Product::Other {
            command.args(&self.arguments);
            return command;
        }
        command.arg("--start-no-unused-arguments");
        if !invocation.flags.iter().any(|flag| flag == "-Werror") {
            command.args(OLD_STYLE_C);
        }
        let (options, operands) = self.arguments.split_at(end_of_options(&self.arguments));
        command.arg("-idirafter").arg(self.clang.headers()).arg("--end-no-unused-arguments").args(options);
        if invocation.product != Product::Other {
            // Link-time optimisation would leave no native object to hold the section.
            command.arg("-fno-lto");
        }
        command.args(operands);
        command
    }

    /// gcc comes with an OpenMP library, but clang's is a package of its own.
    fn do_without_missing_openmp(&mut self) {
        let is_openmp = |word: &OsString| word == "-fopenmp";
        if self.arguments.iter().any(is_openmp) && !accepts(self.clang.program(), "-shared", &["-fopenmp".into()]) {
            eprintln!("symrs cc: warning: libomp-{NEWEST_LLVM}-dev is missing, so the native code is sequential");
            self.arguments
                .iter_mut()
                .filter(|word| is_openmp(word))
                .for_each(|word| *word = clang::OPENMP_MACRO.into());
        }
    }

    fn record(&self, clang: &Clang, source: &Path, output: &Path) -> Result<Vec<u8>, Error> {
        let mut code = match &self.input {
            Some(text) if source == Path::new("-") => civl::compile_input_for_build(clang, source, text)?,
            _ => civl::compile_for_build(clang, source)?,
        };
        code.ignored_flags.extend(self.ignored_flags.iter().cloned());
        let bytes = fs::read(output).map_err(Error::io(output))?;
        let native_roles = object::File::parse(&*bytes).map(|file| edited::roles(&file)).unwrap_or_default();
        Ok(stored::encode(Member { exports: Exports { native_roles, ..Exports::of(&code)? }, code }))
    }
}

/// Whether the compiler can build an empty file with these flags.
fn accepts(compiler: &Path, mode: &str, flags: &[String]) -> bool {
    let Ok(scratch) = tempfile::tempdir() else { return false };
    let mut command = Command::new(compiler);
    command.current_dir(scratch.path()).args(flags).args([mode, "-xc", "/dev/null", "-o", "probe"]);
    command.output().is_ok_and(|output| output.status.success())
}

/// A linked file may already have the section, from the objects that went into it.
fn append_to_section(output: &Path, record: &[u8]) -> Result<(), Error> {
    let bytes = fs::read(output).map_err(Error::io(output))?;
    let file = object::File::parse(&*bytes)
        .map_err(|cause| Error::BadFile { path: output.into(), problem: format!("this is not an object ({cause})") })?;
    let existing = file.section_by_name(stored::SECTION).and_then(|section| section.data().ok());

    let mut contents = tempfile::NamedTempFile::new().map_err(Error::io(env::temp_dir()))?;
    contents.write_all(&[existing.unwrap_or_default(), record].concat()).map_err(Error::io(contents.path()))?;
    let mut assignment = OsString::from(format!("{}=", stored::SECTION));
    assignment.push(contents.path());
    objcopy(if existing.is_some() { "--update-section" } else { "--add-section" }, &assignment, output)
}

fn objcopy(action: &str, value: &OsStr, output: &Path) -> Result<(), Error> {
    // LLVM's comes first because it knows every target that clang does.
    let tools = [&format!("llvm-objcopy-{NEWEST_LLVM}"), "llvm-objcopy", "objcopy"];
    let tool = tools.into_iter().find_map(clang::on_path);
    let tool = tool.ok_or_else(|| Error::Tool("cannot find objcopy; install it (apt install binutils)".into()))?;
    let result = Command::new(&tool).arg(action).arg(value).arg(clang::as_operand(output)).output();
    let result = result.map_err(Error::io(&tool))?;
    if !result.status.success() {
        return Err(Error::Tool(String::from_utf8_lossy(&result.stderr).trim_end().into()));
    }
    Ok(())
}
