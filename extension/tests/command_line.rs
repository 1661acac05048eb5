//! The example, used as its reader would use it.

use std::process::Command;

fn stdout(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_asynag-extension"))
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn its_keys_are_documented() {
    for command in ["list", "schema"] {
        let text = stdout(&[command]);
        assert!(
            text.contains("The share of the last direction")
                && text.contains("What the prize is worth")
        );
    }
}

#[test]
fn the_contest_has_its_closed_form_equilibrium() {
    // By symmetry (S + 1)² = 50 (5S/6 + 1).
    let b = 2.0 - 250.0 / 6.0_f64;
    let effort = (-b + (b * b + 4.0 * 49.0).sqrt()) / 2.0 / 6.0;
    assert!(
        stdout(&["solve", "ablation.yaml"])
            .contains(&format!("\"x\":[[{}", &format!("{effort:.12}")[..11]))
    );
}

#[test]
fn its_ablation_runs_and_verifies() {
    let out = env!("CARGO_TARGET_TMPDIR").to_string() + "/extension";
    let _ = std::fs::remove_dir_all(&out);
    let printed = stdout(&["run", "ablation.yaml", "--out", &out, "--figures", &out]);
    let (table, _) = printed.split_once("  wrote").unwrap();
    assert!(include_str!("../../docs/extending.md").contains(table.trim()));
    let runs = std::fs::read_to_string(format!("{out}/ablation/runs.csv")).unwrap();
    assert_eq!(runs.matches(",reached,").count(), 30);
    stdout(&["verify", &out]);
}
