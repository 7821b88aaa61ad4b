//! From a TOML suite to its jobs.

use std::{collections::HashMap, fmt::Display, fs, ops::Range, path::Path};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Context, Error, Result, anyhow};
use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{
    Plan,
    flags::{Expectation, Overrides, operand, parse_job},
};

const FORMAT: i64 = 1;
const MOST_JOBS: usize = 100_000;

/// Read first, so that a newer suite is refused for its version and not for its new keys.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Suite {
    #[serde(rename = "format")]
    _format: Option<i64>,
    #[serde(default)]
    defaults: Table,
    #[serde(default)]
    job: Vec<Spanned<Table>>,
}

type Matrix = IndexMap<String, Spanned<Value>>;

/// One job, or the defaults.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table, under [defaults] or [[job]]")]
struct Table {
    name: Option<Spanned<String>>,
    sources: Vec<Spanned<String>>,
    include: Vec<String>,
    flags: Option<Spanned<Value>>,
    inputs: Matrix,
    defines: Matrix,
    timeout: Option<Spanned<Value>>,
    memory: Option<Spanned<Value>>,
    expect: Option<Spanned<String>>,
}

/// One value for each axis so far: its words, and its part of the job's name.
#[derive(Clone, Default)]
struct Point {
    words: Vec<String>,
    labels: Vec<String>,
}

struct Reader<'a> {
    path: String,
    text: String,
    folder: &'a Path,
    overrides: &'a Overrides,
}

/// The jobs of the suite at `path`, which lies in `folder`.
pub(super) fn read(path: &Path, folder: &Path, overrides: &Overrides) -> Result<Vec<Plan>> {
    let name = path.display().to_string();
    let is_source = path.extension().is_some_and(|extension| extension == "c" || extension == "cvl");
    anyhow::ensure!(!is_source, "{name} is a source, not a suite; give its folder, or use `symrs run`");
    let bytes = fs::read(path).with_context(|| format!("cannot read {name} (give a suite, or a folder of drivers)"))?;
    Reader { path: name, text: decode(&bytes), folder, overrides }.plans()
}

/// Text as editors save it: UTF-8, or UTF-16 behind its byte-order mark. Stray bytes do no harm in comments.
pub(super) fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(rest.as_chunks().0.iter().copied().map(unit)))
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(format!("{number:?}")),
        _ => None,
    }
}

