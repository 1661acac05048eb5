//! `new`: a first experiment file.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, print, writing};
use crate::input::flow;
use crate::system::shell;

const STARTER: &str = include_str!("starter.yaml");

pub fn write(name: &Path) -> Result<()> {
    if name.file_name().is_none() {
        return Err(Error::input(format!(
            "`{}` is no name for a file; try `asynag new study`",
            name.display()
        )));
    }
    let mut path = name.as_os_str().to_owned();
    if !name
        .extension()
        .is_some_and(|extension| extension == "yaml" || extension == "yml")
    {
        path.push(".yaml");
    }
    let path = PathBuf::from(path);
    let title = flow(
        &path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into(),
    );
    fs::create_dir_all(path.parent().unwrap_or(&path)).map_err(writing(&path))?;
    let mut file = File::create_new(&path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Error::input(format!(
            "{} exists already; choose another name",
            path.display()
        )),
        _ => writing(&path)(error),
    })?;
    write!(file, "title: {title}\n{STARTER}").map_err(writing(&path))?;
    print(format_args!(
        "wrote {}. Next: asynag run {}",
        path.display(),
        shell::quote(&path.to_string_lossy())
    ))
}
