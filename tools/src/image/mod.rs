//! `ferrodos image`: makes, reads and changes disk images with the kernel's own FAT code.
//!
//! [`Command`] and [`run`] are the command line. Other parts of the tool, and tests, make images
//! with [`create`], and reach their files with [`Image`].

mod check;
mod clock;
mod command;
mod dispatch;
mod draft;
mod edit;
mod file;
mod files;
mod get;
mod host_tree;
mod info;
mod list;
mod lock;
mod map;
mod new;
mod open;
mod output;
mod path;
mod put;
mod recognize;
mod size;
mod undo;

pub use command::{Command, EXAMPLES};
pub use dispatch::run;
pub use file::ImageFile;
pub use files::{Files, mount};
pub use new::{Blueprint, create, system_files};
pub use open::Image;
pub use recognize::refuse_unusable;
