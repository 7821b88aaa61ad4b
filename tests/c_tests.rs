//! Runs each program under `c-tests/` as a test: `cargo test --test c_tests -- [NAME]`.
//!
//! A test is a `.c`, `.cvl` or `.ll` file with directives, each on a line of its own (`;` for `//` in `.ll`):
//!
//! ```text
//! // expect: verified | violated KIND | incomplete [REASON] | error     alternatives joined by " | "
//! // args: ...       more arguments for `symrs run`, which runs in the file's folder
//! // with: ...       more source files
//! // clang: FLAGS    compile with stock clang and run the bitcode; one test for each such line
//! // paths: N        the number of finished executions
//! // message: TEXT   text that the terminal report, the program's output or the error must hold
//! ```
//!
//! A violation must be reported on a line that ends in `// here`, where there is one.
//! A file without `expect` is there for others to use.
//!
//! A seeded sample of the files is also run under `--audit` (`audit: NAME`), and on one thread against four
//! (`threads: NAME`). `SYMRS_EFFORT` multiplies the size of the sample; 8 takes every file.

use std::{
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use libtest_mimic::{Arguments, Failed, Trial};
use serde_json::Value;
use sha2::{Digest, Sha256};

#[path = "suite/support.rs"]
mod support;

use support::{Outcome, Project};

/// One file in so many is in the sample.
const SAMPLE_PERIOD: u8 = 8;
const SAMPLE_SEED: &str = "1";

/// Runs a case with these further arguments.
type Run<'r> = &'r dyn Fn(&[&str]) -> Outcome;
type Test = fn(&Case, Run<'_>) -> Result<(), Failed>;

#[derive(Clone)]
struct Case {
    path: PathBuf,
    text: String,
}

impl Case {
    fn directives(&self, name: &str) -> Vec<&str> {
        let comments = self.text.lines().filter_map(|line| line.strip_prefix("// ").or(line.strip_prefix("; ")));
        comments.filter_map(|comment| Some(comment.strip_prefix(name)?.strip_prefix(':')?.trim())).collect()
    }

    fn words(&self, name: &str) -> Result<Vec<String>, Failed> {
        split(&self.directives(name).join(" "))
    }

    fn folder(&self) -> &Path {
        self.path.parent().expect("a file has a folder")
    }

    fn run(&self, clang_flags: Option<&str>, test: Test) -> Result<(), Failed> {
        let scratch = Project::new();
        let mut files = vec![self.path.clone()];
        files.extend(self.words("with")?.iter().map(|name| self.folder().join(name)));
        if let Some(flags) = clang_flags {
            files = self.to_bitcode(&files, &split(flags)?, &scratch)?;
        }
        let arguments = self.words("args")?;
        test(self, &|more| {
            let mut command = support::symrs();
            command.current_dir(self.folder()).arg("run").args(more).arg("-I").arg(self.folder());
            Outcome::of(command.args(&arguments).args(&files))
        })
    }

    fn meets_its_directives(&self, run: Run<'_>) -> Result<(), Failed> {
        self.check(&run(&["--json"])).map_err(|fault| format!("{fault}\n{}", run(&[])))?;
        let messages = self.directives("message");
        if !messages.is_empty() {
            let shown = run(&[]).to_string();
            if let Some(missing) = messages.iter().find(|message| !shown.contains(**message)) {
                return Err(format!("the report lacks `{missing}`\n{shown}").into());
            }
        }
        Ok(())
    }

    /// A disagreement is an internal error, which `check` never accepts.
    fn passes_audit(&self, run: Run<'_>) -> Result<(), Failed> {
        let outcome = run(&["--json", "--audit"]);
        self.check(&outcome).map_err(|fault| format!("{fault}\n{outcome}").into())
    }

    fn is_the_same_on_more_threads(&self, run: Run<'_>) -> Result<(), Failed> {
        let [one, four] = ["-j1", "-j4"].map(|threads| run(&["--json", threads]).json());
        match ["verdict", "violations", "paths"].into_iter().find(|field| one[field] != four[field]) {
            Some(field) => Err(format!("`{field}` is {:#} at -j 1, and {:#} at -j 4", one[field], four[field]).into()),
            None => Ok(()),
        }
    }

    /// Merged paths that make the same choices count as one, so where inputs branch there may be fewer.
    fn is_the_same_merged(&self, run: Run<'_>) -> Result<(), Failed> {
        let [plain, merged] = ["--enumerate", "--merge-always"].map(|way| run(&["--json", way]).json());
        let [most, found] = [&plain, &merged].map(|report| report["paths"].as_u64());
        let is_by_choices = self.text.contains("$choose_int")
            && ["$input", "$havoc", "rand"].iter().all(|word| !self.text.contains(word));
        let mut fields =
            ["verdict", "violations"].into_iter().chain((found > most || is_by_choices).then_some("paths"));
        match fields.find(|field| plain[field] != merged[field]) {
            Some(field) => {
                Err(format!("`{field}` is {:#} enumerated, and {:#} merged", plain[field], merged[field]).into())
            }
            None => Ok(()),
        }
    }

    /// Whether it gives a report, on any number of threads, that does not depend on the clock.
    fn can_be_sampled(&self) -> bool {
        let is_excluded = |word: &String| {
            ["-j", "--threads", "--audit"].iter().any(|flag| word.starts_with(flag)) || word.contains("timeout")
        };
        !self.directives("expect")[0].contains("error")
            && self.words("args").is_ok_and(|words| !words.iter().any(is_excluded))
    }

    fn to_bitcode(&self, sources: &[PathBuf], flags: &[String], scratch: &Project) -> Result<Vec<PathBuf>, Failed> {
        let compile = |(index, source)| {
            let module = scratch.path(&format!("{index}.bc"));
            let mut clang = support::clang();
            clang.current_dir(self.folder()).args(["-g", "-c", "-emit-llvm", "-w"]).args(flags);
            let outcome = Outcome::of(clang.arg(source).arg("-o").arg(&module));
            if outcome.code == Some(0) { Ok(module) } else { Err(format!("clang failed\n{outcome}").into()) }
        };
        sources.iter().enumerate().map(compile).collect()
    }

    /// Says how a run with `--json` differs from what the directives expect.
    fn check(&self, outcome: &Outcome) -> Result<(), String> {
        let expected: Vec<_> = self.directives("expect")[0].split(" | ").collect();
        let mismatch = |got: &str| Err(format!("expected {}, got {got}", expected.join(" or ")));
        if outcome.code == Some(2) {
            let is_clean = outcome.stdout.is_empty() && !outcome.stderr.contains("panicked");
            return if expected.contains(&"error") && is_clean { Ok(()) } else { mismatch("an error") };
        }
        let report: Value = serde_json::from_str(&outcome.stdout).map_err(|_| format!("no report: {outcome}"))?;
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let (verdict, violation) = (text(&report["verdict"]), &report["violations"][0]);
        let reasons: Vec<_> =
            report["incomplete"].as_array().into_iter().flatten().map(|gap| text(&gap["reason"])).collect();
        let (code, mut names) = match verdict.as_str() {
            "verified" => (0, vec![]),
            "violated" => (1, vec![format!("violated {}", text(&violation["kind"]))]),
            _ => (3, reasons.iter().map(|reason| format!("incomplete {reason}")).collect()),
        };
        if code != 1 {
            names.push(verdict.clone());
        }
        if !names.iter().any(|name| expected.contains(&name.as_str())) {
            return mismatch(&names[0]);
        }
        if reasons.iter().any(|reason| reason == "internal") {
            return Err("a defect in symrs stopped a path".into());
        }
        if outcome.code != Some(code) {
            return Err(format!("exit code {:?} for {verdict}", outcome.code));
        }
        let marked: Vec<u64> = (1..)
            .zip(self.text.lines())
            .filter(|(_, line)| line.ends_with("// here"))
            .map(|(number, _)| number)
            .collect();
        if let Some(line) = violation["line"].as_u64().filter(|line| !marked.is_empty() && !marked.contains(line)) {
            return Err(format!("reported on line {line}, expected {}", marked[0]));
        }
        match self.directives("paths").into_iter().find(|paths| paths.parse().ok() != report["paths"].as_u64()) {
            Some(paths) => Err(format!("{} paths, expected {paths}", report["paths"])),
            None => Ok(()),
        }
    }
}

fn split(text: &str) -> Result<Vec<String>, Failed> {
    shlex::split(text).ok_or_else(|| format!("unbalanced quotes in `{text}`").into())
}

fn collect(root: &Path, folder: &Path, trials: &mut Vec<Trial>) {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    for path in entries.map(|entry| entry.expect("a readable folder").path()) {
        if path.is_dir() {
            collect(root, &path, trials);
        } else if path.extension().is_some_and(|extension| ["c", "cvl", "ll"].iter().any(|known| extension == *known)) {
            let text = String::from_utf8_lossy(&fs::read(&path).expect("a readable file")).into_owned();
            let name = path.strip_prefix(root).expect("a path under the root").display().to_string();
            add_trials(&name, &Case { path, text: text.trim_start_matches('\u{feff}').into() }, trials);
        }
    }
}

fn add_trials(name: &str, case: &Case, trials: &mut Vec<Trial>) {
    if case.directives("expect").is_empty() {
        return;
    }
    let mut tests: Vec<(&str, Test)> = vec![("", Case::meets_its_directives)];
    if is_in_sample(name) && case.can_be_sampled() {
        tests.push(("audit: ", Case::passes_audit));
        tests.push(("threads: ", Case::is_the_same_on_more_threads));
    }
    // The programs under `merging` have too many paths to enumerate.
    if is_in_sample(name) && case.can_be_sampled() && !name.starts_with("merging/") {
        tests.push(("merged: ", Case::is_the_same_merged));
    }
    let builds = case.directives("clang");
    for (prefix, test) in tests {
        if builds.is_empty() {
            let case = case.clone();
            trials.push(Trial::test(format!("{prefix}{name}"), move || case.run(None, test)));
        }
        for flags in &builds {
            let (case, flags) = (case.clone(), (*flags).to_owned());
            trials.push(Trial::test(format!("{prefix}{name} {flags}"), move || case.run(Some(&flags), test)));
        }
    }
}

/// It depends on the name alone, so adding a file leaves the rest of the sample as it was.
fn is_in_sample(name: &str) -> bool {
    let effort = std::env::var("SYMRS_EFFORT").map_or(1, |effort| effort.parse().expect("a number in SYMRS_EFFORT"));
    u64::from(Sha256::digest(format!("{SAMPLE_SEED} {name}"))[0] % SAMPLE_PERIOD) < effort
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("c-tests");
    let mut trials = Vec::new();
    collect(&root, &root, &mut trials);
    trials.sort_by(|left, right| left.name().cmp(right.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
