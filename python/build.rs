//! Keeps METIS away from the process's signal handlers; `src/metis_signals.rs` says why.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        for function in ["signal", "__sysv_signal", "raise"] {
            println!("cargo:rustc-link-arg-cdylib=-Wl,-wrap,{function}");
        }
    }
}
