//! The command line of a gcc-like C compiler, as far as we need to understand it.

use std::{
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

/// Options whose value is the next word, and that bear on what the code means.
const KEPT_PAIRS: &str = "-I -D -U -A -B -F -include -imacros -isystem -isystem-after -iquote -idirafter -iprefix \
    -iwithprefix -iwithprefixbefore -iwithsysroot -isysroot -imultilib -ivfsoverlay --config -resource-dir -arch \
    -working-directory -mllvm -Xclang";
const DROPPED_PAIRS: &str = "-MF -MT -MQ -MJ -L -l -T -u -z -e -Xlinker -Xassembler -rpath --param -aux-info \
    -dumpbase -dumpbase-ext -dumpdir -include-pch --serialize-diagnostics -specs -wrapper --dumpbase --dumpdir";
/// Other spellings of options that take a value, after `=` or in the next word. Where the usual spelling
/// ends in `=` or is `-m`, the value is joined to it.
const SPELLINGS_WITH_VALUE: &str = "--std:-std= --stdlib:-stdlib= --rtlib:-rtlib= --sysroot:--sysroot= \
    -target:--target= --target:--target= --machine:-m --output:-o --language:-x --define-macro:-D \
    --undefine-macro:-U --assert:-A --prefix:-B --include:-include --imacros:-imacros --include-directory:-I \
    --include-directory-after:-idirafter --include-prefix:-iprefix --include-with-prefix:-iwithprefix \
    --include-with-prefix-after:-iwithprefix --include-with-prefix-before:-iwithprefixbefore \
    --library-directory:-L --for-linker:-Xlinker --for-assembler:-Xassembler --force-link:-u --specs:-specs";
/// Other spellings of options that take no value, or may take one after `=`.
const SPELLINGS: &str = "--compile:-c --preprocess:-E --assemble:-S --dependencies:-M --user-dependencies:-MM \
    --write-dependencies:-MD --write-user-dependencies:-MMD --optimize:-O --debug:-g --ansi:-ansi --verbose:-v \
    --signed-char:-fsigned-char --unsigned-char:-funsigned-char --no-standard-includes:-nostdinc --openmp:-fopenmp";
/// Options that write other files, instrument the code, or spoil the debug information.
const DROPPED: &str = "-MD -MMD -MP -MG -v -H -p -pg -pipe --coverage -coverage -ffat-lto-objects -fuse-linker-plugin";
const DROPPED_PREFIXES: &str = "-MF -MT -MQ -MJ -l -L -g -specs= -save-temps --save-temps -flto \
    -fembed-bitcode -fsanitize -fprofile -fauto-profile -ftest-coverage -fcoverage -finstrument -fplugin -fdump- \
    -fdiagnostics- -ftime- -fstack-usage -fsave-optimization -fdebug- -ffile-prefix-map -ffile-compilation-dir \
    -ftrivial-auto-var-init";
/// Options with which the compiler writes neither an object nor a linked file.
const NO_BINARY: &str = "-E -S -M -MM -fsyntax-only -emit-llvm -### --analyze --help --version -dumpversion \
    -dumpfullversion -dumpmachine";

fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// What a command makes. When it asks for several, the last of these wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Product {
    #[default]
    Linked,
    Objects,
    Other,
}

#[derive(Debug, Default)]
pub(super) struct Invocation {
    /// The options to repeat when compiling to bitcode.
    pub flags: Vec<OsString>,
    /// The inputs that are C. `-` is the standard input.
    pub sources: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub product: Product,
}