impl Reader<'_> {
    fn origin(&self, span: &Range<usize>) -> String {
        format!("{}:{}", self.path, 1 + self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count())
    }

    fn mistake(&self, span: Range<usize>, message: impl Display) -> Error {
        let snippet = Snippet::source(&self.text).path(&self.path).annotation(AnnotationKind::Primary.span(span));
        let report = [Level::ERROR.no_name().primary_title(message.to_string()).element(snippet)];
        anyhow!(Renderer::plain().render(&report))
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            let wants_list = error.message().ends_with("expected a sequence");
            let cure = if wants_list { "; start a job with [[job]], and write a list as [\"a\", \"b\"]" } else { "" };
            self.mistake(error.span().unwrap_or_default(), format!("{}{cure}", error.message()))
        })
    }

    /// Refuses bytes that were not UTF-8, unless they are all in comments.
    fn check_encoding(&self) -> Result<()> {
        let whole: toml::Table = self.parse()?;
        let is_in_use = |(start, stray): &(usize, &str)| {
            let without = [&self.text[..*start], &self.text[start + stray.len()..]].concat();
            toml::from_str::<toml::Table>(&without).ok().as_ref() != Some(&whole)
        };
        match self.text.match_indices(char::REPLACEMENT_CHARACTER).find(is_in_use) {
            Some((start, stray)) => {
                Err(self.mistake(start..start + stray.len(), "this is not UTF-8; save the suite as UTF-8"))
            }
            None => Ok(()),
        }
    }

    fn plans(&self) -> Result<Vec<Plan>> {
        if let Some(format) = self.parse::<Version>()?.format.filter(|format| *format.get_ref() != FORMAT) {
            return Err(self.mistake(format.span(), format!("this symrs reads suites in format {FORMAT}; upgrade it")));
        }
        self.check_encoding()?;
        let Suite { defaults, job: jobs, .. } = self.parse()?;
        if let Some(name) = &defaults.name {
            return Err(self.mistake(name.span(), "the defaults have no name; put this under [[job]]"));
        }
        anyhow::ensure!(!jobs.is_empty(), "{} has no job; add a [[job]] table with its `sources`", self.path);
        let (mut plans, mut starts) = (Vec::new(), HashMap::new());
        for job in &jobs {
            let span = job.get_ref().name.as_ref().map_or(job.span(), Spanned::span);
            for plan in self.expand(job.get_ref(), &defaults, &span)? {
                if let Some(first) = starts.insert(plan.name.clone(), span.clone()) {
                    let (name, first) = (&plan.name, self.origin(&first));
                    return Err(
                        self.mistake(span, format!("there is a job `{name}` at {first}; give this one another `name`"))
                    );
                }
                plans.push(plan);
            }
        }
        Ok(plans)
    }

    /// One job for each point of the matrix.
    fn expand(&self, job: &Table, defaults: &Table, span: &Range<usize>) -> Result<Vec<Plan>> {
        let sources: Vec<_> = job.sources.iter().chain(&defaults.sources).collect();
        let first =
            sources.first().ok_or_else(|| self.mistake(span.clone(), "this job needs `sources = [\"driver.c\"]`"))?;
        let stem = Path::new(first.get_ref()).with_extension("").display().to_string();
        let name = job.name.as_ref().map_or(stem, |name| name.get_ref().clone());
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(self.mistake(span.clone(), "a job's name must be one line of text"));
        }
        let expectation = job.expect.as_ref().or(defaults.expect.as_ref());
        let expectation = expectation
            .map(|text| Expectation::parse(text.get_ref()).map_err(|error| self.mistake(text.span(), error)));
        let expectation = expectation.transpose()?;
        // A missing file costs only its own job, whose error then points at the file's line.
        let missing = sources.iter().find(|file| !self.folder.join(file.get_ref()).exists());
        let origin = self.origin(&missing.map_or(span.clone(), |file| file.span()));

        let mut words: Vec<_> = sources.iter().map(|file| operand(file.get_ref())).collect();
        words.extend(job.include.iter().chain(&defaults.include).map(|folder| format!("--include={folder}")));
        let (mut points, mut own_words) = (vec![Point::default()], self.words(job)?);
        words.extend(self.words(defaults)?);
        words.append(&mut own_words);
        let given = parse_job(&[&words[..], &self.overrides.words].concat());
        given.map_err(|error| self.mistake(span.clone(), error))?;

        let own = Overrides { words: self.settings(job)? };
        for (flag, matrix, shared) in
            [("--input", &job.inputs, &defaults.inputs), ("--define", &job.defines, &defaults.defines)]
        {
            let inherited = shared.iter().filter(|(name, _)| !matrix.contains_key(*name) && !own.fixes(flag, name));
            let mut axes: Vec<_> =
                inherited.chain(matrix).filter(|(name, _)| !self.overrides.fixes(flag, name)).collect();
            axes.sort_by_key(|(_, values)| values.span().start);
            for (name, values) in axes {
                points = self.cross(&points, flag, name, values)?;
            }
        }
        let plan = |point: Point| Plan {
            name: if point.labels.is_empty() { name.clone() } else { format!("{name}/{}", point.labels.join(",")) },
            origin: origin.clone(),
            folder: self.folder.into(),
            words: [&words[..], &point.words, &self.overrides.words].concat(),
            expectation,
        };
        Ok(points.into_iter().map(plan).collect())
    }

    /// The inputs and macros in a table's `flags`, which go before those of the defaults.
    fn settings(&self, table: &Table) -> Result<Vec<String>> {
        let flags = parse_job(&self.words(table)?)?;
        let inputs = flags.search.inputs.iter().map(|(name, _)| format!("--input={name}"));
        Ok(inputs.chain(flags.compile.defines.iter().map(|define| format!("--define={define}"))).collect())
    }

    /// A table's flags and limits, each checked where it stands.
    fn words(&self, table: &Table) -> Result<Vec<String>> {
        let mut words = Vec::new();
        for (flag, value) in [("", &table.flags), ("--timeout", &table.timeout), ("--memory", &table.memory)] {
            let Some(value) = value else { continue };
            let own = match (flag, value.get_ref()) {
                ("", Value::String(line)) => shlex::split(line).ok_or("a quote is not closed"),
                ("", Value::Array(items)) => {
                    items.iter().map(scalar).collect::<Option<_>>().ok_or("a flag is a string")
                }
                ("", _) => Err("give the flags as one string, or as a list with a string for each word"),
                (_, limit) => scalar(limit).map(|limit| vec![format!("{flag}={limit}")]).ok_or("give one number"),
            };
            let own: Vec<String> = own.map_err(|message| self.mistake(value.span(), message))?;
            let parsed = parse_job(&own).map_err(|error| self.mistake(value.span(), error))?;
            if let Some(file) = parsed.files.first() {
                return Err(
                    self.mistake(value.span(), format!("`{}` is no flag; files go in `sources`", file.display()))
                );
            }
            words.extend(own);
        }
        Ok(words)
    }

    fn cross(&self, points: &[Point], flag: &str, name: &str, values: &Spanned<Value>) -> Result<Vec<Point>> {
        let mistake = |message: String| self.mistake(values.span(), message);
        let (list, is_axis) = match values.get_ref() {
            Value::Array(list) => (&list[..], true),
            single => (std::slice::from_ref(single), false),
        };
        if list.is_empty() || points.len() * list.len() > MOST_JOBS {
            return Err(mistake(format!("the values of {name} must make from 1 to {MOST_JOBS} jobs")));
        }
        let mut choices: Vec<Point> = Vec::new();
        for value in list {
            let text = scalar(value).or(value.as_bool().map(|truth| truth.to_string()));
            let text =
                text.ok_or_else(|| mistake(format!("a value of {name} must be a number, a string, true or false")))?;
            let words = match (flag, value.as_bool()) {
                ("--define", Some(false)) => Vec::new(),
                (_, Some(truth)) => vec![format!("{flag}={name}={}", u8::from(truth))],
                (_, None) => vec![format!("{flag}={name}={text}")],
            };
            if name.is_empty() || name.contains('=') || (flag == "--input" && text.trim().is_empty()) {
                return Err(mistake("write a name and its value, as in N = 3".into()));
            }
            let labels = Vec::from_iter(is_axis.then(|| format!("{name}={text}")));
            if choices.iter().any(|earlier| earlier.labels == labels) {
                return Err(mistake(format!("{name} has the value {text} twice; drop one")));
            }
            choices.push(Point { words, labels });
        }
        let joined = |point: &Point, choice: &Point| Point {
            words: [&point.words[..], &choice.words].concat(),
            labels: [&point.labels[..], &choice.labels].concat(),
        };
        Ok(points.iter().flat_map(|point| choices.iter().map(move |choice| joined(point, choice))).collect())
    }
}
