//! From a folder of drivers to its jobs.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};

use super::{
    Plan,
    flags::{Expectation, Overrides, operand, parse_job},
    suite::decode,
};

struct Source {
    name: String,
    text: String,
}

impl Source {
    /// The comments `// KEY: value` at the start of a line, with their line numbers.
    fn directives(&self, key: &str) -> impl Iterator<Item = (usize, &str)> {
        let value = move |line| str::strip_prefix(line, "//")?.trim_start().strip_prefix(key)?.strip_prefix(':');
        (1..).zip(self.text.lines()).filter_map(move |(number, line)| Some((number, value(line)?.trim())))
    }

    /// A driver that this overlooks is linked to the others, which then fail loudly for having two `main`s.
    fn is_driver(&self) -> bool {
        let code = without_comments(&self.text);
        let is_main = |(start, _)| {
            !code[..start].ends_with(|before: char| before.is_alphanumeric() || before == '_')
                && code[start + "main".len()..].trim_start().starts_with('(')
        };
        code.match_indices("main").any(is_main) || ["expect", "args"].iter().any(|key| self.directives(key).count() > 0)
    }
}

/// The code without its comments and the contents of its literals.
fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(start) = text.find(['/', '"', '\'']) {
        code += &text[..start];
        code.push(' ');
        let (opener, rest) = text[start..].split_at(1);
        let mut is_escaped = false;
        let closes = |next: char| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = next == '\\';
                opener.starts_with(next) || next == '\n'
            }
        };
        text = match opener {
            "/" if rest.starts_with('/') => rest.split_once('\n').map_or("", |(_, after)| after),
            "/" if rest.starts_with('*') => rest[1..].split_once("*/").map_or("", |(_, after)| after),
            "/" => rest,
            _ => rest.split_once(closes).map_or("", |(_, after)| after),
        };
    }
    code + text
}

/// A job for each driver in `root` and in the folders below it.
pub(super) fn read(root: &Path, overrides: &Overrides) -> Result<Vec<Plan>> {
    let mut plans = Vec::new();
    visit(root, Path::new(""), overrides, &mut plans)?;
    ensure!(!plans.is_empty(), "{} holds neither a symrs.toml nor a .c or .cvl file with a `main`", root.display());
    Ok(plans)
}

fn visit(root: &Path, relative: &Path, overrides: &Overrides, plans: &mut Vec<Plan>) -> Result<()> {
    let folder = root.join(relative);
    let unreadable = |path: &Path| format!("cannot read {}", path.display());
    let entries = fs::read_dir(&folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.with_context(|| unreadable(&folder))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);

    let (mut sources, mut folders) = (Vec::new(), Vec::<PathBuf>::new());
    for entry in entries {
        let path = entry.path();
        // Links to folders are not followed, since they may lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            folders.push(relative.join(entry.file_name()));
        } else if path.extension().is_some_and(|extension| extension == "c" || extension == "cvl") {
            let text = decode(&fs::read(&path).with_context(|| unreadable(&path))?);
            if !text.starts_with(symrs::report::NativeTest::FIRST_WORDS) {
                sources.push(Source { name: entry.file_name().to_string_lossy().into_owned(), text });
            }
        }
    }
    let (drivers, mut shared): (Vec<_>, Vec<_>) = sources.into_iter().partition(Source::is_driver);
    let is_claimed = |file: &Source| {
        let mut lists = drivers.iter().flat_map(|driver| driver.directives("with"));
        lists.any(|(_, list)| shlex::split(list).unwrap_or_default().contains(&file.name))
            || drivers.iter().any(|driver| driver.text.contains(&format!("#include \"{}\"", file.name)))
    };
    shared.retain(|file| !is_claimed(file));

    for driver in &drivers {
        let origin = |line| format!("{}:{line}", folder.join(&driver.name).display());
        let mut words: Vec<_> = [driver].into_iter().chain(&shared).map(|file| operand(&file.name)).collect();
        for (line, text) in driver.directives("with").chain(driver.directives("args")) {
            let own = shlex::split(text).context("a quote is not closed");
            words.extend(own.and_then(|own| parse_job(&own).map(|_| own)).with_context(|| origin(line))?);
        }
        words.extend_from_slice(&overrides.words);
        parse_job(&words).with_context(|| origin(1))?;
        let expected = driver.directives("expect").next();
        plans.push(Plan {
            name: relative.join(&driver.name).display().to_string(),
            origin: folder.join(&driver.name).display().to_string(),
            folder: fs::canonicalize(&folder).with_context(|| unreadable(&folder))?,
            words,
            expectation: expected
                .map(|(line, text)| Expectation::parse(text).with_context(|| origin(line)))
                .transpose()?,
        });
    }
    folders.iter().try_for_each(|below| visit(root, below, overrides, plans))
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn main_counts_only_in_code() {
        let is_driver = |text: &str| Source { name: String::new(), text: text.into() }.is_driver();
        assert!(
            ["int main(void)", "void\nmain ()", "char q = '\"', *s = \"\\\\\"; int main()"].into_iter().all(is_driver)
        );
        let others = ["// main()", "/* a\n main() */", "char *s = \"\\\" main()\";", "int domain(int main);"];
        assert!(!others.into_iter().any(is_driver));
    }
}