impl Invocation {
    pub fn parse(words: &[OsString]) -> Self {
        let mut this = Self::default();
        let mut language = OsString::from("none");
        let (options, operands) = words.split_at(end_of_options(words));
        let mut words = in_usual_spelling(options).into_iter();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            match &*text {
                "-o" => this.output = words.next().map(Into::into),
                "-x" => language = words.next().unwrap_or_default(),
                "-c" => this.product = this.product.max(Product::Objects),
                text if is_one_of(text, NO_BINARY) || text.starts_with("-print-") => this.product = Product::Other,
                text if is_one_of(text, DROPPED_PAIRS) => drop(words.next()),
                text if is_one_of(text, KEPT_PAIRS) => match words.next().unwrap_or_default() {
                    // A precompiled header may be missing or for other flags. CMake includes its source too.
                    value if value == "-include-pch" => drop(words.nth(1)),
                    value if value.as_encoded_bytes().starts_with(b"-W") => {}
                    value => this.flags.extend([word.clone(), value]),
                },
                text if text.starts_with("-o") => this.output = Some(text[2..].into()),
                text if text.starts_with("-x") => language = text[2..].into(),
                text if is_one_of(text, DROPPED)
                    || DROPPED_PREFIXES.split(' ').any(|start| text.starts_with(start)) => {}
                text if text.starts_with('-') && text != "-" => this.flags.push(word.clone()),
                _ if is_c(word.as_ref(), &language) => this.sources.push(word.clone().into()),
                _ => {}
            }
        }
        this.sources.extend(operands.iter().skip(1).filter(|word| is_c(word.as_ref(), &language)).map(Into::into));
        this
    }
}

/// The position of `--`, after which every word is a file, or else the number of words.
pub(super) fn end_of_options(words: &[OsString]) -> usize {
    words.iter().position(|word| word == "--").unwrap_or(words.len())
}

/// Gives each option one spelling. Those for the preprocessor come last, which is where compilers put them.
fn in_usual_spelling(words: &[OsString]) -> Vec<OsString> {
    let usual = |table: &'static str, name: &str| {
        table.split(' ').filter_map(|pair| pair.split_once(':')).find(|(other, _)| *other == name).map(|pair| pair.1)
    };
    let (mut result, mut for_preprocessor) = (Vec::<OsString>::new(), Vec::<OsString>::new());
    let mut words = words.iter().cloned();
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
        if let Some(list) = text.strip_prefix("-Wp,") {
            for_preprocessor.extend(list.split(',').map(Into::into));
        } else if text == "-Xpreprocessor" {
            for_preprocessor.extend(words.next());
        } else if let Some(option) = usual(SPELLINGS_WITH_VALUE, name) {
            let pair = [option.into(), value.map(Into::into).or_else(|| words.next()).unwrap_or_default()];
            let is_joined = option.ends_with('=') || option == "-m";
            if is_joined { result.push(pair.join(OsStr::new(""))) } else { result.extend(pair) }
        } else if let Some(option) = usual(SPELLINGS, name) {
            result.push(format!("{option}{}", value.unwrap_or_default()).into());
        } else {
            let has_value = is_one_of(text, KEPT_PAIRS) || is_one_of(text, DROPPED_PAIRS) || text == "-o";
            result.push(word);
            result.extend(has_value.then(|| words.next()).flatten());
        }
    }
    if !for_preprocessor.is_empty() {
        // The preprocessor's own -MD takes a file.
        for_preprocessor
            .iter_mut()
            .filter(|word| *word == "-MD" || *word == "-MMD")
            .for_each(|word| *word = "-MF".into());
        result.extend(in_usual_spelling(&for_preprocessor));
    }
    result
}

fn is_c(file: &Path, language: &OsStr) -> bool {
    let by_name = language == "none" && file.extension().is_some_and(|extension| extension == "c" || extension == "i");
    by_name || language == "c" || language == "cpp-output"
}

/// Replaces each `@FILE` by the words in that file.
pub(super) fn expand_response_files(words: impl IntoIterator<Item = OsString>, folder: &Path) -> Vec<OsString> {
    fn expand(word: OsString, folder: &Path, depth: u32) -> Vec<OsString> {
        let name = word.to_str().and_then(|word| word.strip_prefix('@')).filter(|_| depth > 0);
        match name.and_then(|name| shlex::split(&fs::read_to_string(folder.join(name)).ok()?)) {
            Some(words) => words.into_iter().flat_map(|word| expand(word.into(), folder, depth - 1)).collect(),
            None => vec![word],
        }
    }
    const MOST_NESTED: u32 = 4;
    words.into_iter().flat_map(|word| expand(word, folder, MOST_NESTED)).collect()
}

