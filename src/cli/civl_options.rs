//! CIVL's single-dash options, such as `-inputN=3`, as the long flags that they stand for.

use std::ffi::OsString;

use anyhow::{Result, bail};

use super::clang_flags::COMPILING_COMMANDS;

/// Options with a value, and their flags.
const VALUED: [(&str, &str); 3] =
    [("errorBound", "--max-errors"), ("timeout", "--timeout"), ("maxdepth", "--max-depth")];
/// Options with a list of folders, and their flags.
const PATHS: [(&str, &str); 2] = [("userIncludePath", "--include"), ("sysIncludePath", "--system-include")];
/// Options that are true or false, with the flags for each.
const SWITCHES: [(&str, &str, &str); 8] = [
    ("min", "--min", ""),
    ("quiet", "--quiet", ""),
    ("enablePrintf", "--print", "--no-print"),
    ("showTransitions", "--show-steps", ""),
    ("showStates", "--show-states", ""),
    ("showUnreached", "--show-unreached", ""),
    ("spec", "--spec", ""),
    ("impl", "--impl", ""),
];
/// What follows `-check`, and the kinds that it covers. Those with none have no kind of their own in symrs.
const CHECKS: [(&str, &str); 17] = [
    ("Assertion", "assertion"),
    ("ConstWrite", "const-write"),
    ("DivisionByZero", "division-by-zero"),
    ("InputWrite", "input-write"),
    ("InvalidCast", "invalid-cast"),
    ("MallocErr", "invalid-free"),
    ("MemManageErr", "use-after-free"),
    ("MemoryLeak", "memory-leak"),
    ("OutOfBounds", "out-of-bounds"),
    ("OutputRead", "output-read"),
    ("PointerErr", "invalid-pointer,null-dereference"),
    ("Termination", "non-termination"),
    ("UndefVal", "uninitialized"),
    ("CommErr", ""),
    ("MpiErr", ""),
    ("ProcLeak", ""),
    ("SeqErr", ""),
];
/// CIVL's other options. Some would otherwise pass for clang's, or for a run of short flags.
const UNSUPPORTED: &str = "analyze_abs ast collectHeaps collectOutput collectProcesses collectScopes \
    collectSymbolicConstants cyclesViolate debug direct disableLocalBlock dpor errorStateEquiv fair guided gui id \
    int_bit intOperationTransformer link loop maxProcs memeq mpi mpiContract ompLoopDecomp ompNoSimplify \
    ompOnlySimplifier preemptionBound preproc prob procBound random runtimeUpdate saveStates seed showAmpleSet \
    showAmpleSetWtStates showInputs showMemoryUnits showModel showPathCondition showProgram showProverQueries \
    showQueries showSavedStates showTime simplify solve statelessPrintf strict trace verbose web";

/// Rewrites the command line, before clap or the flags for clang can claim `-min` and its like.
pub(super) fn rewrite(words: Vec<OsString>) -> Result<Vec<OsString>> {
    if !words.get(1).is_some_and(|command| COMPILING_COMMANDS.iter().any(|name| command == name)) {
        return Ok(words);
    }
    let mut rewritten = Vec::new();
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let verbatim = match word.to_str() {
            Some("--") => usize::MAX,
            Some("--clang-flag") => 1,
            _ => 0,
        };
        match word.to_str().and_then(|word| word.strip_prefix('-')).map(translate).transpose()?.flatten() {
            Some(flags) => rewritten.extend(flags.into_iter().filter(|flag| !flag.is_empty()).map(Into::into)),
            None => rewritten.push(word),
        }
        rewritten.extend(words.by_ref().take(verbatim));
    }
    Ok(rewritten)
}

