//! Choosing a backend.

use std::process::Command;

use gf::{Backend, BackendError, Matrix, Parallelism, WordField};

#[test]
fn scopes_nest_and_end_even_on_a_panic() {
    let (before, best) = (Backend::current(), Backend::supported().last().unwrap());
    let seen = Backend::Portable.scope(|| (best.scope(Backend::current), Backend::current()));
    assert_eq!(seen, Ok((Ok(Ok(best)), Ok(Backend::Portable))));
    let unwind = || std::panic::resume_unwind(Box::new(()));
    assert!(std::panic::catch_unwind(|| Backend::Portable.scope::<()>(unwind)).is_err());
    assert_eq!(Backend::current(), before);
}

/// The variable is read once, so each value needs a process: this test runs itself.
#[test]
fn the_variable_forces_a_backend_or_stops_the_product() {
    const CHILD: &str = "GF_TEST_REPORT_BACKEND";
    if std::env::var_os(CHILD).is_some() {
        let (field, a) = (WordField::new(7).unwrap(), Matrix::zeros(1, 1));
        match gf::multiply(&field, a.view(), a.view(), Parallelism::Serial) {
            Ok(_) => println!("<{}>", Backend::current().unwrap()),
            Err(error) => println!("<{error}>"),
        }
        return;
    }
    let name = "backend::the_variable_forces_a_backend_or_stops_the_product";
    let mut cases = vec![
        (String::new(), Backend::supported().last().unwrap().to_string()),
        ("neon".into(), BackendError::Unknown("neon".into()).to_string()),
    ];
    for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
        let outcome = backend.scope(|| backend.to_string());
        assert_eq!(outcome.is_ok(), Backend::supported().any(|other| other == backend));
        let refusal = BackendError::Unsupported(backend).to_string();
        cases.push((backend.to_string(), outcome.unwrap_or(refusal)));
    }
    for (value, expected) in cases {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.args(["--exact", name, "--nocapture"]).env(CHILD, "1").env("SDMM_BACKEND", &value);
        let output = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert!(output.contains(&format!("<{expected}>")), "{value:?} gave {output}");
    }
}
