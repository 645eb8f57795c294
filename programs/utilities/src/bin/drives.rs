#![no_std]
#![no_main]

runtime::main!(utilities::drives::run);
