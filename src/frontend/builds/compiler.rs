//! The machine that a build compiles for.

use std::{ffi::OsString, path::Path};

/// Programs that start the compiler that follows them.
const LAUNCHERS: &str = "ccache sccache distcc icecc buildcache env time nice cmake timeout";
const COMPILERS: &str = "gcc cc clang g++ c++ clang++";
/// How the names of processors start.
const PROCESSORS: &str = "x86_64 amd64 i386 i486 i586 i686 aarch64 arm thumb powerpc ppc riscv mips s390 sparc \
    loongarch wasm avr msp430 m68k xtensa hexagon alpha hppa ia64 sh4 microblaze nios2 or1k tricore";
/// Flags that change the types in a header, so that a driver must share them with the library.
const TARGET_FLAGS: &str = "--target= --gcc-toolchain= -mabi= -mlong-double- -fsigned-char -funsigned-char \
    -fno-signed-char -fno-unsigned-char -fshort-enums -fno-short-enums -fshort-wchar -fpack-struct";

/// The target in the name of a command's compiler, such as `aarch64-linux-gnu-gcc-12`, or of the file that it links to.
/// The compiler is not asked: it may be missing here, and a database is no reason to run a program.
pub(super) fn target_of(command: &[String], folder: &Path) -> Option<String> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let is_launcher =
        |word: &&String| word.contains('=') || LAUNCHERS.split(' ').any(|launcher| launcher == name(word.as_ref()));
    let is_compiler = |word: &&String| {
        let name = name(word.as_ref());
        !word.starts_with('-') && !is_launcher(word) && name.trim_end_matches(".exe").split('-').any(is_compiler_name)
    };
    // Only a launcher has options before the compiler.
    let is_launched = command.first().is_some_and(|word| is_launcher(&word));
    let mut leading =
        command.iter().take_while(|word| if is_launched { *word != "-o" } else { !word.starts_with('-') });
    let compiler = Path::new(leading.find(is_compiler).or_else(|| command.iter().find(|word| !is_launcher(word)))?);
    let linked = || folder.join(compiler).canonicalize().ok().filter(|_| compiler.components().count() > 1);
    target_in(&name(compiler)).or_else(|| target_in(&name(&linked()?)))
}

fn is_compiler_name(name: &str) -> bool {
    COMPILERS.split(' ').any(|compiler| compiler == name)
}

fn target_in(name: &str) -> Option<String> {
    let parts: Vec<_> = name.trim_end_matches(".exe").split('-').collect();
    let end = parts.iter().rposition(|part| is_compiler_name(part))?;
    let is_target = end > 0 && PROCESSORS.split(' ').any(|processor| name.starts_with(processor));
    is_target.then(|| parts[..end].join("-"))
}

/// Those of a command's flags that describe its target, in a form that holds outside its folder.
pub(super) fn target_flags(flags: &[OsString], folder: &Path) -> Vec<OsString> {
    let keep = |flag: &str| match flag.strip_prefix("--sysroot=") {
        Some(root) => Some(format!("--sysroot={}", folder.join(root).display()).into()),
        None => TARGET_FLAGS.split(' ').any(|start| flag.starts_with(start)).then(|| flag.into()),
    };
    flags.iter().filter_map(|flag| keep(flag.to_str()?)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_processor_in_the_name_makes_a_cross_compiler() {
        for (command, target) in [
            ("/usr/bin/ccache /opt/bin/aarch64-linux-gnu-gcc-12 -c a.c", Some("aarch64-linux-gnu")),
            ("env A=1 aarch64-linux-android21-clang", Some("aarch64-linux-android21")),
            ("env -u CFLAGS nice -n 5 aarch64-linux-gnu-gcc", Some("aarch64-linux-gnu")),
            ("cmake -E env aarch64-linux-gnu-gcc", Some("aarch64-linux-gnu")),
            ("./wrapper.sh aarch64-linux-gnu-gcc", Some("aarch64-linux-gnu")),
            ("icx -I arm-gcc", None),
            ("avr-gcc", Some("avr")),
            ("musl-gcc arm-gcc", None),
            ("clang-19", None),
            ("symrs-cc", None),
        ] {
            let words: Vec<_> = command.split(' ').map(String::from).collect();
            assert_eq!(super::target_of(&words, "/".as_ref()).as_deref(), target, "{command}");
        }
    }
}
