//! The command line of a gcc-like C compiler, as far as we need to understand it.

use std::{
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

/// Options whose value is the next word, and that bear on what the code means.
const KEPT_PAIRS: &str = "-I -D -U -A -B -F -include -imacros -isystem -isystem-after -iquote -idirafter -iprefix \
    -iwithprefix -iwithprefixbefore -isysroot -imultilib -ivfsoverlay --sysroot --include --include-directory \
    --define-macro --undefine-macro --config -resource-dir -target -arch -mllvm -Xclang -Xpreprocessor";
const DROPPED_PAIRS: &str = "-MF -MT -MQ -MJ -L -l -T -u -z -e -Xlinker -Xassembler -rpath --param -aux-info \
    -dumpbase -dumpbase-ext -dumpdir -include-pch --serialize-diagnostics";
/// Options that write other files, instrument the code, or spoil the debug information.
const DROPPED: &str = "-MD -MMD -MP -MG -v -H -p -pg -pipe --coverage -coverage -ffat-lto-objects -fuse-linker-plugin";
const DROPPED_PREFIXES: &str = "-MF -MT -MQ -MJ -Wp,-M -l -L -g -specs= --specs= -save-temps --save-temps -flto \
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
        let mut words = words.iter().cloned();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            match &*text {
                "-o" | "--output" => this.output = words.next().map(Into::into),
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
        this
    }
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
    fn a_suggested_flag_is_not_a_rejected_one() {
        let messages = "clang: error: unknown argument '-fwrap'; did you mean '-fwrapv'?\n\
                        error: unknown target CPU 'nano'";
        let flags = words("-fwrapv -fwrap -mtune=nano -DCPU=nano");
        assert_eq!(rejected_flags(&flags, messages), ["-fwrap", "-mtune=nano"]);
    }
}
