//! Embeds `runtime/` in the library, so that an installed symrs needs no checkout.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() {
    if let Err(error) = build() {
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
}

fn build() -> Result<()> {
    println!("cargo::rerun-if-changed=runtime");
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    list_headers(&output.join("headers.rs"))?;
    compile_models(&output)
}

/// Every file below `folder`, in an order that does not depend on the file system.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { files.extend(files_under(&path)?) } else { files.push(path) }
    }
    files.sort();
    Ok(files)
}

/// Writes an array of (name, contents).
fn list_headers(list: &Path) -> Result<()> {
    let root = Path::new("runtime/include");
    let mut text = String::from("&[\n");
    for header in files_under(root)? {
        let name = header.strip_prefix(root)?.display().to_string();
        let path = format!("/{}", header.display());
        text += &format!("({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n");
    }
    Ok(fs::write(list, text + "]")?)
}

/// Compiles `runtime/lib` into `runtime.bc`. It has no debug information, so that a violation
/// inside a model is reported at the user's call.
fn compile_models(output: &Path) -> Result<()> {
    let compiler = find_clang();
    let clang = |bitcode: &Path| {
        let mut command = Command::new(&compiler);
        command.args(["-c", "-emit-llvm", "-O0", "-fno-builtin", "-Wall", "-Iruntime/include", "-o"]).arg(bitcode);
        command
    };
    // clang can link bitcode into a compilation, which spares us a second tool.
    let mut link = clang(&output.join("runtime.bc"));
    link.args(["-xc", "/dev/null"]);
    let sources = files_under(Path::new("runtime"))?;
    for (index, source) in sources.iter().filter(|path| path.extension() == Some("c".as_ref())).enumerate() {
        let bitcode = output.join(format!("model{index}.bc"));
        // The formulas of libm are for numbers. With this flag, a NaN that reaches one makes the path incomplete.
        let for_numbers =
            source.starts_with("runtime/lib/libm").then_some(["-fno-honor-nans", "-Wno-nan-infinity-disabled"]);
        run(clang(&bitcode).args(for_numbers.iter().flatten()).arg(source))?;
        link.args(["-Xclang", "-mlink-bitcode-file", "-Xclang"]).arg(bitcode);
    }
    run(&mut link)
}

/// The clang beside the LLVM that we link against, if there is one.
fn find_clang() -> PathBuf {
    let llvm_config = env::var_os("DEP_LLVM_19_CONFIG_PATH");
    let answer = llvm_config.and_then(|program| Command::new(program).arg("--bindir").output().ok());
    let beside_llvm = answer.map(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).join("clang"));
    beside_llvm.filter(|clang| clang.is_file()).unwrap_or_else(|| "clang-19".into())
}

fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let result = command
        .output()
        .map_err(|cause| format!("cannot run {program}: {cause}; building symrs needs it (apt install clang-19)"))?;
    let messages = String::from_utf8_lossy(&result.stderr);
    if !result.status.success() {
        return Err(format!("{program} cannot compile the runtime:\n{messages}").into());
    }
    messages.lines().for_each(|line| println!("cargo::warning={line}"));
    Ok(())
}
