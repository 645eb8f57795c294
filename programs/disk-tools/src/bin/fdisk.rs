#![no_std]
#![no_main]

runtime::main!(|dos| disk_tools::fdisk::run(dos, &boot_install::built_stages!()));
