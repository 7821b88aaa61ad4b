//! `symrs batch`: suites, folders, limits, and the reuse of results.

use std::{fs, thread, time::Duration};

use serde_json::Value;

use crate::support::{Outcome, Project, Running};

const ENDLESS: &str = "int main(void) { for (volatile unsigned long i = 0;; i++); }";
const BELOW_LIMIT: &str =
    "#include <symrs.h>\n#include \"limit.h\"\n$input int N = 1;\nint main(void) { $assert(N < LIMIT); }";

/// Each job as `name: verdict`, with a `*` if its result was reused.
fn summary(outcome: &Outcome) -> Vec<String> {
    let line = |job: &Value| {
        let (name, verdict) = (job["name"].as_str().unwrap(), job["verdict"].as_str().unwrap_or("error"));
        format!("{name}: {verdict}{}", if job["reused"] == true { "*" } else { "" })
    };
    outcome.json()["jobs"].as_array().unwrap().iter().map(line).collect()
}

fn suite(text: &str) -> Project {
    Project::with(&[
        ("symrs.toml", text),
        ("a.c", BELOW_LIMIT),
        ("b.c", "int main(void) {}"),
        ("second/limit.h", "#define LIMIT 3"),
    ])
}

#[test]
fn a_matrix_makes_jobs_and_later_settings_win() {
    let project = suite(
        "[defaults]\ninclude = ['second']\nflags = '-std=c11'\ninputs.N = 7\n\
         [[job]]\nsources = ['a.c']\ninputs.N = [2, 3]\ndefines = { FAST = [true, false], T = 'long int' }\n\
         [[job]]\nname = 'own'\nsources = ['a.c']\nflags = ['--input', 'N=0']\nmemory = '1G'",
    );
    let listed = project.symrs("batch --list --filter 'a/*3*true' --filter own");
    assert_eq!(
        listed.stdout,
        "a/N=3,FAST=true\tsymrs run a.c --include=second -std=c11 --input=N=3 --define=FAST=1 '--define=T=long int'\n\
         own\tsymrs run a.c --include=second -std=c11 --input N=0\n"
    );
    let all = project.symrs("batch --json --exclude true");
    assert_eq!(summary(all.exits(1)), ["a/N=2,FAST=false: verified", "a/N=3,FAST=false: violated", "own: verified"]);
    let fixed = project.symrs("batch --json --input N=1 -DFAST -O1 --exact --filter a");
    assert_eq!(summary(fixed.exits(0)), ["a: verified"]);
    project.symrs("batch --filter nothing").exits(2).says("no job matches `nothing`");
}

#[test]
fn the_exit_code_follows_what_was_expected() {
    let project = suite("");
    for (expected, value, code) in [
        ("violated", 3, 0),
        ("violated assertion", 3, 0),
        ("violated out-of-bounds", 3, 1),
        ("violated", 2, 1),
        ("incomplete", 2, 1),
        ("verified", 3, 1),
    ] {
        let job =
            format!("[[job]]\nsources = ['a.c']\ninclude = ['second']\ninputs.N = {value}\nexpect = '{expected}'");
        project.write("symrs.toml", job);
        project.symrs("batch").exits(code).says("1 job: 1 ");
    }
}

#[test]
fn a_mistake_in_the_suite_is_shown_with_its_line() {
    for (line, cure) in [
        ("timout = 3", "expected one of `name`"),
        ("timeout = -1", "positive number of seconds"),
        ("memory = 'lots'", "such as 500M"),
        ("expect = 'fine'", "write verified"),
        ("expect = 'violated overflow'", "signed-overflow"),
        ("flags = '--json'", "flags of `symrs run`"),
        ("flags = 'kernel.c'", "files go in `sources`"),
        ("inputs.N = []", "from 1 to"),
        ("inputs.N = [1, 1]", "twice"),
        ("inputs.N = [[1]]", "must be a number"),
        ("name = 'open", "expected `'`"),
        ("[[job]]\nsources = ['b.c']", "another `name`"),
        ("[[job]]", "needs `sources"),
        ("[[job]]\nsources = ['gone.c']", "no such file"),
    ] {
        let project = suite(&format!("[[job]]\nsources = ['b.c']\n{line}\n"));
        let number = if cure == "no such file" { 4 } else { 3 };
        project.symrs("batch --junit out.xml").exits(2).says(&format!("symrs.toml:{number}")).says(cure);
        assert!(project.read("out.xml").contains("errors=\"1\""));
    }
    suite("format = 2\nnovelty = 1").symrs("batch").exits(2).says("format 1");
    suite("").symrs("batch").exits(2).says("has no job");
    suite("[job]").symrs("batch").exits(2).says("start a job with [[job]]");
    suite("").symrs("batch a.c").exits(2).says("is a source");
}

