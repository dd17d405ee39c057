//! Installs the peers under `target/`. Nothing outside it changes, and root is not needed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use benches::{Result, output, python, scratch, script};

const DEBIAN_PACKAGES: [&str; 4] =
    ["fflas-ffpack", "fflas-ffpack-common", "libgivaro-dev", "libgmp-dev"];

/// The routines that FFLAS calls, which this build of OpenBLAS exports under a prefix.
const BLAS_ROUTINES: [&str; 8] = ["axpy", "copy", "dot", "gemm", "gemv", "ger", "scal", "trsm"];

/// The script that runs python-flint and NumPy.
pub(crate) fn python_peer() -> Result<PathBuf> {
    python(&["python-flint", "numpy", "threadpoolctl"])?;
    Ok(script("product_peer.py"))
}

/// The program that runs FFLAS, compiled for this processor on a current OpenBLAS.
pub(crate) fn fflas_peer() -> Result<PathBuf> {
    let (folder, source) = (scratch().join("fflas"), script("fflas_peer.cpp"));
    let program = folder.join("fflas_peer");
    let (built_from, text) = (folder.join("built_from.cpp"), fs::read(&source)?);
    if program.exists() && fs::read(&built_from).is_ok_and(|old| old == text) {
        return Ok(program);
    }
    eprintln!("building the FFLAS peer, once");
    fs::create_dir_all(&folder)?;
    let locate = "import scipy_openblas32 as blas; print(blas.get_lib_dir(), end='')";
    let blas = output(python(&["scipy-openblas32"])?.args(["-c", locate]))?;
    let mut compile = Command::new("g++");
    compile.args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-w"]).arg(source);
    for (precision, name) in ["s", "d"].into_iter().flat_map(|p| BLAS_ROUTINES.map(|r| (p, r))) {
        compile.arg(format!("-Dcblas_{precision}{name}=scipy_cblas_{precision}{name}"));
    }
    let libraries = ["-lgivaro", "-lgmpxx", "-lgmp"];
    match unpack_debian_packages(&folder) {
        Ok(()) => {
            let machine = output(Command::new("g++").arg("-print-multiarch"))?;
            let (include, lib) = (folder.join("usr/include"), folder.join("usr/lib"));
            compile.arg("-I").arg(include.join(machine.trim())).arg("-I").arg(include);
            compile.arg("-L").arg(lib.join(machine.trim()));
            compile.arg("-Wl,-Bstatic").args(libraries).arg("-Wl,-Bdynamic");
        }
        Err(cause) => {
            eprintln!("{cause}; trying the system's FFLAS-FFPACK");
            compile.args(libraries);
        }
    }
    compile.args([format!("-L{blas}"), format!("-Wl,-rpath,{blas}")]).arg("-lscipy_openblas");
    output(compile.arg("-o").arg(&program))
        .map_err(|cause| format!("{cause}; install g++ and FFLAS-FFPACK, or run apt-get update"))?;
    fs::write(built_from, text)?;
    Ok(program)
}

fn unpack_debian_packages(folder: &Path) -> Result<()> {
    let downloads = tempfile::tempdir()?;
    let download = ["download", "--quiet", "--quiet"];
    output(Command::new("apt-get").args(download).args(DEBIAN_PACKAGES).current_dir(&downloads))?;
    for package in fs::read_dir(&downloads)? {
        output(Command::new("dpkg-deb").arg("--extract").arg(package?.path()).arg(folder))?;
    }
    Ok(())
}
