#![no_std]
#![no_main]

runtime::main!(utilities::mem::run);
