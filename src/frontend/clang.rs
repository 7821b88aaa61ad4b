//! Running clang to turn C into bitcode.

use std::{
    borrow::Cow,
    env,
    ffi::{OsStr, OsString},
    fs,
    io::{BufRead, BufReader, Read, Write},
    os::unix::ffi::{OsStrExt, OsStringExt},
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
    thread,
};

use super::{
    bitcode::NEWEST_LLVM,
    builds::rejected_flags,
    constants::{self, Constants, Text},
    include_dir,
    linker::ABSTRACT_SECTION,
    unit::Code,
};
use crate::{Error, Literals, Sources};

const OLDEST_CLANG: u32 = 14;
/// The value of `_OPENMP` under clang 19's `-fopenmp`.
pub(super) const OPENMP_MACRO: &str = "-D_OPENMP=202011";
/// Keeps clang and LLVM from computing a call of an `$abstract` function that is named `fmax` or `exp`. No attribute
/// of a declaration does that, and a call that was folded leaves no trace, so only the sources tell the need.
const NO_BUILTINS: &str = "-fno-builtin";

/// A clang, and the flags with which it compiles the user's sources.
#[derive(Clone)]
pub(crate) struct Clang {
    program: PathBuf,
    headers: PathBuf,
    flags: Vec<OsString>,
    /// The working folder of the build that some of the flags are from.
    build_folder: Option<PathBuf>,
    keeps_constants: bool,
}

impl Clang {
    pub fn new(sources: &Sources) -> Result<Self, Error> {
        let clang = Self {
            program: find()?,
            headers: include_dir()?,
            flags: Vec::new(),
            build_folder: None,
            keeps_constants: true,
        };
        let no_builtins = clang.mention_abstract_functions(&sources.files).then_some(NO_BUILTINS);
        Ok(clang.with_flags(flags_of(sources)?).with_flags(no_builtins))
    }

    /// The same compiler with more flags, which come last.
    pub fn with_flags(&self, flags: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        let mut clang = self.clone();
        clang.flags.extend(flags.into_iter().filter_map(|flag| adapt(flag.into())));
        clang
    }

    /// The same compiler with more flags, which those that it has can override.
    pub fn with_earlier_flags(&self, flags: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { flags: Vec::new(), ..self.clone() }.with_flags(flags).with_flags(&self.flags)
    }

    /// Runs in a build's folder with its flags, and does without those that clang does not know.
    pub fn for_build(&self, folder: &Path, flags: &[OsString]) -> Self {
        let mut clang = Self { build_folder: Some(folder.into()), ..self.clone() };
        for index in 1..clang.flags.len() {
            if ["-I", "-isystem", "-include"].iter().any(|option| clang.flags[index - 1] == *option) {
                clang.flags[index] = absolute(clang.flags[index].as_ref()).into();
            }
        }
        clang.with_earlier_flags(flags)
    }

    /// The same compiler, for code that will be read in only this way.
    pub fn for_literals(self, literals: Literals) -> Self {
        Self { keeps_constants: literals == Literals::Simplest, ..self }
    }

    pub(super) fn keeps_constants(&self) -> bool {
        self.keeps_constants
    }