#[test]
fn a_suite_may_be_saved_in_any_common_way() {
    let (project, text) = (suite(""), "\u{feff}# caf\u{e9}\r\n[[job]]\r\nsources = ['b.c']\r\n");
    let latin = text.chars().skip(1).map(|character| character as u8).collect();
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect(), latin] {
        project.write("symrs.toml", bytes);
        project.symrs("batch").exits(0);
    }
    project.write("symrs.toml", b"# caf\xe9\n[[job]]\nsources = ['b.c']\ndefines.NAME = 'caf\xe9'");
    project.symrs("batch").exits(2).says("symrs.toml:4").says("save the suite as UTF-8");
}

#[test]
fn a_folder_of_drivers_needs_no_suite() {
    let project = Project::with(&[
        ("d/plain.c", "int one(void); int main(void) { return 1 / one(); }"),
        ("d/own.c", "// with: zero.c\n// expect: violated\nint zero(void); int main(void) { return 1 / zero(); }"),
        ("d/one.c", "int one(void) { return 1; } // for main()"),
        ("d/zero.c", "int zero(void) { return 0; }"),
        ("d/more/x.cvl", "// args: -inputN=2\n$input int N; void main() { $assert(N == 2); }"),
    ]);
    for mark in ["", "*"] {
        let expected =
            ["own.c: violated", "plain.c: verified", "more/x.cvl: verified"].map(|line| format!("{line}{mark}"));
        assert_eq!(summary(project.symrs("batch d --json").exits(0)), expected);
    }
    Project::new().symrs("batch .").exits(2).says("neither a symrs.toml nor");
}

#[test]
fn a_result_is_reused_only_while_all_that_made_it_is_unchanged() {
    let project =
        suite("[defaults]\ninclude = ['first', 'second']\n[[job]]\nsources = ['a.c']\n[[job]]\nsources = ['b.c']");
    let after = |change: &str, expected: [&str; 2]| {
        let outcome = project.shell(&format!("{change} symrs batch --json $flags"));
        assert_eq!(summary(&outcome), [format!("a: {}", expected[0]), format!("b: {}", expected[1])], "{change}");
    };
    after("", ["verified", "verified"]);
    after("touch a.c second/limit.h other.h;", ["verified*", "verified*"]);
    // The same size and the same time of change.
    after(
        "cp -p second/limit.h old; sed -i s/3/0/ second/limit.h; touch -r old second/limit.h;",
        ["violated", "verified*"],
    );
    after("", ["violated*", "verified*"]);
    after("mkdir first; echo '#define LIMIT 5' > first/limit.h;", ["verified", "verified*"]);
    after(
        "printf '#if __has_include(<x/y.h>)\\n#error\\n#endif\\n#define LIMIT 0' > limit.h;",
        ["violated", "verified*"],
    );
    after("mkdir first/x; touch first/x/y.h;", ["error", "verified*"]);
    after("rm limit.h;", ["verified", "verified*"]);
    after("flags='--no-check overlap';", ["verified", "verified"]);
    after("flags=--no-cache;", ["verified", "verified"]);
    after("for file in .symrs/*.result; do truncate -s 100 $file; done;", ["verified", "verified"]);
    after("CPATH=/opt", ["verified", "verified"]);
    after("printf '#!/bin/sh\\nexec clang-19 \"$@\"\\n' > cc; chmod +x cc; SYMRS_CLANG=./cc", ["verified", "verified"]);
    after("SYMRS_CLANG=./cc", ["verified*", "verified*"]);
    after("echo '# newer' >> cc; SYMRS_CLANG=./cc", ["verified", "verified"]);
    let other_build =
        "mkdir bin; objcopy -R .note.gnu.build-id $(which symrs) bin/symrs; SYMRS_CLANG=./cc PATH=$PWD/bin:$PATH";
    after(other_build, ["verified", "verified"]);
}

#[test]
fn the_files_and_the_search_path_of_a_compile_database_count_too() {
    let project = suite("[[job]]\nsources = ['main.c']\nflags = '-p build'");
    project.write("main.c", "int limit(void); int main(void) { return 1 / limit(); }");
    project.write("limit.c", "#include <limit.h>\nint limit(void) { return LIMIT; }");
    let command = "cc -I../first -I../second -c ../limit.c";
    let entry = serde_json::json!([{"directory": project.path("build"), "file": "../limit.c", "command": command}]);
    project.write("build/compile_commands.json", entry.to_string());
    let run = || summary(&project.symrs("batch --json"));
    assert_eq!([run(), run()], [["main: verified"], ["main: verified*"]]);
    project.write("first/limit.h", "#define LIMIT 0");
    assert_eq!(run(), ["main: violated"]);
}

#[test]
fn a_header_that_is_edited_during_the_job_is_not_taken_for_verified() {
    let project = suite("[[job]]\nsources = ['a.c']\ninclude = ['second']");
    project.write(
        "cc",
        "#!/bin/sh\nclang-19 \"$@\" || exit\ncase $* in *a.c*) echo '#define LIMIT 0' > second/limit.h; esac",
    );
    let run = || summary(&project.shell("chmod +x cc; SYMRS_CLANG=./cc symrs batch --json"));
    assert_eq!([run(), run()], [["a: verified"], ["a: violated"]]);
}

