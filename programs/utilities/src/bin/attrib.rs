#![no_std]
#![no_main]

runtime::main!(utilities::attrib::run);
