#![no_std]
#![no_main]

runtime::main!(utilities::more::run);