/// The flags for one option, without its dash; none if it is not CIVL's. An empty flag stands for nothing.
fn translate(option: &str) -> Result<Option<Vec<String>>> {
    let (name, value) = option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
    let is_on = || match value {
        None | Some("true") => Ok(true),
        Some("false") => Ok(false),
        Some(other) => bail!("-{name} is true or false, not `{other}`"),
    };
    let required = |example: &str| match value {
        Some(value) if !value.is_empty() => Ok(value),
        _ => bail!("-{name} needs a value, as in -{name}={example}"),
    };
    let flag = if let Some(input) = name.strip_prefix("input") {
        if input.is_empty() {
            bail!("-input needs the input's name right after it, as in -inputN=3");
        }
        let value = required("3")?;
        format!(
            "--input={input}={}",
            [("true", "1"), ("false", "0")].iter().find(|(word, _)| *word == value).map_or(value, |found| found.1)
        )
    } else if let Some((_, flag)) = VALUED.iter().find(|(known, _)| *known == name) {
        match required("10")? {
            // CIVL's way to say "no limit".
            "-1" | "0" if name == "timeout" => String::new(),
            value => format!("{flag}={value}"),
        }
    } else if let Some((_, flag)) = PATHS.iter().find(|(known, _)| *known == name) {
        let folders = required("include")?.split(':').filter(|folder| !folder.is_empty());
        return Ok(Some(folders.map(|folder| format!("{flag}={folder}")).collect()));
    } else if let Some((_, on, off)) = SWITCHES.iter().find(|(known, ..)| *known == name) {
        (*if is_on()? { on } else { off }).into()
    } else if let Some(check) = name.strip_prefix("check") {
        match (check, CHECKS.iter().find(|(known, _)| *known == check)) {
            (_, Some((_, ""))) => is_on().map(|_| String::new())?,
            (_, Some((_, kinds))) => format!("--{}check={kinds}", if is_on()? { "" } else { "no-" }),
            ("Deadlock", _) => match required("none")? {
                "none" => "--define=SYMRS_ALLOW_DEADLOCK".into(),
                "absolute" | "potential" => String::new(),
                other => bail!("-{name} is absolute, potential or none, not `{other}`"),
            },
            ("UnionErr", _) if is_on()? => bail!("symrs has no -{name}: C lets any member of a union be read; drop it"),
            ("UnionErr", _) => String::new(),
            _ => bail!(
                "-{name} is not one of CIVL's checks; `symrs help run` lists the kinds for --check and --no-check"
            ),
        }
    } else if UNSUPPORTED.split_whitespace().any(|known| known == name) {
        bail!("CIVL's option -{name} has no counterpart in symrs; drop it, or see `symrs help run`");
    } else {
        return Ok(None);
    };
    Ok(Some(vec![flag]))
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn rewritten(line: &str) -> Result<String> {
        Ok(rewrite(line.split(' ').map(Into::into).collect())?.join(" ".as_ref()).into_string().unwrap())
    }

    #[test]
    fn options_become_long_flags() {
        for (civl, flags) in [
            ("-inputM_B=4 -inputX=-1 -inputB=true", "--input=M_B=4 --input=X=-1 --input=B=1"),
            ("-userIncludePath=a:b -sysIncludePath=c", "--include=a --include=b --system-include=c"),
            ("-errorBound=2 -timeout=5 -timeout=-1 -maxdepth=9", "--max-errors=2 --timeout=5 --max-depth=9"),
            ("-min -quiet=false -enablePrintf=false -DN=2", "--min --no-print -DN=2"),
            ("-checkMemoryLeak=false -checkTermination -checkMpiErr", "--no-check=memory-leak --check=non-termination"),
            ("-mavx2 --clang-flag -min -- -min", "-mavx2 --clang-flag -min -- -min"),
        ] {
            assert_eq!(rewritten(&format!("symrs verify {civl}")).unwrap(), format!("symrs verify {flags}"));
        }
        assert_eq!(rewritten("symrs cc -min").unwrap(), "symrs cc -min");
    }

    #[test]
    fn every_flag_exists() {
        let valued = VALUED.iter().chain(&PATHS).map(|(name, _)| format!("-{name}=1"));
        let checks = CHECKS.iter().map(|(name, _)| format!("check{name}"));
        let switches =
            SWITCHES.iter().filter(|(name, ..)| !matches!(*name, "spec" | "impl")).map(|(name, ..)| (*name).into());
        let both = checks.chain(switches).flat_map(|name| [format!("-{name}"), format!("-{name}=false")]);
        let lines = valued.chain(both).map(|option| format!("symrs verify {option} a.cvl"));
        for line in lines.chain(["symrs compare -inputN=2 -spec a.cvl -impl b.cvl c.c".into()]) {
            let parsed = super::super::Arguments::try_parse_from(rewritten(&line).unwrap().split(' '));
            assert!(parsed.is_ok(), "{line}");
        }
    }

    #[test]
    fn mistakes_name_the_option() {
        for option in
            ["-inputN", "-input", "-min=yes", "-timeout", "-checkLeak", "-checkUnionErr", "-mpi", "-checkDeadlock=no"]
        {
            let message = rewritten(&format!("symrs verify {option}")).unwrap_err().to_string();
            assert!(message.contains(option.split('=').next().unwrap()), "{message}");
        }
    }
}
