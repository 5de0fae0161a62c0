//! The memory check. It reads the environment, so each case runs in a process of its own.

use std::process::Command;

use fgt_runtime::memory::ensure;

const EXABYTE: f64 = 1e18;

fn fits(bytes: f64) -> bool {
    ensure(bytes, || "the test".into()).is_ok()
}

#[test]
fn the_variable_lowers_the_limit_and_raises_it() {
    const NAME: &str = "the_variable_lowers_the_limit_and_raises_it";
    if let Ok(expected) = std::env::var("FGT_TEST_FITS") {
        let found =
            [5e6, 2e7, 5e6, EXABYTE, f64::NAN].map(|bytes| if fits(bytes) { 'y' } else { 'n' });
        return assert_eq!(String::from_iter(found), expected);
    }
    for (megabytes, expected) in [("10", "ynynn"), ("2e12", "yyyyn"), ("", "yyynn")] {
        let mut case = Command::new(std::env::current_exe().unwrap());
        case.arg(NAME).env("FGT_MEMORY_LIMIT_MB", megabytes).env("FGT_TEST_FITS", expected);
        let output = case.output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains("1 passed"), "{megabytes}: {report}");
    }
}
