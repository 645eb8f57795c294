#![no_std]
#![no_main]

runtime::main!(disk_tools::chkdsk::run);
