#![no_std]
#![no_main]

runtime::main!(|dos| disk_tools::format::run(dos, &boot_install::built_stages!()));
