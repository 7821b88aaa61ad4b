//! The parts of CIVL-C that symrs leaves out. Each is refused by name, never ignored.

use super::parser::{Parsed, Scope, Symbol, fault};

pub(super) const CONTRACTS: &str = "contracts: state the condition with `$assume` or `$assert`";
const SCOPES: &str = "scopes, apart from naming the heap for `$malloc`: use `$malloc($here, size)` or `malloc`";

/// Names, and with a final `*` prefixes, by the feature that they belong to.
const FEATURES: [(&str, &str); 8] = [
    (
        "$spawn $parfor $run $proc $proc_null $self $wait $waitall $is_terminated $yield $local_start $local_end \
         $barrier* $gbarrier* $comm* $gcomm* $message* $collat* $gcollat* $mpi* $omp* $cuda* $pthread*",
        "concurrency: call the functions one after another",
    ),
    ("$scope* $here $root $heap_size", SCOPES),
    ("$seq*", "sequences, apart from `$seq_init` and `$seq_length`: use an array, or `malloc` and `realloc`"),
    ("$bundle*", "bundles: use a struct, or `memcpy`"),
    ("$requires $ensures $assigns $reads $depends $guard $invariant $result $calls $catch $pre", CONTRACTS),
    ("$mem $mem_* $read_set* $write_set*", "memory sets: pass pointers and lengths"),
    ("$system", "CIVL's system functions: give the function a body, or declare it `$abstract`"),
    ("$D $O $uniform $contin $differentiable", "derivatives or asymptotic bounds: state the bound with `$assume`"),
];

/// Why a name that the program does not declare is refused, if it belongs to a feature that is left out.
pub(super) fn explain(name: &str) -> Option<String> {
    let fits = |pattern: &str| pattern.strip_suffix('*').map_or(pattern == name, |prefix| name.starts_with(prefix));
    let (_, feature) = FEATURES.iter().find(|(patterns, _)| patterns.split_whitespace().any(fits))?;
    Some(format!("`{name}` is not supported; symrs runs CIVL-C without {feature}"))
}

/// Refuses a name that starts with `$` and means nothing here.
pub(super) fn undeclared<T>(at: usize, name: &str) -> Parsed<T> {
    let unknown = || format!("`{name}` is not declared, and is not a part of CIVL-C that symrs supports here");
    fault(at, explain(name).unwrap_or_else(unknown))
}

/// A `$scope` variable that names no heap must be there for something that we would be ignoring.
pub(super) fn check_heap_names(scope: &Scope) -> Parsed<()> {
    let unused = scope.symbols.values().filter(|(_, symbol)| matches!(symbol, Symbol::Heap(_, used) if !used.get()));
    unused.map(|(at, _)| *at).min().map_or(Ok(()), |at| undeclared(at, "$scope"))
}
