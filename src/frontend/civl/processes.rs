//! The number of MPI processes, which CIVL takes from inputs. `runtime/lib/mpi` models one.

use crate::{
    Error, Options,
    ir::{Constant, GlobalKind, Program, given_values},
    term::Rational,
};

/// Refuses a run that asks for more than one process. Where one is among several counts, the model decides.
pub(crate) fn check_process_count(program: &Program, options: &Options) -> Result<(), Error> {
    for global in program.globals.iter().filter(|global| matches!(&*global.name, "_mpi_nprocs" | "_mpi_nprocs_lo")) {
        let GlobalKind::Input { .. } = global.kind else { continue };
        let given = given_values(&global.name, &global.shape, &options.inputs).map_err(Error::Usage)?.pop();
        let count = match (given, &global.initializer[..]) {
            (Some((_, count)), _) => count,
            (None, [(_, _, Constant::Bits(bits, _))]) if *bits < 1 << 31 => Rational::from(*bits),
            _ => continue,
        };
        if count > Rational::ONE {
            let name = &global.name;
            return Err(Error::Usage(format!(
                "`{name}` is {count}, but symrs runs MPI on one process only; give -input{name}=1"
            )));
        }
    }
    Ok(())
}
