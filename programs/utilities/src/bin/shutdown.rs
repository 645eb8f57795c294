#![no_std]
#![no_main]

runtime::main!(utilities::shutdown::run);