    /// The text of the macros that the flags define, if they do nothing else to the source.
    pub(super) fn macro_flags(&self) -> Option<Vec<u8>> {
        let (mut flags, mut text) = (self.flags.iter().map(|flag| flag.as_bytes()), Vec::new());
        while let Some(flag) = flags.next() {
            match flag {
                b"-D" => text.extend(flags.next()?.iter().chain(b"\n")),
                [b'-', b'O' | b'U', ..] => {}
                _ => return None,
            }
        }
        Some(text)
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    pub fn headers(&self) -> &Path {
        &self.headers
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }

    /// Compiles the file as C, whatever its name.
    pub fn compile(&self, source: &Path) -> Result<Code, Error> {
        let is_preprocessed = source.extension() == Some("i".as_ref());
        let language = if is_preprocessed { "cpp-output" } else { "c" };
        let text = is_preprocessed.then(|| fs::read(source)).transpose().map_err(Error::io(source))?;
        let code = constants::keep(self, source, text.as_deref().map_or(Text::File, Text::Preprocessed), || {
            self.run(self.for_bitcode(source).args(["-x", language]).arg(self.operand(source)), source, None)
        })?;
        if !self.has_flag(NO_BUILTINS) && self.mention_abstract_functions(&code.dependencies) {
            return self.with_flags([NO_BUILTINS]).compile(source);
        }
        Ok(code)
    }

    fn mention_abstract_functions(&self, files: &[PathBuf]) -> bool {
        let mut texts = files.iter().filter(|file| !file.starts_with(&self.headers)).filter_map(|file| text_of(file));
        texts.any(|text| mentions_abstract_function(&text))
    }

    /// Preprocesses the file as C. The result's `bytes` are text, with line markers.
    pub fn preprocess(&self, source: &Path) -> Result<Code, Error> {
        self.run(self.command().args(["-E", "-x", "c"]).arg(self.operand(source)), source, None)
    }

    /// Compiles C that stands in for `source`. Line markers in it should say where each line is from.
    pub fn compile_text(&self, source: &Path, text: &[u8], is_preprocessed: bool) -> Result<Code, Error> {
        let clang = self.with_flags(mentions_abstract_function(text).then_some(NO_BUILTINS));
        let (language, whole) =
            if is_preprocessed { ("cpp-output", Text::Preprocessed(text)) } else { ("c", Text::Source(text)) };
        constants::keep(&clang, source, whole, || {
            clang.run(clang.for_bitcode(source).args(["-x", language, "-"]), source, Some(text))
        })
    }

    /// The preprocessed file, or the text that stands in for it, with the definitions of its macros.
    pub(super) fn preprocess_with_macros(&self, source: &Path, text: Option<&[u8]>) -> Result<Vec<u8>, Error> {
        let operand = if text.is_some() { "-".into() } else { self.operand(source) };
        Ok(self.run(self.command().args(["-E", "-dD", "-x", "c"]).arg(operand), source, text)?.bytes)
    }

    /// Textual IR for preprocessed C, which [`Self::optimise`] has yet to see if there is to be any optimisation.
    pub(super) fn translate(&self, source: &Path, text: &[u8]) -> Result<Vec<u8>, Error> {
        let mut command = self.for_bitcode(source);
        command.args(if self.optimises() { &["-Xclang", "-disable-llvm-passes"][..] } else { &[] });
        Ok(self.run(command.args(["-S", "-undef", "-x", "cpp-output", "-"]), source, Some(text))?.bytes)
    }

    pub(super) fn optimise(&self, source: &Path, code: &[u8]) -> Result<Vec<u8>, Error> {
        Ok(self.run(self.for_bitcode(source).args(["-x", "ir", "-"]), source, Some(code))?.bytes)
    }

    pub(super) fn optimises(&self) -> bool {
        self.flags.iter().rfind(|flag| flag.as_bytes().starts_with(b"-O")).is_some_and(|level| level != "-O0")
    }

    /// The flags that bear on what preprocessed C means: the target, the standard and the sizes of types.
    pub(super) fn language_flags(&self) -> Vec<OsString> {
        let wanted = ["-std=", "--std=", "-ansi", "--target=", "-m", "-f"];
        let unwanted = ["-mllvm", "-fplugin", "-fpass-plugin", "-fmodule", "-fprofile", "-fsanitize"];
        let flags: Vec<_> = self.flags.iter().map(|flag| flag.to_string_lossy()).collect();
        let pick = |(index, flag): (usize, &Cow<'_, str>)| match flags[..index].last().map(|before| &**before) {
            Some("-target") => Some(format!("--target={flag}")),
            Some("--std") => Some(format!("-std={flag}")),
            Some("-Xclang" | "-mllvm") => None,
            _ => {
                let is_among = |starts: &[&str]| starts.iter().any(|start| flag.starts_with(start));
                (is_among(&wanted) && !is_among(&unwanted)).then(|| flag.to_string())
            }
        };
        flags.iter().enumerate().filter_map(pick).map(Into::into).collect()
    }

    /// All the flags, if with them the libclang in this process reads a source as this compiler does, and does no more.
    pub(super) fn flags_for_libclang(&self) -> Option<Vec<OsString>> {
        let plain = ["-I", "-D", "-U", "-O", "-isystem", "-iquote", "-include"];
        let language = self.language_flags();
        let is_plain = |flag: &OsString| {
            !matches!(flag.as_bytes().first(), Some(b'-' | b'@'))
                || plain.iter().any(|start| flag.as_bytes().starts_with(start.as_bytes()))
                || language.contains(flag)
        };
        let is_same = self.program.ends_with(format!("clang-{NEWEST_LLVM}")) && !self.runs_elsewhere();
        (is_same && self.flags.iter().all(is_plain)).then(|| self.command().get_args().map(Into::into).collect())
    }

    /// Where the relative paths in clang's output start.
    pub(super) fn folder(&self) -> &Path {
        self.build_folder.as_deref().filter(|folder| folder.is_dir()).unwrap_or(Path::new(""))
    }

    fn runs_elsewhere(&self) -> bool {
        self.build_folder.is_some() && self.build_folder != env::current_dir().ok()
    }

    fn operand(&self, source: &Path) -> PathBuf {
        if self.runs_elsewhere() { absolute(source) } else { as_operand(source) }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        // Without warnings, clang also accepts the old-style C that gcc does. We read the two that are left.
        command.args(&self.flags).args([
            "-Wno-everything",
            "-Wsource-uses-openmp",
            "-Winteger-overflow",
            "-fno-crash-diagnostics",
        ]);
        command.args(["-fdiagnostics-show-option", "-fno-color-diagnostics", "-D__SYMRS_BITCODE"]);
        command.arg("-isystem").arg(&self.headers);
        command
    }

    fn for_bitcode(&self, source: &Path) -> Command {
        let mut command = self.command();
        command.args(["-g", "-c", "-emit-llvm"]);
        if !self.optimises() {
            // Gives locals their lifetime markers, which -O0 otherwise omits. It adds no sanitizer.
            command.args(["-Xclang", "-fsanitize-address-use-after-scope"]);
        }
        if source.is_absolute() && self.build_folder.is_none() {
            // Otherwise clang strips from the path what it has in common with the working folder.
            command.arg("-fdebug-compilation-dir=.");
        }
        command
    }

    fn run(&self, template: &Command, source: &Path, input: Option<&[u8]>) -> Result<Code, Error> {
        let rule = tempfile::NamedTempFile::new().map_err(Error::io(env::temp_dir()))?;
        let mut arguments: Vec<OsString> = template.get_args().map(Into::into).collect();
        let mut ignored_flags = Vec::new();
        let output = loop {
            let mut command = Command::new(&self.program);
            command.args(&arguments).args(["-Xclang", "-v", "-o", "-", "-MD", "-MT", "unit", "-MF"]).arg(rule.path());
            // A build that has not run yet may lack its folders.
            if let Some(folder) = self.build_folder.as_ref().filter(|folder| folder.is_dir()) {
                command.current_dir(folder);
            }
            let output = capture(command.stdout(Stdio::piped()), input);
            let output = output.map_err(|cause| cannot_run(&self.program, &cause))?;
            let rejected = rejected_flags(&arguments, &String::from_utf8_lossy(&output.stderr));
            if output.status.success() || rejected.is_empty() || self.build_folder.is_none() {
                break output;
            }
            arguments.retain(|word| !rejected.iter().any(|flag| word == flag.as_str()));
            ignored_flags.extend(rejected);
        };
        let (messages, mut files) = take_search_path(&output.stderr);
        if !output.status.success() || (output.stdout.is_empty() && input.is_none()) {
            return Err(if messages.trim().is_empty() {
                cannot_run(&self.program, &format!("it gave no result for {} ({})", source.display(), output.status))
            } else {
                Error::Compile(format!("cannot compile {}:\n{}", source.display(), messages.trim_end()))
            });
        }
        let folder = self.build_folder.clone().unwrap_or_default();
        files.extend(prerequisites(&fs::read(rule.path()).unwrap_or_default()));
        Ok(Code {
            name: source.display().to_string(),
            ignores_openmp: messages.contains("[-Wsource-uses-openmp]"),
            folded_overflows: messages.lines().filter_map(folded_overflow).collect(),
            bytes: output.stdout,
            ignored_flags,
            constants: Constants::default(),
            is_c_read_as_civl: false,
            dependencies: files.into_iter().map(|file| folder.join(file)).collect(),
        })
    }
}

fn mentions_abstract_function(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    ["$abstract", "symrs_abstract", ABSTRACT_SECTION].iter().any(|mark| text.contains(mark))
}

/// The contents of a file, unless it is binary, or a pipe that can be read only once.
fn text_of(path: &Path) -> Option<Vec<u8>> {
    let (mut reader, mut text) = (BufReader::new(path.is_file().then(|| fs::File::open(path).ok())??), Vec::new());
    (!reader.fill_buf().ok()?.contains(&0) && reader.read_to_end(&mut text).is_ok()).then_some(text)
}

/// The file and the line of a warning such as `a.c:3:9: warning: overflow in expression [-Winteger-overflow]`.
fn folded_overflow(message: &str) -> Option<(String, u32)> {
    let (position, _) = message.strip_suffix("[-Winteger-overflow]")?.split_once(": warning: ")?;
    let (file, line) = position.rsplit_once(':')?.0.rsplit_once(':')?;
    Some((file.into(), line.parse().ok()?))
}

fn flags_of(sources: &Sources) -> Result<Vec<OsString>, Error> {
    let mut flags: Vec<OsString> = Vec::new();
    if let Some(level) = &sources.optimization {
        if !["0", "1", "2", "3", "s", "z", "g", "fast"].contains(&level.as_str()) {
            return Err(Error::Usage(format!("-O{level} is not a level; use 0, 1, 2, 3, s, z, g or fast")));
        }
        flags.push(format!("-O{level}").into());
    }
    flags.extend(sources.include_dirs.iter().flat_map(|folder| ["-I".into(), folder.into()]));
    flags.extend(sources.system_include_dirs.iter().flat_map(|folder| ["-isystem".into(), folder.into()]));
    flags.extend(sources.defines.iter().flat_map(|define| ["-D".into(), define.into()]));
    flags.extend(sources.clang_flags.iter().map(Into::into));
    Ok(flags)
}

/// Drops the flags about warnings, and turns OpenMP off while keeping the code that is written for it.
fn adapt(flag: OsString) -> Option<OsString> {
    match flag.to_str().unwrap_or_default() {
        "-w" | "-pedantic" | "-pedantic-errors" | "-fopenmp-simd" => None,
        text if text.starts_with("-W") && !text.starts_with("-Wp,") => None,
        text if text == "-fopenmp" || text.starts_with("-fopenmp=") => Some(OPENMP_MACRO.into()),
        _ => Some(flag),
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

/// Keeps a file's name from being read as an option or a response file.
pub(super) fn as_operand(path: &Path) -> PathBuf {
    let is_ambiguous = matches!(path.as_os_str().as_bytes().first(), Some(b'-' | b'@'));
    if is_ambiguous { Path::new(".").join(path) } else { path.into() }
}

/// Runs the command to its end, and collects its standard error.
pub(super) fn capture(command: &mut Command, input: Option<&[u8]>) -> std::io::Result<Output> {
    let Some(input) = input else { return command.output() };
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let pipe = child.stdin.take();
    thread::scope(|scope| {
        // If the child stops reading, its own status says why.
        scope.spawn(|| pipe.map(|mut pipe| pipe.write_all(input)));
        child.wait_with_output()
    })
}

/// Splits clang's messages from what `-Xclang -v` adds to them: the folders in which it looks for headers, or
/// would if they existed. Each is given with a closing slash. `-include` looks in the working folder first.
fn take_search_path(stderr: &[u8]) -> (String, Vec<PathBuf>) {
    let (mut messages, mut folders, mut is_in_list) = (Vec::new(), vec![PathBuf::from("./")], false);
    for line in stderr.split_inclusive(|&byte| byte == b'\n') {
        let text = line.strip_suffix(b"\n").unwrap_or(line);
        let absent = text.strip_prefix(b"ignoring nonexistent directory \"").and_then(|rest| rest.strip_suffix(b"\""));
        let asides: [&[u8]; 3] =
            [b"clang -cc1 version ", b"ignoring duplicate directory ", b"  as it is a non-system "];
        if let Some(folder) = absent.or(text.strip_prefix(b" ").filter(|_| is_in_list)) {
            folders.push(Path::new(OsStr::from_bytes(folder)).join(""));
        } else if text.starts_with(b"#include ") && text.ends_with(b" search starts here:") {
            is_in_list = true;
        } else if !std::mem::take(&mut is_in_list) && !asides.iter().any(|aside| text.starts_with(aside)) {
            messages.extend(line);
        }
    }
    (String::from_utf8_lossy(&messages).into_owned(), folders)
}

/// The files that a make rule from `-MD` lists.
fn prerequisites(rule: &[u8]) -> Vec<PathBuf> {
    let mut words = vec![Vec::new()];
    let mut rest = rule;
    loop {
        let (byte, tail) = match rest {
            [] => break,
            [b'\\', byte @ (b' ' | b'#'), tail @ ..] | [b'$', byte @ b'$', tail @ ..] => (Some(*byte), tail),
            [b'\\', b'\n', tail @ ..] | [b' ' | b'\n', tail @ ..] => (None, tail),
            [byte, tail @ ..] => (Some(*byte), tail),
        };
        match (byte, words.last_mut()) {
            (Some(byte), Some(word)) => word.push(byte),
            _ => words.push(Vec::new()),
        }
        rest = tail;
    }
    let files = words.into_iter().skip(1).filter(|word| !word.is_empty() && word != b"<stdin>" && word != b"-");
    files.map(|word| OsString::from_vec(word).into()).collect()
}

pub(super) fn cannot_run(program: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::Tool(format!(
        "cannot run the C compiler {}: {cause}; install clang-{NEWEST_LLVM}, or set SYMRS_CLANG to a working clang",
        program.display()
    ))
}

pub(super) fn on_path(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program.as_ref())).find(|path| path.is_file())
}

/// `SYMRS_CLANG`, or else the newest clang whose bitcode we can read.
pub fn find() -> Result<PathBuf, Error> {
    if let Some(chosen) = env::var_os("SYMRS_CLANG").filter(|chosen| !chosen.is_empty()) {
        // A relative path must hold in a build's folder too.
        return Ok(if chosen.as_bytes().contains(&b'/') { absolute(chosen.as_ref()) } else { chosen.into() });
    }
    let mut versioned = (OLDEST_CLANG..=NEWEST_LLVM).rev().map(|version| format!("clang-{version}"));
    versioned.find_map(on_path).or_else(|| on_path("clang")).ok_or_else(|| {
        Error::Tool(format!(
            "cannot find clang, which compiles C for symrs; install it (apt install clang-{NEWEST_LLVM}), \
             or set SYMRS_CLANG to a clang from version {OLDEST_CLANG} to {NEWEST_LLVM}"
        ))
    })
}
