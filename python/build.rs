//! Keeps METIS away from the process's signal handlers; `src/metis_signals.rs` says why.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        for (function, stand_in) in [
            ("signal", "fgt_ignore_signal"),
            ("__sysv_signal", "fgt_ignore_signal"),
            ("raise", "gk_sigthrow"),
        ] {
            println!(
                "cargo:rustc-link-arg-cdylib=-Wl,--wrap={function},--defsym=__wrap_{function}={stand_in}"
            );
        }
    }
}
