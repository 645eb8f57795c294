#![no_std]
#![no_main]

runtime::main!(utilities::move_files::run);