/// Those of `flags` that clang, by its `messages`, does not know.
pub(in crate::frontend) fn rejected_flags(flags: &[OsString], messages: &str) -> Vec<String> {
    const COMPLAINTS: [&str; 9] = [
        "unknown argument",
        "unknown warning option",
        "unknown target CPU",
        "unknown FP unit",
        "unsupported option",
        "unsupported argument",
        "invalid value",
        "optimization flag",
        "unit is not supported",
    ];
    let is_complaint = |line: &&str| line.contains("error: ") && COMPLAINTS.iter().any(|phrase| line.contains(phrase));
    let complaints = messages.lines().filter(is_complaint).filter_map(|line| line.split("did you mean").next());
    let quoted: Vec<_> = complaints.flat_map(|line| line.split('\'').skip(1).step_by(2)).collect();
    let is_rejected = |flag: &&str| match flag.split_once('=') {
        _ if quoted.contains(flag) => flag.starts_with('-'),
        Some((name, value)) if name.starts_with("-f") || name.starts_with("-m") => {
            quoted.contains(&value) || (quoted.contains(&&flag[..=name.len()]) && quoted.len() <= 2)
        }
        _ => false,
    };
    flags.iter().filter_map(|flag| flag.to_str()).filter(is_rejected).map(Into::into).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<OsString> {
        line.split(' ').map(Into::into).collect()
    }

    #[test]
    fn separates_sources_from_values_and_keeps_only_meaningful_flags() {
        let line = "-O2 -include x.c -MD -MF d.c -g0 -fsanitize=address -c a.c b.S -xc t.txt -x none u.o -oa.o -D N";
        let invocation = Invocation::parse(&words(line));
        assert_eq!(invocation.flags, words("-O2 -include x.c -D N"));
        assert_eq!(invocation.sources, [Path::new("a.c"), Path::new("t.txt")]);
        assert_eq!((invocation.product, invocation.output), (Product::Objects, Some("a.o".into())));
        assert_eq!(Invocation::parse(&words("-E -c a.c")).product, Product::Other);
    }

    #[test]
    fn reads_every_spelling_of_an_option() {
        for (line, flags) in [
            ("-Wp,-MD,a.d,-DA,-U,B -DC -Xpreprocessor -include -Xpreprocessor x.c", "-DC -DA -U B -include x.c"),
            ("--std c99 --std=c11 --optimize=2 --machine avx2", "-std=c99 -std=c11 -O2 -mavx2"),
            ("--define-macro A=1 --define-macro=B=2 --imacros m.c", "-D A=1 -D B=2 -imacros m.c"),
            ("-target riscv64 --sysroot /x --specs s.c -Xlinker --std", "--target=riscv64 --sysroot=/x"),
        ] {
            let invocation = Invocation::parse(&words(&format!("{line} --compile --output=a.o -- -a.c")));
            assert_eq!(invocation.flags, words(flags));
            assert_eq!(invocation.sources, [Path::new("-a.c")]);
            assert_eq!((invocation.product, invocation.output), (Product::Objects, Some("a.o".into())));
        }
    }

    #[test]
    fn a_suggested_flag_is_not_a_rejected_one() {
        let messages = "clang: error: unknown argument '-fwrap'; did you mean '-fwrapv'?\n\
                        error: unknown target CPU 'nano'";
        let flags = words("-fwrapv -fwrap -mtune=nano -DCPU=nano");
        assert_eq!(rejected_flags(&flags, messages), ["-fwrap", "-mtune=nano"]);
    }
}
