//! A config's text, with that of every file it names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::MAX_CONFIG_BYTES;
use super::tables::Document;
use crate::error::{Error, Located, Result};
use crate::graph_files;
use crate::reading::read_file;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ConfigFile {
    /// For messages.
    #[serde(skip)]
    path: Option<String>,
    text: String,
    /// The graph files that it names.
    files: BTreeMap<String, String>,
}

impl PartialEq for ConfigFile {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.files == other.files
    }
}

impl ConfigFile {
    pub fn built_in(text: &str) -> Self {
        Self {
            path: None,
            text: text.to_owned(),
            files: BTreeMap::new(),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut config = Self {
            path: Some(path.display().to_string()),
            text: read_file(path, MAX_CONFIG_BYTES)?,
            files: BTreeMap::new(),
        };
        for file in config
            .document()?
            .tables
            .iter()
            .flat_map(|table| table.list("file"))
        {
            let text = read_file(
                &path.with_file_name("").join(file.text()),
                graph_files::MAX_FILE_BYTES,
            );
            config.files.insert(
                file.text().to_owned(),
                text.map_err(|error| error.at(file))?,
            );
        }
        Ok(config)
    }

    /// The files that were read for it.
    pub fn paths(&self) -> Vec<PathBuf> {
        let Some(own) = self.path.as_ref().map(PathBuf::from) else {
            return Vec::new();
        };
        let folder = own.with_file_name("");
        let named = self.files.keys().map(|name| folder.join(name));
        named.chain([own]).collect()
    }

    pub(super) fn document(&self) -> Result<Document> {
        let name = self.path.as_deref().unwrap_or("the config");
        let mut document = Document::parse(&Located::new(name, &self.text))?;
        if document.tables.is_empty() {
            return Err(Error::new(format!(
                "{name} is empty: it has no [[sweep]], [[conjecture]], [[table]] or [[graphs]]"
            ))
            .note("`skeletal init` writes a starter config"));
        }
        for table in &mut document.tables {
            let file = table.list("file").first();
            if let Some(text) = file.and_then(|file| self.files.get(file.text())) {
                table.file_text = text.as_str().into();
            }
        }
        Ok(document)
    }
}