#[test]
fn a_runaway_costs_one_job() {
    let project = suite(
        "[[job]]\nsources = ['endless.c']\ntimeout = 1\n[[job]]\nsources = ['greedy.c']\nmemory = '60M'\n\
         [[job]]\nsources = ['broken.c']\n[[job]]\nsources = ['b.c']",
    );
    project.write("endless.c", ENDLESS);
    project.write("greedy.c", "void *malloc(unsigned long); int main(void) { for (;;) *(long *)malloc(256) = 1; }");
    project.write("broken.c", "int main(void) { oops }");
    let first = project.symrs("batch --json --junit out.xml");
    first
        .exits(2)
        .says("time limit of 1 s")
        .says("memory limit of 60")
        .says("undeclared identifier")
        .omits("search starts");
    assert_eq!(summary(&first), ["endless: incomplete", "greedy: incomplete", "broken: error", "b: verified"]);
    assert!(project.read("out.xml").contains("errors=\"3\""));
    project.symrs("batch --filter greedy").exits(3).says("1 unsettled (1 reused)").says("--retry");
    assert_eq!(summary(&project.symrs("batch --json --retry --exclude e")), ["b: verified*"]);
    assert_eq!(summary(&project.symrs("batch --json --retry --filter greedy")), ["greedy: incomplete"]);
}

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let mut tries = (0..6000).inspect(|_| thread::sleep(Duration::from_millis(10)));
    tries.find_map(|_| attempt()).expect("it to happen within a minute")
}

/// A batch whose first job is done and whose second is stuck in the compiler, and the numbers of
/// that compiler and of the job's process.
fn stuck_batch(project: &Project) -> (Running, Vec<i32>) {
    project.write(
        "symrs.toml",
        "[defaults]\ninclude = ['second']\n[[job]]\nsources = ['b.c']\n[[job]]\nsources = ['a.c']",
    );
    let stall = "case $* in *a.c*) rm stall 2>/dev/null && echo $$ $PPID > ids && exec sleep 100; esac";
    project.write("cc", format!("#!/bin/sh\n{stall}\nexec clang-19 \"$@\""));
    project.shell("chmod +x cc; touch stall").exits(0);
    let batch = Running::start(project.command("batch -j 1 --json").env("SYMRS_CLANG", "./cc"));
    let ids = eventually(|| fs::read_to_string(project.path("ids")).ok().filter(|ids| ids.ends_with('\n')));
    (batch, ids.split_whitespace().map(|id| id.parse().unwrap()).collect())
}

#[test]
fn whatever_is_killed_nothing_lingers_and_nothing_is_lost() {
    for (signal, hits_job, words) in [("KILL", false, ""), ("INT", false, "interrupted"), ("ABRT", true, "crashed")] {
        let project = suite("");
        let (batch, ids) = stuck_batch(&project);
        let target = if hits_job { ids[1].cast_unsigned() } else { batch.child.id() };
        project.shell(&format!("kill -{signal} {target}")).exits(0);
        assert_eq!(batch.finish().says(words).code, (signal != "KILL").then_some(3));
        let is_gone = |id| fs::read_to_string(format!("/proc/{id}/stat")).map_or(true, |stat| stat.contains(") Z "));
        eventually(|| ids.iter().all(is_gone).then_some(()));
        assert_eq!(summary(&project.shell("SYMRS_CLANG=./cc symrs batch --json")), ["b: verified*", "a: verified"]);
    }
}

#[test]
fn the_shards_of_a_batch_merge_only_if_they_are_the_whole_of_one() {
    let project = suite("[[job]]\nsources = ['a.c']\ninclude = ['second']\ninputs.N = [0, 1, 2]");
    project.shell("for k in 1 2; do symrs batch --shard $k/2 --json > $k.json; done").exits(0);
    let whole = project.symrs("merge 2.json 1.json --json");
    assert_eq!(summary(whole.exits(0)), ["a/N=0: verified", "a/N=1: verified", "a/N=2: verified"]);
    project.symrs("merge 1.json").exits(3).says("shard 2 of 2 is missing");
    project.symrs("merge 1.json 2.json 2.json").exits(3).says("shard 2 of 2 is repeated");
    project.shell("symrs batch --shard 2/2 --json --no-check assertion > x.json; symrs merge 1.json x.json").exits(3);
    project.write("second/limit.h", "#define LIMIT 2");
    let edited = project.shell("symrs batch --shard 2/2 --json > x.json; symrs merge 1.json x.json");
    edited.exits(3).says("different versions of").says("limit.h");
}

#[test]
fn a_response_file_for_the_preprocessor_leaves_no_stale_result() {
    for flag in ["-Wp,@words", "--clang-flag=-Xclang=@words"] {
        let project = suite(&format!("[[job]]\nsources = ['c.c']\nflags = '{flag}'"));
        project.write("c.c", "#include <assert.h>\nint main(void) { assert(X == 1); }");
        for (words, expected) in [("-DX=1", "c: verified"), ("-DX=2", "c: violated")] {
            project.write("words", words);
            assert_eq!(summary(&project.symrs("batch --json")), [expected]);
        }
    }
}
