//! Lets the compiler flags that people type by habit, such as `-mavx2`, stand on the command line.

use std::ffi::OsString;

/// Subcommands that compile sources. Others, such as `cc`, get their words untouched.
pub(super) const COMPILING_COMMANDS: [&str; 5] = ["run", "verify", "replay", "compare", "batch"];
const PREFIXES: [&str; 5] = ["-m", "-f", "-std=", "-U", "-W"];

/// Rewrites each such flag as `--clang-flag=FLAG`, since clap would read it as a run of short flags.
pub(super) fn wrap(mut words: Vec<OsString>) -> Vec<OsString> {
    if !words.get(1).is_some_and(|command| COMPILING_COMMANDS.iter().any(|name| command == name)) {
        return words;
    }
    for index in 2..words.len() {
        let Some(word) = words[index].to_str() else { continue };
        if word == "--" {
            break;
        }
        let is_flag = PREFIXES.iter().any(|prefix| word.len() > prefix.len() && word.starts_with(prefix));
        if is_flag && words[index - 1] != "--clang-flag" {
            words[index] = format!("--clang-flag={word}").into();
        }
    }
    repeat_later_definitions(words)
}

/// The macro that the value of a `-D` defines.
pub(super) fn macro_name(definition: &str) -> &str {
    definition.split(['=', '(']).next().unwrap_or_default()
}

/// Clang gets its own flags after every `-D`. So a `-D` that follows a `-U` of its macro is given among them too.
fn repeat_later_definitions(words: Vec<OsString>) -> Vec<OsString> {
    let texts: Vec<_> = words.iter().map(|word| word.to_str().unwrap_or_default()).collect();
    let (mut result, mut undefined) = (Vec::new(), Vec::new());
    let end = texts.iter().position(|text| *text == "--").unwrap_or(texts.len());
    for index in 0..end {
        result.push(words[index].clone());
        let text = texts[index];
        let definition = match texts[..index].last().copied() {
            Some("--clang-flag") => {
                undefined.extend(text.strip_prefix("-U"));
                None
            }
            Some("-D" | "--define") => Some(text),
            _ => {
                undefined.extend(text.strip_prefix("--clang-flag=-U"));
                ["-D=", "-D", "--define="].iter().find_map(|flag| text.strip_prefix(flag))
            }
        };
        // The name may be a word of its own. Repeating a `-D` does no harm, so then each is repeated.
        undefined.extend(text.contains("--undefine-macro").then_some(""));
        let may_be_undefined = |definition| undefined.contains(&"") || undefined.contains(&macro_name(definition));
        let repeated = definition.filter(|definition| !definition.is_empty() && may_be_undefined(definition));
        result.extend(repeated.map(|definition| format!("--clang-flag=-D{definition}").into()));
    }
    result.extend_from_slice(&words[end..]);
    result
}

#[cfg(test)]
mod tests {
    fn wrap(line: &str) -> String {
        super::wrap(line.split(' ').map(Into::into).collect()).join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn wraps_compiler_flags_only() {
        assert_eq!(
            wrap("symrs run -mavx2 --min -std=c11 --clang-flag -fwrapv a.c -- -file.c"),
            "symrs run --clang-flag=-mavx2 --min --clang-flag=-std=c11 --clang-flag -fwrapv a.c -- -file.c"
        );
        for undefine in ["--clang-flag=-U --clang-flag=X", "--clang-flag=--undefine-macro=X"] {
            assert!(wrap(&format!("symrs run {undefine} -DX a.c")).ends_with("--clang-flag=-DX a.c"));
        }
        assert_eq!(wrap("symrs cc -mavx2 a.c"), "symrs cc -mavx2 a.c");
    }
}
