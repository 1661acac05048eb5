//! A folder in which to run the binary.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_asynag");
/// Quick to simulate.
pub const SMALL: &str =
    "runs: 3\ngame: {players: 4, markets: 2}\nstop: {time: 2000}\nsamples: 20\ntarget: 0.5\n";

pub struct Study(tempfile::TempDir);

#[derive(Debug)]
pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// The senders of the broadcasts that an update read.
pub fn senders(update: &serde_json::Value) -> Vec<u64> {
    update["read"]
        .as_array()
        .unwrap()
        .iter()
        .map(|message| message[0].as_u64().unwrap())
        .collect()
}

pub type Row = BTreeMap<String, String>;

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self {
            code: output.status.code().unwrap_or(-1),
            out,
            err,
        }
    }
}

impl Output {
    /// Checks the exit code, and that some output has these words.
    #[track_caller]
    pub fn expect(self, code: i32, words: &str) -> Self {
        assert!(
            self.code == code && (self.out.contains(words) || self.err.contains(words)),
            "expected {code} and `{words}`: {self:#?}"
        );
        self
    }
}

impl Study {
    /// With `yaml` as `e.yaml`.
    pub fn new(yaml: &str) -> Self {
        let study = Self(tempfile::tempdir().unwrap());
        study.write("e.yaml", yaml);
        study
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from));
        self.write(name, self.read(name).replacen(from, to, 1));
    }

    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0);
        command
    }

    /// `arguments` are divided by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn asynag(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Output {
        self.asynag(arguments).expect(0, "")
    }

    /// A table of `e.yaml`'s results that has no quoted field.
    pub fn table(&self, name: &str) -> Vec<Row> {
        let text = self.read(&format!("results/e/{name}"));
        let mut lines = text.lines().map(|line| line.split(',').map(String::from));
        let header: Vec<String> = lines.next().unwrap().collect();
        lines
            .map(|fields| header.iter().cloned().zip(fields).collect())
            .collect()
    }

    pub fn column(&self, table: &str, name: &str) -> Vec<String> {
        self.table(table)
            .iter()
            .map(|row| row[name].clone())
            .collect()
    }

    pub fn numbers(&self, table: &str, name: &str) -> Vec<f64> {
        self.column(table, name)
            .iter()
            .map(|field| field.parse().unwrap())
            .collect()
    }

    /// The equilibrium of `e.yaml`, player after player.
    #[track_caller]
    pub fn equilibrium(&self) -> Vec<f64> {
        let solved: serde_json::Value = self.ok("solve e.yaml").out.parse().unwrap();
        let actions: Vec<Vec<f64>> = serde_json::from_value(solved["x"].clone()).unwrap();
        actions.concat()
    }

    /// Checks that run 0 of a cell replays from its trace, and passes the audit.
    #[track_caller]
    pub fn replay_and_audit(&self, cell: usize) {
        self.write(
            "trace.jsonl",
            self.ok(&format!("trace e.yaml --cell {cell}")).out,
        );
        self.ok("replay trace.jsonl");
        self.ok(&format!("audit e.yaml --cell {cell}"));
    }

    /// The updates of run 0 of a cell.
    pub fn updates(&self, cell: usize) -> Vec<serde_json::Value> {
        self.ok(&format!("trace e.yaml --cell {cell}"))
            .out
            .lines()
            .skip(1)
            .map(|line| line.parse().unwrap())
            .collect()
    }

    /// Copies a folder that a release wrote, as `old`.
    pub fn with_released(name: &str) -> Self {
        let study = Self::new("");
        let folder = format!("{}/tests/released/{name}", env!("CARGO_MANIFEST_DIR"));
        study.copy(folder.as_ref(), "old");
        study
    }

    /// Copies a folder into this study.
    pub fn copy(&self, from: &Path, to: &str) {
        for file in files(from) {
            let within = file.strip_prefix(from).unwrap().display();
            self.write(&format!("{to}/{within}"), fs::read(&file).unwrap());
        }
    }

    /// The digest of each result and figure that must not vary.
    pub fn outputs(&self) -> BTreeMap<PathBuf, String> {
        let varies = |path: &PathBuf| {
            path.ends_with("provenance.json") || path.iter().any(|part| part == ".cache")
        };
        let files = ["results", "figures"]
            .into_iter()
            .flat_map(|folder| files(&self.path(folder)))
            .filter(|path| !varies(path));
        files
            .map(|path| {
                (
                    path.strip_prefix(&self.0).unwrap().into(),
                    blake3::hash(&fs::read(&path).unwrap()).to_string(),
                )
            })
            .collect()
    }

    /// The logs of `e.yaml`'s store.
    pub fn logs(&self) -> Vec<PathBuf> {
        files(&self.path("results/e/.cache"))
            .into_iter()
            .filter(|path| path.extension().is_some_and(|end| end == "log"))
            .collect()
    }
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The outputs of an undisturbed run.
pub fn undisturbed(yaml: &str) -> BTreeMap<PathBuf, String> {
    let study = Study::new(yaml);
    study.ok("run e.yaml");
    study.outputs()
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn wait_until(mut done: impl FnMut() -> bool) {
    for _ in 0..120_000 {
        if done() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("it never happened");
}
