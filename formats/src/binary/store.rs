//! An archive's bytes, in a file or in memory, which several threads can read at once.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A handle on shared bytes. Each clone has a position of its own.
#[derive(Clone)]
pub(crate) struct Store {
    content: Arc<Mutex<dyn Seekable>>,
    position: u64,
}

impl Store {
    pub(crate) fn of_file(file: File) -> Self {
        Self { content: Arc::new(Mutex::new(file)), position: 0 }
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self { content: Arc::new(Mutex::new(Cursor::new(bytes))), position: 0 }
    }

    fn at_position<T>(
        &mut self,
        act: impl FnOnce(&mut dyn Seekable) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut content = self.content.lock().unwrap_or_else(PoisonError::into_inner);
        content.seek(SeekFrom::Start(self.position))?;
        act(&mut *content)
    }
}

impl Read for Store {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.at_position(|content| content.read(buffer))
            .inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Store {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.at_position(|content| content.seek(to)).inspect(|&position| self.position = position)
    }
}
