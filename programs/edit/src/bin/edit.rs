#![no_std]
#![no_main]

runtime::main!(edit::run);
